import type { HostView, PaneKey, SessionView } from '../protocol.ts';
import { groupOf, needsYou, statusOf, urgencyOf } from './labels.ts';
import type { Model, Place } from './model.ts';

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

/** For each pane, the words of the filter that its screen shows. */
export type ScreenMatches = ReadonlyMap<PaneKey, readonly string[]>;

interface Arrangement {
  readonly urgent: readonly Place[];
  readonly hosts: readonly HostGroup[];
}

/** Every pane that matches the filter, once: first if it needs you, else under its host and session. */
export function arrange({ hosts, places }: Model, filter: string, onScreens?: ScreenMatches): Arrangement {
  const words = wordsOf(filter);
  const matches = (place: Place, word: string): boolean =>
    textOf(place).includes(word) || Boolean(onScreens?.get(place.pane.key)?.includes(word));
  const shown = [...places.values()].filter((place) => words.every((word) => matches(place, word)));
  return { urgent: byUrgency(shown), hosts: hosts.map((host) => hostGroupOf(host, shown)) };
}

/** The panes that need you: questions, then failures, then unseen results; the oldest of each first. */
export function byUrgency(places: Iterable<Place>): Place[] {
  return [...places]
    .filter(({ pane }) => needsYou(pane))
    .sort((a, b) => urgencyOf(a.pane) - urgencyOf(b.pane) || a.pane.since - b.pane.since);
}

/** The filter without its `is:` words. */
export function textIn(filter: string): string {
  return filter.replace(/(^|\s)is:\S*/gi, '').trim();
}

export function textWordsOf(filter: string): string[] {
  return wordsOf(textIn(filter));
}

function wordsOf(filter: string): string[] {
  return filter.toLowerCase().split(/\s+/).filter(Boolean);
}

function hostGroupOf(host: HostView, shown: readonly Place[]): HostGroup {
  const own = shown.filter((place) => place.host === host);
  const calm = own.filter(({ pane }) => !needsYou(pane));
  const sessions = host.sessions
    .map((session) => ({ session, places: calm.filter((place) => place.session === session) }))
    .filter(({ places }) => places.length > 0);
  return { host, sessions, matching: own.length };
}

function textOf({ host, session, window, pane }: Place): string {
  const { id, title, program, directory, prompt, ports } = pane;
  const terms = [`is:${statusOf(pane)}`, `is:${groupOf(pane)}`, ...ports.map((port) => `:${port}`)];
  return [host.name, session.name, window.name, id, title, program, directory, prompt, ...terms]
    .join('\n')
    .toLowerCase();
}
