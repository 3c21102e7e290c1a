import type { PaneView } from '../protocol.ts';
import type { Place } from './model.ts';

/** A state as a person thinks of it: an idle pane with news is done, and a bad exit is a failure. */
export type Status = 'waiting' | 'failed' | 'done' | 'busy' | 'idle' | 'exited' | 'unknown';

export const STATUS_WORDS: Record<Status, string> = {
  waiting: 'Waiting',
  failed: 'Failed',
  done: 'Done',
  busy: 'Busy',
  idle: 'Idle',
  exited: 'Exited',
  unknown: 'Joining',
};

const MINUTE = 60;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

export function statusOf({ state, unseen, exitCode }: PaneView): Status {
  if (state === 'exited' && exitCode) return 'failed';
  return unseen && (state === 'idle' || state === 'exited') ? 'done' : state;
}

export function needsYou({ state, unseen }: PaneView): boolean {
  return state === 'waiting' || unseen;
}

export function duration(ms: number): string {
  const seconds = Math.max(0, Math.floor(ms / 1000));
  const count = (unit: number, within = Infinity): number => Math.floor((seconds % within) / unit);
  if (seconds < MINUTE) return `${seconds}s`;
  if (seconds < HOUR) return `${count(MINUTE)}m`;
  if (seconds < DAY) return `${count(HOUR)}h ${count(MINUTE, HOUR)}m`;
  return `${count(DAY)}d ${count(HOUR, DAY)}h`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function whereabouts({ host, session }: Place): string {
  return `${host.name} › ${session.name}`;
}
