// From what a caller typed to a handle. Matches are exact: a near miss must never reach another pane.

import type { Pane, Session, Tmux, Window } from '../index.ts';
import { Failure } from './protocol.ts';

/** More than this many choices in a message help nobody. */
const MOST_LISTED = 40;

/** `%3` or `3`; a window's name, meaning its oldest pane; or the name of a session that has one pane. */
export function paneNamed(tmux: Tmux | undefined, wanted: string): Pane | undefined {
  const byId = tmux?.pane(asId('%', wanted));
  if (!tmux || byId || /^%\d+$/.test(wanted)) return byId;
  const named = tmux.windows.filter((window) => hasName(window, wanted)).flatMap(oldestPane);
  // tmux numbers the sessions that nobody names, and such a number is more likely a closed pane's.
  if (named.length > 0 || /^\d+$/.test(wanted)) return theOnly('pane', wanted, named, describePane);
  const inSession = tmux.session(wanted)?.windows.flatMap((window) => window.panes) ?? [];
  return theOnly('pane', wanted, inSession, describePane);
}

export function noSuchPane(tmux: Tmux | undefined, wanted: string, others: string[] = []): Failure {
  return notFound('pane', wanted, [...(tmux?.panes ?? []).map(describePane), ...others]);
}

/** `@2` or `2`, its exact name, or the id of one of its panes. */
export function findWindow(tmux: Tmux | undefined, wanted: string): Window {
  const windows = tmux?.windows ?? [];
  const named = windows.filter((window) => hasName(window, wanted));
  const found =
    tmux?.window(asId('@', wanted)) ??
    tmux?.pane(wanted)?.window ??
    theOnly('window', wanted, named, describe);
  if (found) return found;
  throw notFound('window', wanted, windows.map(describe));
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

/** Not the active one: then a person moving the focus would redirect a script's input. */
function oldestPane({ panes }: Window): Pane[] {
  return panes.toSorted((a, b) => Number(a.id.slice(1)) - Number(b.id.slice(1))).slice(0, 1);
}

function theOnly<T>(kind: string, wanted: string, found: T[], label: (item: T) => string): T | undefined {
  if (found.length <= 1) return found[0];
  const message = `${JSON.stringify(wanted)} names more than one ${kind}: ${list(found.map(label))}. Use an id.`;
  throw new Failure('NOT_FOUND', message, { hints: ['panewire ls'] });
}

function notFound(kind: string, wanted: string, known: string[]): Failure {
  const others = known.length > 0 ? `The ${kind}s are: ${list(known)}.` : 'No tmux server is running.';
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
