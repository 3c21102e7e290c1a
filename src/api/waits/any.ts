import { setMaxListeners } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { hasCode, PanewireError } from '../../common/errors.ts';
import type { Activity, ActivityState } from '../../model/activity/types.ts';
import type { PaneContext } from '../context.ts';
import { hasReached, NOT_BUSY, waitForInspection } from './idle.ts';
import { warnOfMistakes } from './option-mistakes.ts';
import { type Waiting, type WaitOptions, waitFor } from './wait.ts';

export interface WaitForAnyOptions extends WaitOptions {
  /** `idle`, `waiting` and `exited` by default. */
  states?: readonly ActivityState[];
}

interface Arrival<Pane> {
  readonly pane: Pane;
  readonly activity: Activity;
}

const STATES: readonly ActivityState[] = ['busy', ...NOT_BUSY];

/**
 * Resolves with the first of the panes to reach one of `states`. Of several that are there already, it is the one
 * that has been there longest. Rejects with `PANE_GONE` once all have ended without reaching one.
 */
export function waitForAny<Pane extends PaneContext>(
  panes: readonly Pane[],
  options: WaitForAnyOptions,
): Promise<Arrival<Pane>> {
  const { states = NOT_BUSY, timeout = panes[0]?.waitTimeout, signal } = options ?? {};
  assertArguments(panes, states);
  warnOfMistakes(panes[0] as Pane, 'waitForAny', options, ['states']);
  const goal = (): string => `${panes.map(({ id }) => id).join(', ')} to be ${states.join(' or ')}`;
  const onTimeout = (waiting: Pick<Waiting<Arrival<Pane>>, 'reject'>): void =>
    waiting.reject(
      new PanewireError('TIMEOUT', `Timed out after ${timeout} ms waiting for any of ${goal()}.`),
    );

  return waitFor({ timeout, signal }, onTimeout, async (waiting) => {
    const others = new AbortController();
    waiting.defer(() => others.abort());
    const sampled = new Set<Pane>();
    const follow = async (pane: Pane): Promise<void> => {
      const activity = await waitForInspection(pane, { timeout: 0, signal: others.signal }, (inspection) => {
        sampled.add(pane);
        return hasReached(inspection, [...states, 'exited']);
      });
      if (states.includes(activity.state))
        waiting.resolve(await earliest({ pane, activity }, sampled, states));
    };
    setMaxListeners(0, others.signal);
    await Promise.all(panes.map((pane) => follow(pane).catch(unlessGone)));
    throw new PanewireError('PANE_GONE', `Every program has ended while waiting for any of ${goal()}.`);
  });
}

/** Panes that were there before the wait answer in no useful order, so they are compared by `since`. */
async function earliest<Pane extends PaneContext>(
  first: Arrival<Pane>,
  sampled: ReadonlySet<Pane>,
  states: readonly ActivityState[],
): Promise<Arrival<Pane>> {
  await nextTurn();
  const older = [...sampled].filter(({ live }) => live && live.tracker.activity.since < first.activity.since);
  const inspections = await Promise.all(older.map(({ live }) => live?.tracker.inspect()));
  const arrivals = older.flatMap((pane, index) => {
    const inspection = inspections[index];
    return inspection && hasReached(inspection, states) ? [{ pane, activity: inspection.activity }] : [];
  });
  return arrivals.reduce((best, each) => (each.activity.since < best.activity.since ? each : best), first);
}

function unlessGone(error: unknown): void {
  if (!hasCode(error, 'PANE_GONE')) throw error;
}

function assertArguments(panes: readonly unknown[], states: readonly ActivityState[]): void {
  if (panes.length === 0) throw new PanewireError('INVALID_ARGUMENT', 'Give at least one pane to wait for.');
  if (Array.isArray(states) && states.length > 0 && states.every((state) => STATES.includes(state))) return;
  throw new PanewireError('INVALID_ARGUMENT', `states must be a list of some of: ${STATES.join(', ')}.`);
}
