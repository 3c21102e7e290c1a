import { randomUUID } from 'node:crypto';
import { PanewireError } from '../../control/errors.ts';
import type { InputWriter } from '../input/queue.ts';
import type { PaneExit } from '../pane-context.ts';
import { listen, type Waiting } from '../wait.ts';
import { Collector } from './collector.ts';
import { asPaste, clearLine, keysFor } from './command-line.ts';
import type { Marker, MarkerSink } from './markers.ts';
import { jobsStartedBy, withoutFarewell, withoutJobNotices, withoutPartialLineMark } from './notices.ts';
import { nextOutput, reachPrompt, type Stage } from './prompt.ts';
import { promptAgain, shellLeft, shellReplaced } from './recovery.ts';
import type { RunOptions, RunResult } from './types.ts';
import { END_OF_FILE, syntaxOf, Wrapper } from './wrapper.ts';

/** A longer wrapper is read silently instead, so that it does not push the screen away. */
const MOST_TYPED_ROWS = 4;

/** A shell that has not started a typed line after this long never will. */
const START_MS = 15_000;

const EXEC = /\bexec\s/;

/** One command in a pane's shell, from typing it to its result. */
export class Run implements MarkerSink {
  readonly #stage: Stage;
  readonly #command: string | readonly string[];
  readonly #waiting: Waiting<RunResult>;
  readonly #output: Collector;
  #phase: 'new' | 'typed' | 'running' | 'over' = 'new';
  #feed: Marker | undefined;
  #result: RunResult | undefined;
  #traced = false;
  #collecting = false;
  #recovering = false;
  #prompt = '';
  /** What a person had typed at the prompt. */
  #displaced = '';

  constructor(
    stage: Stage,
    command: string | readonly string[],
    options: RunOptions,
    waiting: Waiting<RunResult>,
  ) {
    this.#stage = stage;
    this.#command = command;
    this.#waiting = waiting;
    this.#output = new Collector(stage.pane, options, waiting.reject);
  }

