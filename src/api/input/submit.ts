import { setTimeout as delay } from 'node:timers/promises';
import { ignore, settlesWithin } from '../../common/timing.ts';
import type { ActivityTracker } from '../../model/activity/tracker.ts';
import type { Activity, Inspection } from '../../model/activity/types.ts';
import { requireKey } from './keys.ts';
import type { InputWriter } from './writer.ts';

export interface SubmitResult {
  /** The program was reading, or was seen to react. If false, the input waits in the terminal: do not resend. */
  readonly confirmed: boolean;
}

/** Chat programs take an Enter that follows a burst of text within about 120 ms as part of a paste. */
const BURST_MS = 160;
/** How long a program gets to read what was sent. A loaded machine can keep it waiting this long. */
const READ_MS = 1500;
/** The same for a program that is known to be at work, and may not read at all. */
const BUSY_READ_MS = 300;
const ENTER = requireKey('Enter');

/** Enters the text as one message, then Enter. Whatever happens, neither is sent again. */
export async function submit(writer: InputWriter, text: string): Promise<SubmitResult> {
  const { pacer } = writer;
  const { tracker } = writer.live;
  const message = text.replace(/\r?\n$/, '');
  // One line is typed, not pasted: an editor or a pager would insert a paste instead of obeying it.
  const enterText = (): Promise<void> =>
    /[\n\r\t]/.test(message) ? writer.paste(message) : writer.write(message);
  if (tracker.atShellPrompt()) {
    await enterText();
    await writer.press(ENTER);
    return { confirmed: true };
  }

  if (pacer.afterKey) await pacer.gap(undefined);
  const before = (await tracker.inspect()).activity;
  // An agent takes messages while it works, and shows that by drawing.
  const isAgent = before.evidence === 'rule';
  const patience = isReading(before) || Date.now() - before.since < READ_MS ? READ_MS : BUSY_READ_MS;
  const hasRead = (withinMs: number): Promise<boolean> =>
    isAgent ? pacer.reactsWithin(READ_MS) : readsAgain(tracker, withinMs);

  await enterText();
  const readText = message !== '' && (await hasRead(patience));
  // Counted from when the program has the text, not from when it was sent.
  if (message !== '') await delay(BURST_MS);
  await writer.press(ENTER);
  return { confirmed: readText || isReading(before) || (await hasRead(BUSY_READ_MS)) };
}

/** Whether the program has dealt with all input and wants more. An echo proves nothing: the terminal makes its own. */
async function readsAgain(tracker: ActivityTracker, withinMs: number): Promise<boolean> {
  let consider: (look: Inspection) => void = ignore;
  const reading = new Promise<void>((resolve) => {
    consider = ({ activity, settled }) => {
      if (settled && isReading(activity)) resolve();
    };
  });
  tracker.on('look', consider);
  return settlesWithin(reading, withinMs).finally(() => tracker.off('look', consider));
}

function isReading({ state, evidence }: Activity): boolean {
  return (state === 'waiting' || state === 'idle') && evidence !== 'silence';
}
