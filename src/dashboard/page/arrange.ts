import type { HostView, SessionView } from '../protocol.ts';
import type { Model, Place } from './model.ts';
import { needsYou, statusOf } from './words.ts';

export interface SessionGroup {
  readonly session: SessionView;
  readonly places: readonly Place[];
}

export interface HostGroup {
  readonly host: HostView;
  readonly sessions: readonly SessionGroup[];
  /** How many of its panes match the filter, the urgent ones included. */
  readonly matching: number;
}

interface Arrangement {
  readonly urgent: readonly Place[];
  readonly hosts: readonly HostGroup[];
}

/** Every pane that matches the filter, once: first if it needs you, else under its host and session. */
export function arrange({ hosts, places }: Model, filter: string): Arrangement {
  const words = filter.toLowerCase().split(/\s+/).filter(Boolean);
  const shown = [...places.values()].filter((place) => words.every((word) => textOf(place).includes(word)));
  return { urgent: byUrgency(shown), hosts: hosts.map((host) => groupOf(host, shown)) };
}

/** The panes that need you: questions, other waiting programs, then results; the oldest of each first. */
export function byUrgency(places: Iterable<Place>): Place[] {
  const rank = ({ pane }: Place): number => (pane.state !== 'waiting' ? 2 : pane.promptKind ? 0 : 1);
  return [...places]
    .filter(({ pane }) => needsYou(pane))
    .sort((a, b) => rank(a) - rank(b) || a.pane.since - b.pane.since);
}

function groupOf(host: HostView, shown: readonly Place[]): HostGroup {
  const own = shown.filter((place) => place.host === host);
  const calm = own.filter(({ pane }) => !needsYou(pane));
  const sessions = host.sessions
    .map((session) => ({ session, places: calm.filter((place) => place.session === session) }))
    .filter(({ places }) => places.length > 0);
  return { host, sessions, matching: own.length };
}

function textOf({ host, session, window, pane }: Place): string {
  const { id, title, program, directory, prompt } = pane;
  const status = `is:${statusOf(pane)}`;
  return [host.name, session.name, window.name, id, title, program, directory, prompt, status]
    .join('\n')
    .toLowerCase();
}
