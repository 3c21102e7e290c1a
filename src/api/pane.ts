import { ignore } from '../common/timing.ts';
import { PanewireError } from '../control/errors.ts';
import type { Activity } from '../model/activity/types.ts';
import type { Screen } from '../model/screen/types.ts';
import { type Listener, NEEDS_WATCHING, type PaneEvents } from './events.ts';
import { waitForExit } from './exit-wait.ts';
import { waitForIdle } from './idle-wait.ts';
import { requireKey } from './input/keys.ts';
import type { InputOptions } from './input/queue.ts';
import { type SubmitResult, submit } from './input/submit.ts';
import { tokenize } from './input/tokens.ts';
import { OutputWatcher } from './output-wait.ts';
import * as control from './pane-control.ts';
import type { PaneDriver } from './pane-driver.ts';
import type { Program } from './program.ts';
import { type HistoryOptions, history } from './reading/history.ts';
import { Reader } from './reading/reader.ts';
import { Recording, type RecordOptions } from './recording/recording.ts';
import { Runner } from './run/runner.ts';
import type { RunOptions, RunResult } from './run/types.ts';
import { type StableOptions, waitForStable, waitForText } from './screen-waits.ts';
import { assertDuration, type WaitOptions } from './wait.ts';
import type { Window } from './window.ts';

export interface KeyOptions extends InputOptions {
  /** The pause around each named key, in place of waiting for the program to react. */
  keyDelay?: number;
}

export type PaneJson = Pick<
  Pane,
  'id' | 'cols' | 'rows' | 'title' | 'cwd' | 'command' | 'pid' | 'exitCode' | 'activity'
>;

/** A tmux pane. Its fields are live; its listeners, reads, input and waits start watching it. */
export class Pane {
  readonly #driver: PaneDriver;
  readonly #output: OutputWatcher;
  readonly #since = Date.now();
  #runner: Runner | undefined;
  #reader: Reader | undefined;
  #window: Window;

  /** @internal */
  constructor(driver: PaneDriver) {
    this.#driver = driver;
    this.#output = new OutputWatcher(driver);
    this.#window = driver.engine.handles.windows.get(driver.state.windowId)?.handle as Window;
  }

  get id(): string {
    return this.#driver.id;
  }

  get window(): Window {
    const { gone, engine, state } = this.#driver;
    if (!gone) this.#window = engine.handles.windows.get(state.windowId)?.handle ?? this.#window;
    return this.#window;
  }

  get cols(): number {
    return this.#driver.state.cols;
  }

  get rows(): number {
    return this.#driver.state.rows;
  }

  get title(): string {
    return this.#driver.state.title;
  }

  get cwd(): string {
    return this.#driver.state.cwd;
  }

  /** The foreground program's name. */
  get command(): string {
    return this.#driver.state.command;
  }

  /** The pane's first process: its shell, or the `sh` that supervises a spawned command. */
  get pid(): number {
    return this.#driver.state.pid;
  }

  /** Once its program has ended; 128 plus the number for a signal. */
  get exitCode(): number | undefined {
    return this.#driver.state.exitCode ?? this.#driver.exit?.exitCode;
  }

