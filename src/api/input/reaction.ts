// Waits for a program to act on input. A loaded machine can delay that by a minute, so a fixed time proves nothing:
// these waits end on what the screen shows, or once the program has plainly stopped working.

import { setTimeout as delay } from 'node:timers/promises';
import { ignore, settlesWithin } from '../../common/timing.ts';
import { readStructure, type Structure, viewOf } from '../../model/activity/structure/index.ts';
import type { Inspection } from '../../model/activity/types.ts';
import type { Mirror } from '../../model/screen/mirror.ts';
import type { InputWriter, LivePane } from '../context.ts';
import { listen, waitFor } from '../waits/wait.ts';

/** The longest that a program which keeps working gets to act on a key. */
const REACTION_LIMIT_MS = 90_000;
/** A program that has neither drawn nor run for this long has done all that it will. */
const REST_MS = 2000;
/** It gets so many times longer where nothing tells whether it runs. */
const UNPROBED_FACTOR = 3;
const SAMPLE_MS = 100;
/** One drawing can arrive in several pieces. The screen is read this long after the first. */
const FRAME_MS = 12;

export function structureOf(mirror: Mirror): Structure {
  return readStructure(viewOf(mirror));
}

/** The screen's letters, which a timer or a spinner does not change. */
export function wordsOn(mirror: Mirror): string {
  return mirror
    .text()
    .rows.join('')
    .replace(/(?<=\d)[hms]\b|\P{L}+/gu, '');
}

/** Whether `holds` comes true within `ms`. It is asked now, and after each drawing. */
export async function comesTrue(mirror: Mirror, holds: () => boolean, ms: number): Promise<boolean> {
  const deadline = performance.now() + ms;
  while (!holds()) {
    if (!(await drawsWithin(mirror, deadline - performance.now()))) return false;
    await delay(FRAME_MS);
  }
  return true;
}

/** Whether `holds` comes true before the program comes to rest or exits, and within `limitMs`. */
export async function comesTrueBeforeRest(
  { pane, live: { mirror, tracker } }: InputWriter,
  holds: () => boolean,
  { limitMs = REACTION_LIMIT_MS, restMs = REST_MS } = {},
): Promise<boolean> {
  const start = performance.now();
  let activeAt = start;
  let shown = wordsOn(mirror);
  while (!(await comesTrue(mirror, holds, SAMPLE_MS))) {
    const { activity, running } = await tracker.inspect();
    const now = performance.now();
    const before = shown;
    shown = wordsOn(mirror);
    if (pane.gone || activity.state === 'exited') return holds();
    if (running || shown !== before || !mirror.isLive) activeAt = now;
    const rests = now - activeAt >= restMs * (running === undefined ? UNPROBED_FACTOR : 1);
    if (!rests && now - start < limitMs) continue;
    // Output may still be on its way from tmux.
    await mirror.verified();
    return holds();
  }
  return true;
}

/** Whether the program prints anything within `ms`. */
function drawsWithin(mirror: Mirror, ms: number): Promise<boolean> {
  if (ms <= 0) return Promise.resolve(false);
  let drew: () => void = ignore;
  const drawing = new Promise<void>((resolve) => {
    drew = resolve;
  });
  mirror.on('output', drew).on('seeded', drew);
  return settlesWithin(drawing, ms).finally(() => mirror.off('output', drew).off('seeded', drew));
}

/** The first of the tracker's samples within `timeout` that `accepts` takes. */
export function nextSample(
  { tracker }: LivePane,
  accepts: (sample: Inspection) => boolean,
  timeout: number,
  signal?: AbortSignal,
): Promise<Inspection | undefined> {
  return waitFor<Inspection | undefined>(
    { timeout, signal },
    ({ resolve }) => resolve(undefined),
    async (waiting) =>
      listen(waiting, tracker, 'sample', (sample: Inspection) => accepts(sample) && waiting.resolve(sample)),
  );
}
