import { readStructure, viewOf } from '../../model/activity/structure/index.ts';
import { agentReply } from '../../model/turns/agent-reply.ts';
import { readPage, widthOfConversation } from '../../model/turns/page.ts';
import type { LivePane } from '../context.ts';

/** The echo of a message, near the margin. Further in, such a line is a quotation within a reply. */
const ECHO = /^ ?[>›❯] +\S/u;
const BULLET = /^\s{0,2}[●•⏺✦]/u;
/** Some agents keep their directory on top of the input box. */
const DIRECTORY = /^\s*[~/]/;
const NO_OPENING = { message: undefined, isAnswer: false, before: [] };

/** What an idle agent's screen shows of its last reply. Undefined for any other pane. */
export function lastReply({ mirror, tracker }: LivePane): string | undefined {
  const { state, program } = tracker.activity;
  if (state !== 'idle' || tracker.atShellPrompt()) return undefined;
  const view = viewOf(mirror);
  const structure = readStructure(view);
  if (!structure.inputBox && program === undefined) return undefined;

  // An agent that a rule knows may have only a prompt, on the cursor's row.
  const { y } = view.screen.cursor;
  const inputBox = structure.inputBox ?? { top: y, bottom: y, lines: [], text: '' };
  const page = readPage(view, { inputBox }, widthOfConversation(view, structure));
  const echo = page.findLastIndex(({ text }) => ECHO.test(text));
  const after = page.slice(echo + 1, DIRECTORY.test(page.at(-1)?.text ?? '') ? -1 : undefined);
  // A long message's echo goes on for more rows, up to a blank one or the reply's bullet.
  const start = echo < 0 ? 0 : after.findIndex(({ text }) => text === '' || BULLET.test(text));
  const reply = agentReply(after.slice(Math.max(0, start)), NO_OPENING, []);
  return reply.replace(/\n{3,}/g, '\n\n');
}
