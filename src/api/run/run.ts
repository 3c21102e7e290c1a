import { PanewireError } from '../../control/errors.ts';
import type { InputWriter } from '../input/queue.ts';
import type { PaneExit } from '../pane-context.ts';
import { listen, type Waiting } from '../wait.ts';
import { Collector } from './collector.ts';
import { clearLine, restoreLine } from './command-line.ts';
import { enter } from './entry.ts';
import { jobsStartedBy, replacesShell } from './intent.ts';
import type { Marker, MarkerSink } from './markers.ts';
import { withoutFarewell, withoutJobNotices, withoutPartialLineMark } from './notices.ts';
import { reachPrompt, type Stage } from './prompt.ts';
import { promptAgain, shellLeft, shellReplaced } from './recovery.ts';
import type { RunOptions, RunResult } from './types.ts';

/** One command in a pane's shell, from typing it to its result. */
export class Run implements MarkerSink {
  readonly #stage: Stage;
  readonly #command: string | readonly string[];
  readonly #waiting: Waiting<RunResult>;
  readonly #output: Collector;
  /** While `asking`, the command is over and its shell is being asked for the status. */
  #phase: 'typing' | 'tracing' | 'running' | 'asking' | 'over' = 'typing';
  #result: RunResult | undefined;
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
    // The screen shows the command's last line just above its output.
    const heading = typeof command === 'string' ? command.trim().split('\n').at(-1) : command.at(-1);
    this.#output = new Collector(stage.pane, options, waiting.reject, heading);
  }

  /** Resolves once the command has started, so that later input reaches the command and not the prompt. */
  async type(writer: InputWriter): Promise<void> {
    await reachPrompt(this.#stage);
    this.#displaced = await clearLine(this.#stage, writer);
    this.#prompt = this.#stage.mirror.text().beforeCursor;
    this.#follow();
    await enter(this.#stage, this.#command, writer);
  }

  text(bytes: Buffer): void {
    if (this.#phase === 'running' || this.#phase === 'tracing') this.#output.write(bytes);
  }

  marker(marker: Marker): void {
    const { event, value } = marker;
    if (this.#phase === 'over') return;
    if (event === 'start') this.#start(value === '' ? 'running' : 'tracing');
    else if (event === 'traced' && this.#phase === 'tracing') this.#start('running');
    else if (this.#phase !== 'typing' && ['end', 'prompt', 'exit'].includes(event)) this.#end(marker);
  }

  #follow(): void {
    const { pane, mirror, shell } = this.#stage;
    const waiting = this.#waiting;
    shell.run = this;
    waiting.defer(() => {
      if (shell.run === this) shell.run = undefined;
    });
    waiting.defer(mirror.hold());
    listen(waiting, mirror, 'gap', () => this.#gap());
    listen(waiting, mirror, 'seeded', () => this.#output.resume(mirror.text()));
    listen(waiting, pane.events, 'exit', (exit: PaneExit) => this.#paneExited(exit));
    listen(waiting, pane.events, 'respawn', () => waiting.reject(this.#lost('was respawned')));
  }

  #start(phase: 'tracing' | 'running'): void {
    const isFirst = this.#phase === 'typing';
    this.#phase = phase;
    this.#output.restart(phase === 'tracing');
    this.#stage.shell.hasJobs ||= jobsStartedBy(this.#command) > 0;
    if (isFirst && replacesShell(this.#command)) this.#awaitNewShell().catch(this.#waiting.reject);
  }

  async #awaitNewShell(): Promise<void> {
    if (!(await shellReplaced(this.#stage)) || this.#phase === 'over') return;
    this.#stage.shell.abandon();
    this.#output.dropLastLine();
    this.#finish(this.#output.result(0));
  }

  #gap(): void {
    if (this.#phase === 'over') return;
    this.#phase = 'running';
    this.#output.gap();
    if (this.#recovering) return;
    this.#recovering = true;
    promptAgain(this.#stage, this.#prompt, () => {
      this.#output.dropLastLine();
      this.#recovering = false;
      this.#phase = 'asking';
    }).catch(this.#waiting.reject);
  }

  #end({ event, value }: Marker): void {
    const result = this.#output.result(Number(value));
    if (this.#stage.shell.hasJobs) result.output = withoutJobNotices(result.output, this.#command);
    if (event === 'prompt') result.output = withoutPartialLineMark(result.output);
    if (event === 'exit') result.output = withoutFarewell(result.output);
    this.#finish(result, event === 'exit' ? shellLeft(this.#stage) : undefined);
  }

  #paneExited({ exitCode, drained }: PaneExit): void {
    const started = this.#phase !== 'typing';
    // Even the start marker can be among the last output, which tmux drops.
    const ran = started || (this.#stage.shell.entered && !drained);
    if (this.#result) this.#waiting.resolve(this.#result);
    else if (exitCode === undefined || !ran) this.#waiting.reject(this.#lost('ended'));
    else {
      if (!drained) this.#output.recover(this.#stage.mirror.text(), { started });
      const result = this.#output.result(exitCode);
      this.#waiting.resolve({ ...result, output: withoutFarewell(result.output) });
    }
  }

  /** The result stands, whatever becomes of the tidying up. */
  #finish(result: RunResult, tidying?: Promise<void>): void {
    this.#phase = 'over';
    this.#result = result;
    const resolve = (): void => this.#waiting.resolve(result);
    const first = tidying ?? (this.#displaced ? restoreLine(this.#stage, this.#displaced) : undefined);
    if (first) first.then(resolve, resolve);
    else resolve();
  }

  #lost(how: string): PanewireError {
    const message = `The shell in pane ${this.#stage.pane.id} ${how} during the run, leaving no status.`;
    return new PanewireError('PANE_GONE', message);
  }
}
