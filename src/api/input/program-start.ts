import type { Inspection } from '../../model/activity/types.ts';
import { isBlank } from '../../model/screen/blank.ts';
import type { InputWriter } from '../context.ts';
import { type WaitOptions, waitOn } from '../waits/wait.ts';
import { comesTrueBeforeRest, nextSample, structureOf } from './reaction.ts';
import { isStarting } from './start-up.ts';
import { endOf } from './when-ready.ts';

/** How long each kind of program may take to start on a loaded machine. After that, it gets its input anyway. */
const AGENT_START_MS = 90_000;
const SHELL_START_MS = 30_000;
const OTHER_START_MS = 15_000;

export interface Started {
  /** A fresh sample of the pane. */
  readonly sample: Inspection;
  /** The pane's shell has not reached its first prompt, because a start-up file asks a question. */
  readonly shellAsks: boolean;
}

/** Waits while the pane's program is starting, because programs discard or misread what was typed before that. */
export function awaitStart(writer: InputWriter, { timeout = 0, signal }: WaitOptions): Promise<Started> {
  return waitOn<Started>(
    writer.pane,
    'the program to start, so nothing was typed,',
    { timeout, signal },
    async (waiting) => waiting.resolve(await followStart(writer, endOf(waiting))),
  );
}

async function followStart(writer: InputWriter, signal: AbortSignal): Promise<Started> {
  const { pane, live } = writer;
  const { mirror, tracker } = live;
  const rests = ({ activity, settled }: Inspection): boolean => settled && activity.state !== 'busy';
  let sample = await tracker.inspect();
  if (sample.shell || sample.activity.state === 'exited') return { sample, shellAsks: false };

  if (!sample.agent && (await isStarting(pane, mirror))) {
    sample = await tracker.inspect();
    if (!rests(sample)) sample = (await nextSample(live, rests, SHELL_START_MS, signal)) ?? sample;
    return { sample, shellAsks: !sample.agent && sample.activity.waitingIn === 'question' };
  }
  if (!sample.agent && !pane.typedAt && !rests(sample) && isBlank(mirror.text())) {
    const isUp = (): boolean =>
      signal.aborted || tracker.activity.state !== 'busy' || tracker.activity.program !== undefined;
    await comesTrueBeforeRest(writer, isUp, { limitMs: OTHER_START_MS });
    sample = await tracker.inspect();
  }
  const agentIsUp = ({ activity, agent }: Inspection): boolean => {
    if (!agent || activity.state !== 'busy') return true;
    const { inputBox, statusLine, dialog } = structureOf(mirror);
    // Some agents draw an input box before they listen. One that works without a box is known only by its rule.
    return Boolean(statusLine ?? dialog) || (inputBox ? pane.typedAt : activity.evidence === 'rule');
  };
  if (!agentIsUp(sample)) sample = (await nextSample(live, agentIsUp, AGENT_START_MS, signal)) ?? sample;
  return { sample, shellAsks: false };
}
