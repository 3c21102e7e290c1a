import xterm from '@xterm/headless';
import type { Activity, Pane } from '../../../src/index.ts';

export interface StateReport extends Activity {
  at: number;
}

type Drawing = { at: number; data: Uint8Array } | { at: number; cols: number; rows: number };

/** What a pane drew and what panewire said about it, with times, to be compared afterwards. */
export class Trace {
  readonly reports: StateReport[] = [];
  readonly #drawings: Drawing[] = [];
  readonly #start: { at: number; cols: number; rows: number };
  /** A terminal of the test's own, which has been given the first `#replayed` drawings. */
  readonly #terminal: xterm.Terminal;
  #replayed = 0;

  constructor(pane: Pane) {
    const { cols, rows } = pane;
    this.#start = { at: Date.now(), cols, rows };
    this.#terminal = new xterm.Terminal({ cols, rows, scrollback: 0, allowProposedApi: true });
    pane.on('output', ({ data }) => this.#drawings.push({ at: Date.now(), data: Uint8Array.from(data) }));
    pane.on('activity', ({ pane: _, previous, ...activity }) =>
      this.reports.push({ ...activity, at: Date.now() }),
    );
  }

  resized(cols: number, rows: number): void {
    this.#drawings.push({ at: Date.now(), cols, rows });
  }

  /** Where the next report will go. A time would not do: a turn can begin in the millisecond in which the last ended. */
  get position(): number {
    return this.reports.length;
  }

  /** The states that were reported from that position on, in order and without repeats. */
  statesSince(position: number): string[] {
    const states = this.reports.slice(position).map(({ state }) => state);
    return states.filter((state, index) => state !== states[index - 1]);
  }

  /** The time from the first drawing after `since` that satisfied `isDrawn` to the newest report, if one did. */
  async lagOfLastReport(since: number, isDrawn: (screen: string) => boolean): Promise<number | undefined> {
    const reportedAt = this.reports.at(-1).at;
    let drawnAt: number | undefined;
    while (this.#drawings[this.#replayed]?.at <= reportedAt) {
      const drawing = this.#drawings[this.#replayed++];
      if ('data' in drawing) await new Promise<void>((done) => this.#terminal.write(drawing.data, done));
      else this.#terminal.resize(drawing.cols, drawing.rows);
      // A repaint can wipe the screen for a moment, so the first time counts.
      if (drawnAt === undefined && drawing.at >= since && isDrawn(this.#screen())) drawnAt = drawing.at;
    }
    return drawnAt && reportedAt - drawnAt;
  }

  #screen(): string {
    const buffer = this.#terminal.buffer.active;
    const row = (_: unknown, y: number) => buffer.getLine(buffer.baseY + y).translateToString(true);
    return Array.from({ length: this.#terminal.rows }, row).join('\n');
  }

  /** The reports from that time on, one a line, for a failure's message. */
  describeSince(time: number): string {
    const line = ({ at, since, unseen, ...activity }: StateReport) =>
      `${this.#seconds(at).toFixed(3)} ${JSON.stringify(activity)}`;
    return this.reports
      .filter(({ at }) => at >= time)
      .map(line)
      .join('\n');
  }

  /** Everything so far as an asciicast, with each report as a marker. */
  toAsciicast(): string {
    const decoder = new TextDecoder();
    const drawn = this.#drawings.map((drawing) =>
      'data' in drawing
        ? { at: drawing.at, event: ['o', decoder.decode(drawing.data, { stream: true })] }
        : { at: drawing.at, event: ['r', `${drawing.cols}x${drawing.rows}`] },
    );
    const reported = this.reports.map(({ at, state }) => ({ at, event: ['m', state] }));
    const events = [...drawn, ...reported]
      .sort((a, b) => a.at - b.at)
      .map(({ at, event }) => [this.#seconds(at), ...event]);
    const header = { version: 2, width: this.#start.cols, height: this.#start.rows };
    return [header, ...events].map((line) => `${JSON.stringify(line)}\n`).join('');
  }

  #seconds(time: number): number {
    return (time - this.#start.at) / 1000;
  }
}
