// Who is in which session: what panewire has to know to attach without getting in a person's way.

export interface SessionSummary {
  readonly id: string;
  readonly name: string;
}

export interface SessionUse extends SessionSummary {
  /** When a client last attached to it or pressed a key in it, in seconds since 1970. */
  readonly usedAt: number;
  /** Its current window has a bell, activity or silence mark, which attaching would clear. */
  readonly marked: boolean;
  /** Its programs are told when they lose the focus, which they would not be while a control client is there. */
  readonly reportsFocus: boolean;
}

/** A client at a terminal. */
export interface Person {
  readonly client: string;
  readonly sessionId: string;
  /** When they attached or last pressed a key, in seconds since 1970. */
  readonly activeAt: number;
  /** A key would change something: they have pressed the prefix, or their pane is dead or shows a chooser. */
  readonly expectsKey: boolean;
}

export interface Occupancy {
  readonly sessions: readonly SessionUse[];
  /** The one who was active last comes last. */
  readonly people: readonly Person[];
}

const MARKED = '#{!=:#{window_bell_flag}#{window_activity_flag}#{window_silence_flag},000}';
const IN_CHOOSER = '#{?pane_in_mode,#{?#{m/r:^(copy|view)-mode$,#{pane_mode}},0,1},0}';
const EXPECTS_KEY = `#{!=:#{client_prefix}#{pane_dead}${IN_CHOOSER},000}`;

export const SESSION_USE_FORMAT = `session #{session_id} #{session_activity} ${MARKED} #{focus-events} #{session_name}`;
export const PERSON_FORMAT = `#{?client_control_mode,,person #{session_id} #{client_activity} ${EXPECTS_KEY} #{client_name}}`;

/** Reads the lines of those two formats, and skips any others. */
export function readOccupancy(text: string): Occupancy {
  const sessions = [...text.matchAll(/^session (\$\d+) (\d+) (\d) (\S*) (.*)$/gm)].map(
    ([, id = '', usedAt, marked, focus, name = '']) => ({
      id,
      name,
      usedAt: Number(usedAt),
      marked: marked === '1',
      reportsFocus: focus === '1',
    }),
  );
  const people = [...text.matchAll(/^person (\$\d+) (\d+) (\d) (.*)$/gm)].map(
    ([, sessionId = '', activeAt, expectsKey, client = '']) => ({
      client,
      sessionId,
      activeAt: Number(activeAt),
      expectsKey: expectsKey === '1',
    }),
  );
  return { sessions, people: people.sort((a, b) => a.activeAt - b.activeAt) };
}