  get activity(): Activity {
    const { live, exit } = this.#driver;
    if (live) return live.tracker.activity;
    const verdict = exit
      ? ({ state: 'exited', evidence: 'exit' } as const)
      : ({ state: 'unknown', evidence: 'none' } as const);
    return { ...verdict, since: this.#since, unseen: false };
  }

  on<Type extends keyof PaneEvents>(type: Type, listener: Listener<PaneEvents[Type]>): this {
    return this.#listen(type, listener, false);
  }

  once<Type extends keyof PaneEvents>(type: Type, listener: Listener<PaneEvents[Type]>): this {
    return this.#listen(type, listener, true);
  }

  off<Type extends keyof PaneEvents>(type: Type, listener: Listener<PaneEvents[Type]>): this {
    this.#driver.listeners.off(type, listener);
    return this;
  }

  /** Resolves once the pane's screen and activity are live. */
  async watch(): Promise<void> {
    await this.#driver.watch();
  }

  /** Literal text, with no Enter. */
  async type(text: string, options?: InputOptions): Promise<void> {
    const bytes = Buffer.from(requireText(text));
    await this.#driver.enqueue((writer) => writer.play([bytes], undefined), options);
  }

  /** Named keys, such as `Enter`, `Ctrl-c` or `Shift-Tab`; then options, if any. */
  async press(...keys: string[] | [...string[], KeyOptions]): Promise<void> {
    const last = keys.at(-1);
    const options = typeof last === 'object' && !Array.isArray(last) ? (keys.pop() as KeyOptions) : {};
    await this.#play((keys as string[]).map(requireKey), options);
  }

  /** Text with `{Key}` tokens and `\n`, `\r`, `\t`, `\e`, `\xNN`, `\\` and `\{` escapes. */
  async send(input: string, options: KeyOptions = {}): Promise<void> {
    await this.#play(tokenize(requireText(input)), options);
  }

  /** One paste, bracketed if the program asked. */
  async paste(text: string, options?: InputOptions): Promise<void> {
    requireText(text);
    await this.#driver.enqueue((writer) => writer.paste(text), options);
  }

  /** Enters the text as one message, then Enter, exactly once. */
  async submit(text: string, options?: InputOptions): Promise<SubmitResult> {
    requireText(text);
    return this.#driver.enqueue((writer) => submit(writer, text), options);
  }

  async screen(): Promise<Screen> {
    return (await this.#driver.watch()).mirror.verified();
  }

  /** The screen after exactly the `output` events so far, read without waiting. Undefined until it is watched. */
  snapshot(): Screen | undefined {
    return this.#driver.live?.mirror.snapshot();
  }

  /** Scrollback and screen, with wrapped lines joined. */
  history(options: HistoryOptions = {}): Promise<string> {
    return history(this.#driver, options);
  }

  /** What is new since the last look, with unchanged runs collapsed to a count. */
  glance(): Promise<string> {
    this.#reader ??= new Reader(this.#driver);
    return this.#reader.glance();
  }

  /** What is new since the last look, in its context. */
  view(): Promise<string> {
    this.#reader ??= new Reader(this.#driver);
    return this.#reader.view();
  }

  /** The text is on screen now, or appears later, if only in passing. */
  waitForText(pattern: string | RegExp, options: WaitOptions = {}): Promise<Screen> {
    return waitForText(this.#driver, pattern, options);
  }

  /** The text was printed after the last input. Resolves to the output since that input. */
  waitForOutput(pattern: string | RegExp, options: WaitOptions = {}): Promise<string> {
    return this.#output.waitFor(pattern, options);
  }

  /** The rendered screen has stopped changing. */
  waitForStable(options: StableOptions = {}): Promise<Screen> {
    return waitForStable(this.#driver, options);
  }

  /** The pane has dealt with the last input, and is not busy. */
  waitForIdle(options: WaitOptions = {}): Promise<Activity> {
    return this.#thenRefresh(waitForIdle(this.#driver, options));
  }

  waitForExit(options: WaitOptions = {}): Promise<{ exitCode: number | undefined }> {
    return waitForExit(this.#driver, options);
  }

  /** Runs in this pane's shell, keeping its directory and variables. Calls queue. */
  async run(command: Program, options?: RunOptions): Promise<RunResult> {
    this.#driver.engine.assertWritable('run a command');
    this.#runner ??= new Runner(this.#driver);
    return this.#thenRefresh(this.#runner.run(command, options));
  }

  /** Starts a transcript of labelled screens, in a new folder. A wait that times out adds its screen. */
  record(options: RecordOptions = {}): Promise<Recording> {
    return Recording.start(this.#driver, options);
  }

  /** Clears `activity.unseen`. */
  acknowledge(): void {
    this.#driver.live?.tracker.acknowledge();
  }

  /** A new pane beside this one, in the same directory. The focus stays where it is. */
  split(options: control.SplitOptions = {}): Promise<Pane> {
    return control.split(this.#driver, options);
  }

  resize(size: { cols?: number; rows?: number }): Promise<void> {
    return control.resize(this.#driver, size);
  }

  /** Makes the pane fill its window, or stop doing so; with no argument, it toggles. */
  zoom(zoomed?: boolean): Promise<void> {
    return control.zoom(this.#driver, zoomed);
  }

  /** Selects this pane and its window, or its neighbour in that direction. */
  focus(direction?: control.Direction): Promise<void> {
    return control.focus(this.#driver, direction);
  }

  /** Scrolls what a person sees, in copy mode. `screen()` is not affected. */
  scroll(amount: control.ScrollAmount): Promise<void> {
    return control.scroll(this.#driver, amount);
  }

  /** Ends the pane's program, if it is running, and starts it or another afresh. */
  respawn(options: control.RespawnOptions | Program = {}): Promise<void> {
    const isProgram = typeof options === 'string' || Array.isArray(options);
    return control.respawn(
      this.#driver,
      isProgram ? { command: options } : (options as control.RespawnOptions),
    );
  }

  kill(): Promise<void> {
    return control.kill(this.#driver);
  }

  toJSON(): PaneJson {
    const { id, cols, rows, title, cwd, command, pid, exitCode, activity } = this;
    return { id, cols, rows, title, cwd, command, pid, exitCode, activity };
  }

  #listen<Type extends keyof PaneEvents>(
    type: Type,
    listener: Listener<PaneEvents[Type]>,
    once: boolean,
  ): this {
    this.#driver.listeners.on(type, listener, once);
    if (NEEDS_WATCHING.has(type)) this.#driver.watch().catch(ignore);
    return this;
  }

  #play(pieces: ReturnType<typeof tokenize>, options: KeyOptions): Promise<void> {
    if (options.keyDelay !== undefined) assertDuration('keyDelay', options.keyDelay);
    return this.#driver.enqueue((writer) => writer.play(pieces, options.keyDelay), options);
  }

  /** What has just finished may have changed the directory or the command. */
  async #thenRefresh<T>(work: Promise<T>): Promise<T> {
    const result = await work;
    await this.#driver.refreshFields();
    return result;
  }
}

function requireText(text: string): string {
  if (typeof text === 'string') return text;
  throw new PanewireError('INVALID_ARGUMENT', `Input must be a string, not ${typeof text}.`);
}
