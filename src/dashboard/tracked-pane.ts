import { createHash } from 'node:crypto';
import { ignore } from '../common/timing.ts';
import type { Activity, Pane, Screen } from '../index.ts';
import type { Host } from './host.ts';
import type { PaneKey, PaneView, SessionView, Span } from './protocol.ts';
import { extend } from './timeline.ts';
import { unwrap } from './unwrap.ts';

const MAX_REPLY_CHARS = 2000;
const MAX_LINE_CHARS = 200;

/** One pane, with what the dashboard has learned of it over time. It can outlast the pane, to show its last screen. */
export class TrackedPane {
  readonly key: PaneKey;
  readonly pane: Pane;
  readonly host: Host;
  ports: readonly number[] = [];
  /** Someone closed it from the dashboard, and needs no reminder of that. */
  closedHere = false;
  #closed: { readonly at: number; readonly screen: Screen } | undefined;
  #timeline: readonly Span[] = [];
  /** tmux forgets the directory when the program exits, and the session when the window closes. */
  #cwd = '';
  #session = '';
  #beforeExit: Activity;
  #text: Pick<PaneView, 'summary' | 'reply' | 'stamp' | 'exitCode'> = { summary: '', stamp: '' };

  constructor(key: PaneKey, pane: Pane, host: Host) {
    this.key = key;
    this.pane = pane;
    this.host = host;
    this.#beforeExit = pane.activity;
  }

  get closed(): boolean {
    return this.#closed !== undefined;
  }

  get summary(): string {
    return this.#text.summary;
  }

  /** Undefined while the pane is not streamed. */
  get screen(): Screen | undefined {
    return this.#closed?.screen ?? this.pane.snapshot();
  }

  /** Names the state and the question, so that an action meant for an earlier one can be refused. */
  get stamp(): string {
    const { state, since, program, waitingIn, prompt, detail, choices, exitCode } = this.pane.activity;
    const question = waitingIn === 'question' && [prompt, detail, choices?.map(({ label }) => label)];
    const facts = JSON.stringify([state, since, program, exitCode, question]);
    return createHash('sha256').update(facts).digest('base64url').slice(0, 16);
  }

  /** Call it when the pane or its host has changed. */
  update(): void {
    const { activity, cwd } = this.pane;
    const state = this.host.status === 'up' ? activity.state : 'unknown';
    this.#timeline = extend(this.#timeline, { state, at: Date.now() });
    this.#cwd = cwd || this.#cwd;
    this.noteSession();
    if (activity.state !== 'exited') this.#beforeExit = activity;
    this.readScreen();
  }

  noteSession(): void {
    this.#session = this.pane.window.sessions[0]?.name ?? this.#session;
  }

  /** Reads what can change without an event. Gives whether it has. */
  readScreen(): boolean {
    const { pane, screen, stamp } = this;
    const { activity } = pane;
    const drawn = this.closed ? undefined : pane.lastReply();
    const reply = drawn && unwrap(drawn, pane.cols).slice(-MAX_REPLY_CHARS);
    const isAgentAtWork = activity.state === 'busy' && activity.program !== undefined;
    const line = isAgentAtWork ? '' : lastLineOf(reply?.split('\n') ?? outputOn(screen, activity));
    const exitCode = activity.state === 'exited' ? pane.exitCode : activity.exitCode;
    const before = JSON.stringify(this.#text);
    this.#text = { summary: line.slice(0, MAX_LINE_CHARS), reply, stamp, exitCode };
    return JSON.stringify(this.#text) !== before;
  }

  /** For a pane that has left tmux: its last screen, if that holds something that nobody has seen. */
  async unseenScreen(): Promise<Screen | undefined> {
    const { activity, exitCode, dismissed } = this.pane;
    const { state, waitingIn = 'question' } = this.#beforeExit;
    const wasAtWork = state !== 'idle' && waitingIn === 'question';
    // A pane whose status is known stayed after its program had ended, so there was time to see it.
    const isNews = exitCode === undefined ? wasAtWork : exitCode !== 0 && !dismissed;
    if (this.closedHere || !(isNews || (activity.unseen && waitingIn === 'question'))) return undefined;
    const screen = this.pane.snapshot() ?? (await this.pane.peek().catch(ignore));
    return screen?.text.trim() ? screen : undefined;
  }

  close(screen: Screen): void {
    this.#closed = { at: Date.now(), screen };
    this.#timeline = extend(this.#timeline, { state: 'exited', at: this.#closed.at });
    this.ports = [];
    this.readScreen();
  }

  /** A closed pane stands alone in a window and a session that have its old names. */
  formerHome(): SessionView {
    const { id, cols, rows, window } = this.pane;
    const layout = { type: 'pane', paneId: id, x: 0, y: 0, cols, rows } as const;
    const windows = [{ id: window.id, name: window.name, zoomed: false, layout, panes: [this.key] }];
    return { id: '', name: this.#session, windows };
  }

  view(): PaneView {
    const { key, pane, host, ports } = this;
    const { id, cols, rows, activity, dismissed } = pane;
    const { state, since, unseen, prompt, promptKind, waitingIn, detail, program = pane.command } = activity;
    const title = pane.title === host.machine ? '' : pane.title;
    const place = { key, id, cols, rows, title, directory: abbreviate(this.#cwd, host.home), program };
    const past = { ...place, ...this.#text, ports, timeline: this.#timeline };
    if (this.#closed)
      return {
        ...past,
        state: 'exited',
        since: this.#closed.at,
        unseen: true,
        dismissed: false,
        closed: true,
      };
    const choices = activity.choices?.map(({ label }) => label);
    return { ...past, state, since, unseen, dismissed, prompt, promptKind, waitingIn, detail, choices };
  }
}

/** The lines of a screen that are a program's output: not a shell's prompt, nor a full-screen program's frame. */
function outputOn(screen: Screen | undefined, { state }: Activity): readonly string[] {
  if (!screen || screen.alternate) return [];
  const lines = state === 'idle' ? screen.lines.slice(0, screen.cursor.y) : screen.lines;
  return lines.filter((line) => !line.startsWith('Pane is dead'));
}

function lastLineOf(lines: readonly string[]): string {
  return lines.findLast((line) => /[\p{L}\p{N}]/u.test(line))?.trim() ?? '';
}

function abbreviate(path: string, home: string): string {
  const inHome = home.length > 1 && `${path}/`.startsWith(`${home}/`);
  return inHome ? `~${path.slice(home.length)}` : path;
}