  /** Resolves once the command has started, so that later input reaches the command and not the prompt. */
  async type(writer: InputWriter): Promise<void> {
    const { pane, mirror, shell } = this.#stage;
    await reachPrompt(this.#stage);
    this.#displaced = await clearLine(this.#stage, writer);

    const { cols, rows } = pane.state;
    const nonce = randomUUID().slice(-12);
    const { cursor, beforeCursor } = mirror.text();
    this.#prompt = beforeCursor;
    const wrapper = new Wrapper(this.#command, nonce, { x: cursor.x, cols });
    const longest = Math.min(Math.min(MOST_TYPED_ROWS, rows - 2) * cols, 1000);
    const direct = shell.atPrompt ? wrapper.direct(shell.syntax, longest) : undefined;
    this.#follow(nonce);
    await writer.write(keysFor(direct ?? wrapper.loader, mirror));
    if (!direct) await this.#load(wrapper, writer);
    shell.touched = false;
    await this.#until(() => this.#phase !== 'typed' || this.#waiting.ended);
  }

  text(bytes: Buffer): void {
    if (this.#collecting && !this.#waiting.ended) this.#output.write(bytes);
  }

  marker(marker: Marker): void {
    const { event } = marker;
    if (this.#phase === 'over') return;
    if (event === 'feed') this.#feed = marker;
    else if (event === 'start') this.#start();
    else if (event === 'traced' && !this.#traced) {
      this.#traced = true;
      this.#output.restart();
    } else if (this.#phase === 'running' && ['end', 'prompt', 'exit'].includes(event)) this.#end(marker);
  }

  #follow(nonce: string): void {
    const { pane, mirror, shell } = this.#stage;
    const waiting = this.#waiting;
    this.#phase = 'typed';
    shell.expect(nonce);
    shell.run = this;
    waiting.defer(mirror.hold());
    listen(waiting, mirror, 'gap', () => this.#gap());
    listen(waiting, mirror, 'seeded', () => this.#output.resume(mirror.text(), this.#heading));
    listen(waiting, pane.events, 'exit', (exit: PaneExit) => this.#paneExited(exit));
    listen(waiting, pane.events, 'respawn', () => waiting.reject(this.#lost('was respawned')));
  }

  /** The command's last line, as the screen shows it. */
  get #heading(): string | undefined {
    return typeof this.#command === 'string' ? this.#command.trim().split('\n').at(-1) : this.#command.at(-1);
  }

  /** Even a run that was given up must answer the loader, or the shell would read on with its echo off. */
  async #load(wrapper: Wrapper, writer: InputWriter): Promise<void> {
    await this.#until(() => this.#feed !== undefined);
    const { shell } = this.#stage;
    shell.syntax = syntaxOf(this.#feed?.value ?? '');
    await writer.write(this.#waiting.ended ? END_OF_FILE : wrapper.script(shell.syntax));
  }

  async #until(done: () => boolean): Promise<void> {
    const { pane } = this.#stage;
    // Counted in looks, not by the clock: this process may itself have been stopped.
    for (let quietLooks = 0; !done(); ) {
      if (pane.gone || pane.exit) throw pane.gone ?? this.#lost('ended');
      if (quietLooks >= START_MS / 500) {
        const message = `Pane ${pane.id} did not start the typed command. It needs bash, zsh, fish or dash at a prompt.`;
        throw new PanewireError('PANE_BUSY', message);
      }
      const before = performance.now();
      await nextOutput(this.#stage, 500);
      quietLooks += Math.min((performance.now() - before) / 500, 1);
    }
  }

  #start(): void {
    this.#phase = 'running';
    this.#collecting = true;
    this.#output.restart();
    if (typeof this.#command !== 'string' || !EXEC.test(this.#command)) return;
    shellReplaced(this.#stage).then((replaced) => {
      if (!replaced || this.#phase !== 'running') return;
      this.#stage.shell.abandon();
      this.#output.dropLastLine();
      this.#finish(this.#output.result(0));
    }, this.#waiting.reject);
  }

  #gap(): void {
    if (this.#phase === 'typed') this.#start();
    if (this.#phase !== 'running') return;
    this.#output.gap();
    if (this.#recovering) return;
    this.#recovering = true;
    promptAgain(this.#stage, this.#prompt, () => {
      this.#output.dropLastLine();
      this.#collecting = false;
    }).catch(this.#waiting.reject);
  }

  #end({ event, value }: Marker): void {
    const result = this.#output.result(Number(value));
    this.#stage.shell.hasJobs ||= jobsStartedBy(this.#command) > 0;
    if (this.#stage.shell.hasJobs) result.output = withoutJobNotices(result.output, this.#command);
    if (event === 'prompt') result.output = withoutPartialLineMark(result.output);
    if (event === 'exit') result.output = withoutFarewell(result.output);
    this.#finish(result, event === 'exit' ? shellLeft(this.#stage) : undefined);
  }

  #paneExited({ exitCode, drained }: PaneExit): void {
    if (this.#result) this.#waiting.resolve(this.#result);
    else if (exitCode === undefined || this.#phase !== 'running') this.#waiting.reject(this.#lost('ended'));
    else {
      const result = this.#output.result(exitCode, drained);
      this.#waiting.resolve({ ...result, output: withoutFarewell(result.output) });
    }
  }

  #finish(result: RunResult, first = this.#displaced ? this.#restoreLine() : undefined): void {
    this.#phase = 'over';
    this.#result = result;
    this.#collecting = false;
    const resolve = (): void => this.#waiting.resolve(result);
    if (first) first.then(resolve, resolve);
    else resolve();
  }

  #restoreLine(): Promise<void> {
    return this.#stage.pane.enqueue(async (writer) => {
      await reachPrompt(this.#stage);
      await writer.write(asPaste(this.#displaced, this.#stage.mirror));
    });
  }

  #lost(how: string): PanewireError {
    return new PanewireError(
      'PANE_GONE',
      `The shell in pane ${this.#stage.pane.id} ${how} during the run, leaving no status.`,
    );
  }
}
