// Submits to a program that has no input box: a shell, a REPL, a question, an editor. Enter is pressed once.

import { setTimeout as delay } from 'node:timers/promises';
import { ignore, settlesWithin } from '../../common/timing.ts';
import type { Activity, Inspection } from '../../model/activity/types.ts';
import { bracketedPasteChange } from '../../model/vt/csi.ts';
import { Tokenizer } from '../../model/vt/tokenizer.ts';
import type { InputWriter } from '../context.ts';
import { ENTER } from './keys.ts';
import { nextSample } from './reaction.ts';

/** Chat programs take an Enter that follows a burst of text within about 120 ms as part of a paste. */
export const BURST_MS = 160;
/** How long a program gets to read what was sent. A loaded machine can keep it waiting this long. */
const READ_MS = 1500;
/** The same for a program that is known to be at work, and may not read at all. */
const BUSY_READ_MS = 300;

/** A shell's line editor is showing its prompt. Gives whether the editor was seen to take the line. */
export async function submitToEditor(writer: InputWriter, text: string): Promise<boolean> {
  const { mirror } = writer.live;
  let onAccepted: () => void = ignore;
  const accepted = new Promise<void>((resolve) => {
    onAccepted = resolve;
  });
  // An editor turns bracketed paste off when it hands its line to the shell.
  const tokenizer = new Tokenizer({ csi: (csi) => bracketedPasteChange(csi) === false && onAccepted() });
  const listen = (data: Uint8Array): void => tokenizer.write(data);
  mirror.on('output', listen);
  try {
    await enterText(writer, text);
    await writer.press(ENTER);
    // fish keeps an unfinished command in its editor, and only draws.
    return (await settlesWithin(accepted, READ_MS)) || (await writer.pacer.reactsWithin(0));
  } finally {
    mirror.off('output', listen);
  }
}

/** `before` is a sample from just now. Gives whether the program was seen to take the line. */
export async function submitLine(writer: InputWriter, text: string, before: Inspection): Promise<boolean> {
  const { activity, agent, settled } = before;
  const wasReading = settled && isReading(activity);
  const readMs = isReading(activity) || Date.now() - activity.since < READ_MS ? READ_MS : BUSY_READ_MS;
  // An agent takes messages while it works, and shows that by drawing.
  const hasRead = (withinMs: number): Promise<boolean> =>
    agent ? writer.pacer.reactsWithin(READ_MS) : readsAgain(writer, withinMs);

  let readText = false;
  const readsLines = before.shell !== undefined || activity.waitingIn === 'repl';
  if (readsLines && text.includes('\n') && writer.live.mirror.modes.bracketedPaste === false) {
    // The first line runs at once, and its output would land in the echo of a last line that still lacks its Enter.
    await writer.write(`${text}\r`);
  } else {
    await enterText(writer, text);
    if (text !== '' && !before.shell) {
      readText = await hasRead(readMs);
      // The pause is counted from when the program has the text, not from when it was sent.
      await delay(BURST_MS);
    }
    await writer.press(ENTER);
  }
  if (readText || (wasReading && (await writer.pacer.reactsWithin(BUSY_READ_MS)))) return true;
  return hasRead(wasReading || before.shell ? READ_MS : BUSY_READ_MS);
}

/** One line is typed, not pasted: an editor or a pager would insert a paste instead of obeying it. */
function enterText(writer: InputWriter, text: string): Promise<void> {
  return /[\n\r\t]/.test(text) ? writer.paste(text) : writer.write(text);
}

/** Whether the program has dealt with all input and wants more. An echo proves nothing: the terminal makes its own. */
async function readsAgain({ live }: InputWriter, withinMs: number): Promise<boolean> {
  return (
    (await nextSample(live, ({ activity, settled }) => settled && isReading(activity), withinMs)) !==
    undefined
  );
}

function isReading({ state, evidence }: Activity): boolean {
  return (state === 'waiting' || state === 'idle') && evidence !== 'silence';
}
