import type { PaneView } from '../protocol.ts';
import type { Place } from './model.ts';

/**
 * A state as a person thinks of it. An unseen result has `passed` if its status is known to be 0, and is merely
 * `done` if its status is unknown. A program that rests and asks nothing, such as an editor, is `open`.
 */
export type Status =
  'waiting' | 'failed' | 'passed' | 'done' | 'busy' | 'idle' | 'open' | 'exited' | 'unknown';

/** The reasons for which a pane needs someone, most urgent first. */
const NEEDS = ['question', 'failure', 'result'] as const;

const STATUS_WORDS: Record<Status, string> = {
  waiting: 'Waiting',
  failed: 'Failed',
  passed: 'Passed',
  done: 'Done',
  busy: 'Busy',
  idle: 'Idle',
  open: 'Open',
  exited: 'Exited',
  unknown: 'Joining',
};
const OPEN_WORDS = { editor: 'Editor', pager: 'Pager', repl: 'REPL', screen: 'Open', question: 'Open' };

const MINUTE = 60;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

export function statusOf(pane: PaneView): Status {
  const { state, unseen, exitCode } = pane;
  if (state === 'waiting') return asks(pane) ? 'waiting' : 'open';
  if (state !== 'idle' && state !== 'exited') return state;
  if (exitCode) return 'failed';
  return !unseen ? state : exitCode === 0 ? 'passed' : 'done';
}

/** The status under which the top bar counts a pane, and `is:` finds it. */
export function groupOf(pane: PaneView): Status {
  const status = statusOf(pane);
  return status === 'passed' ? 'done' : status === 'open' ? 'idle' : status;
}

export function wordFor(pane: PaneView): string {
  const status = statusOf(pane);
  if (status === 'failed') return `Exit ${pane.exitCode}`;
  if (status === 'open') return OPEN_WORDS[pane.waitingIn ?? 'screen'];
  return status === 'done' && pane.closed ? 'Ended' : STATUS_WORDS[status];
}

/** A server may read its keyboard for shortcuts, which is no question. */
function asks({ waitingIn, promptKind, ports }: PaneView): boolean {
  return waitingIn === 'question' && (promptKind !== undefined || ports.length === 0);
}

/** The place in `NEEDS` of the reason for which the pane needs someone, or -1. */
export function urgencyOf(pane: PaneView): number {
  const group = groupOf(pane);
  if (group === 'done') return NEEDS.indexOf('result');
  if (pane.dismissed || (group !== 'waiting' && group !== 'failed')) return -1;
  return NEEDS.indexOf(group === 'waiting' ? 'question' : 'failure');
}

export function needsYou(pane: PaneView): boolean {
  return urgencyOf(pane) >= 0;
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

export function nameOf({ window, pane }: Place): string {
  return window.name || pane.id;
}

export function whereabouts({ host, session }: Place): string {
  return `${host.name} › ${session.name}`;
}
