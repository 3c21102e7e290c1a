import type { Activity } from '../../model/activity/types.ts';
import { requireKey } from './keys.ts';
import type { InputWriter } from './writer.ts';

export interface SubmitResult {
  /** The program was reading, or was seen to react. If false, the input waits in the terminal: do not resend. */
  readonly confirmed: boolean;
}

/** Chat programs take an Enter that follows a burst of text within about 120 ms as part of a paste. */
const BURST_MS = 160;
/** How long the program gets to show the text, which says that it has read it. */
const ECHO_MS = 300;
const CONFIRM_MS = 300;
const ENTER = requireKey('Enter');

/** Enters the text as one message, then Enter. Whatever happens, neither is sent again. */
export async function submit(writer: InputWriter, text: string): Promise<SubmitResult> {
  const { pacer, live } = writer;
  const message = text.replace(/\r?\n$/, '');
  const atShell = live.tracker.atShellPrompt();
  if (!atShell && pacer.afterKey) await pacer.gap(undefined);
  const before = atShell ? undefined : (await live.tracker.inspect()).activity;

  // One line is typed, not pasted: an editor or a pager would insert a paste instead of obeying it.
  await (/[\n\r\t]/.test(message) ? writer.paste(message) : writer.write(message));
  if (!atShell && message !== '') {
    await pacer.reactsWithin(ECHO_MS);
    await pacer.afterReaction(BURST_MS);
  }
  await writer.press(ENTER);

  if (!before || isReading(before)) return { confirmed: true };
  const reacted = await pacer.reactsWithin(CONFIRM_MS);
  // In line mode the terminal echoes by itself, whether or not anyone reads.
  return {
    confirmed: before.evidence === 'rule' ? reacted : isReading((await live.tracker.inspect()).activity),
  };
}

function isReading({ state, evidence }: Activity): boolean {
  return (state === 'waiting' || state === 'idle') && evidence !== 'silence';
}
