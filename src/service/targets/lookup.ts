// From what a caller typed to a handle. Matches are exact: a near miss must never reach another pane.

import { compareIds } from '../../common/ids.ts';
import type { Pane, Session, Tmux, Window } from '../../index.ts';
import { Failure } from '../rpc/protocol.ts';

/** More than this many choices in a message help nobody. */
const MOST_LISTED = 40;

/**
 * The one of `among` that is meant: by `%3` or `3`; by its window's name, meaning the oldest pane there; as
 * `session:window.pane`; or by the name of a session that has one pane.
 */
export function paneNamed(tmux: Tmux, wanted: string, among: Pane[]): Pane | undefined {
  const byId = among.find(({ id }) => id === asId('%', wanted));
  if (byId || /^%\d+$/.test(wanted)) return byId;
  const named = oldestOfEachWindow(among.filter(({ window }) => hasName(window, wanted)));
  // tmux numbers the sessions that nobody names, and such a number is more likely a closed pane's.
  if (named.length > 0 || /^\d+$/.test(wanted)) return theOnly('pane', wanted, named, describePane);
  const byTarget = tmux.find(wanted);
  if (byTarget && among.includes(byTarget)) return byTarget;
  const session = tmux.session(wanted);
  const inSession = among.filter(({ window }) => window.sessions.some((each) => each === session));
  return theOnly('pane', wanted, inSession, describePane);
}

/** `none` is what to say if there is no pane to list. */
export function noSuchPane(wanted: string, known: Pane[], others: string[] = [], none?: string): Failure {
  return notFound('pane', wanted, [...known.map(describePane), ...others], none);
}

/** `@2` or `2`, its exact name, `session:index`, or one of its panes. */
export function findWindow(tmux: Tmux | undefined, wanted: string): Window {
  const windows = tmux?.windows ?? [];
  const named = windows.filter((window) => hasName(window, wanted));
  const byId = tmux?.window(asId('@', wanted));
  if (byId && /^\d+$/.test(wanted)) assertUnambiguous(byId, wanted, windows);
  const found =
    byId ??
    tmux?.pane(wanted)?.window ??
    theOnly('window', wanted, named, describe) ??
    tmux?.find(wanted)?.window;
  if (found) return found;
  throw notFound('window', wanted, windows.map(describe));
}

/** A bare number is an id here, but to someone who reads tmux's status line it is an index. */
function assertUnambiguous(byId: Window, number: string, windows: Window[]): void {
  const others = windows
    .filter((window) => window !== byId)
    .flatMap((window) =>
      window.sessions
        .filter((session) => session.indexOf(window) === Number(number) || window.name === number)
        .map((session) => `${session.name}:${session.indexOf(window)}, which is ${describe(window)}`),
    );
  if (others.length === 0) return;
  const message = `Window ${number} is ambiguous: it could be ${describe(byId)}, or ${list(others)}. Use an id.`;
  throw new Failure('NOT_FOUND', message, { hints: ['panewire window ls'] });
}

export function findSession(tmux: Tmux | undefined, wanted: string): Session {
  const found = tmux?.session(wanted);
  if (found) return found;
  throw notFound('session', wanted, (tmux?.sessions ?? []).map(describe));
}

export function asId(sigil: string, wanted: string): string {
  return /^\d+$/.test(wanted) ? sigil + wanted : wanted;
}

/** tmux may store a `$` or a backslash in a name with a backslash before it. */
export function hasName({ name }: Window, wanted: string): boolean {
  return name === wanted || name.replace(/\\([$\\])/g, '$1') === wanted;
}

/** The oldest and not the active pane, or a person moving the focus would redirect a script's input. */
function oldestOfEachWindow(panes: Pane[]): Pane[] {
  const byAge = panes.toSorted((a, b) => compareIds(a.id, b.id));
  return byAge.filter((pane) => byAge.find(({ window }) => window === pane.window) === pane);
}

function theOnly<T>(kind: string, wanted: string, found: T[], label: (item: T) => string): T | undefined {
  if (found.length <= 1) return found[0];
  const message = `${JSON.stringify(wanted)} names more than one ${kind}: ${list(found.map(label))}. Use an id.`;
  throw new Failure('NOT_FOUND', message, { hints: ['panewire ls'] });
}

function notFound(
  kind: string,
  wanted: string,
  known: string[],
  none = 'No tmux server is running.',
): Failure {
  const others = known.length > 0 ? `The ${kind}s are: ${list(known)}.` : none;
  const hints = [known.length > 0 ? 'panewire ls' : 'panewire new'];
  return new Failure('NOT_FOUND', `There is no ${kind} ${JSON.stringify(wanted)}. ${others}`, { hints });
}

function list(items: string[]): string {
  const more = items.length > MOST_LISTED ? ` and ${items.length - MOST_LISTED} more` : '';
  return items.slice(0, MOST_LISTED).join(', ') + more;
}

function describePane({ id, window }: Pane): string {
  return `${id} (${window.name})`;
}

function describe({ id, name }: Window | Session): string {
  return `${id} (${name})`;
}
