import { inspect } from 'node:util';
import { PanewireError } from '../../common/errors.ts';
import type { Activity } from '../../model/activity/types.ts';
import type { InputOptions, PaneContext } from '../context.ts';
import { pick } from '../input/pick.ts';
import { messageOf, type SubmitResult, type Submitter } from '../input/submitter.ts';

/** Sends text, or picks the choice with that index, if the pane still asks what it did when `asked` was read. */
export async function answer(
  pane: PaneContext,
  submitter: Submitter,
  asked: Activity,
  reply: string | number,
  options?: InputOptions,
): Promise<SubmitResult> {
  if (asked?.state !== 'waiting' && asked?.state !== 'idle')
    throw new PanewireError('INVALID_ARGUMENT', 'Only an activity that is waiting or idle can be answered.');
  if (typeof reply === 'number' && !asked.choices?.[reply])
    throw new PanewireError('INVALID_ARGUMENT', `That question has no choice ${inspect(reply)}.`);
  const message = typeof reply === 'number' ? '' : messageOf(reply);
  // The check comes at this input's turn in the queue, so an answer that was just ahead of it counts as a change.
  return pane.enqueue(async (writer) => {
    const sample = await writer.live.tracker.inspect();
    const { activity, dialog } = sample;
    if (questionOf(activity) !== questionOf(asked)) throw movedOn(pane);
    if (typeof reply !== 'number') return submitter.enter(writer, message, sample);
    const choice = dialog?.choices[reply];
    if (!dialog || !choice) throw movedOn(pane);
    return { confirmed: await pick(writer, dialog, choice) };
  }, options);
}

function questionOf({ state, since, program, prompt, detail, choices }: Activity): string {
  return JSON.stringify([state, since, program, prompt, detail, choices?.map(({ label }) => label)]);
}

function movedOn({ id }: PaneContext): PanewireError {
  return new PanewireError('PANE_BUSY', `Pane ${id} has moved on from that question, so nothing was sent.`);
}
