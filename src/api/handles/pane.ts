import { inspect } from 'node:util';
import { PanewireError } from '../../common/errors.ts';
import { ignore } from '../../common/timing.ts';
import { cleanCommand } from '../../common/words.ts';
import type { Activity, ActivityState } from '../../model/activity/types.ts';
import type { Screen } from '../../model/screen/types.ts';
import type { InputOptions } from '../context.ts';
import type { Engine } from '../engine/engine.ts';
import type { PaneDriver } from '../engine/pane-driver.ts';
import { reportState } from '../engine/report-state.ts';
import { requireKey } from '../input/keys.ts';
import { type ClickOptions, click, type MouseTarget, type WheelOptions, wheel } from '../input/mouse.ts';
import { type SubmitOptions, type SubmitResult, Submitter } from '../input/submitter.ts';
import { cleanText } from '../input/text.ts';
import { tokenize } from '../input/tokens.ts';
import type { Program } from '../launch/program.ts';
import * as control from '../layout/pane-control.ts';
import { type HistoryOptions, history } from '../reading/history.ts';
import { lastReply } from '../reading/last-reply.ts';
import { type PaneReader, Reader } from '../reading/reader.ts';
import { Recording, type RecordOptions } from '../recording/recording.ts';
import { Runner } from '../run/runner.ts';
import type { RunOptions, RunResult } from '../run/types.ts';
import { Conversation, type Turn } from '../turns/conversation.ts';
import { waitForExit } from '../waits/exit.ts';
import { waitForIdle } from '../waits/idle.ts';
import { OutputWatcher } from '../waits/output.ts';
import { portsOf, waitForPort } from '../waits/port.ts';
import { type StableOptions, waitForStable, waitForText } from '../waits/screen.ts';
import { assertDuration, type WaitOptions } from '../waits/wait.ts';
import { answer } from './answer.ts';
import { handleOf } from './handle-cache.ts';
import { type Listener, Listeners, listenerFailure, type WatchOptions } from './listeners.ts';
import { checked } from './option-names.ts';
import { printAs } from './printing.ts';
import { Window } from './window.ts';

/** What a pane emits, and its `Tmux` with it. */
export interface PaneEvents {
  'pane-changed': { readonly pane: Pane };
  'pane-removed': { readonly pane: Pane };
  output: { readonly pane: Pane; readonly data: Uint8Array };
  activity: { readonly pane: Pane; readonly previous: ActivityState } & Activity;
  /** The status is unknown for a pane that tmux closed without keeping it. */
  exit: { readonly pane: Pane; readonly exitCode: number | undefined };
  /** Output was skipped. The screen is right again by the time `screen()` resolves. */
  gap: { readonly pane: Pane };
  /** The screen was replaced with tmux's, as after a gap or a resize. Whoever draws it should start afresh. */
  redraw: { readonly pane: Pane };
  bell: { readonly pane: Pane };
  /** The program asked for a desktop notification. */
  notification: { readonly pane: Pane; readonly title?: string; readonly body: string };
}

export interface KeyOptions extends InputOptions {
  /** The pause around each named key, in place of waiting for the program to react. */
  keyDelay?: number;
}

export type PaneJson = Pick<
  Pane,
  'id' | 'cols' | 'rows' | 'title' | 'cwd' | 'command' | 'pid' | 'exitCode' | 'activity'
>;

const HANDLES = new WeakMap<PaneDriver, Pane>();

/** A tmux pane. Its fields are live; its listeners, reads, input and waits start watching it. */
export class Pane {
  readonly #engine: Engine;
  readonly #driver: PaneDriver;
  readonly #listeners: Listeners<PaneEvents>;
  readonly #output: OutputWatcher;
  readonly #submitter: Submitter;
  readonly #conversation: Conversation;
  #runner: Runner | undefined;
  #reader: Reader | undefined;
  #window: Window;

  /** @internal */
  static of(engine: Engine, driver: PaneDriver): Pane {
    return handleOf(HANDLES, driver, () => new Pane(engine, driver));
  }

  /** @internal */
  static withId(engine: Engine, id: string): Pane | undefined {
    const driver = engine.pane(id);
    return driver && Pane.of(engine, driver);
  }

  /** @internal */
  static driverOf(pane: Pane): PaneDriver {
    if (pane instanceof Pane) return pane.#driver;
    throw new PanewireError('INVALID_ARGUMENT', `Expected a Pane, not ${inspect(pane)}.`);
  }

  /** @internal */
  static emit<Type extends keyof PaneEvents>(type: Type, event: PaneEvents[Type]): void {
    event.pane.#listeners.emit(type, event);
  }

  /** @internal */
  constructor(engine: Engine, driver: PaneDriver) {
    this.#engine = engine;
    this.#listeners = new Listeners((error) => engine.warn(listenerFailure(error), error), {
      stream() {
        const release = driver.keepWatching();
        driver.watching.stream().catch(ignore);
        return release;
      },
      shallow: () => void driver.watching.judge().catch(ignore),
    });
    this.#driver = driver;
    this.#output = new OutputWatcher(driver);
    this.#submitter = new Submitter(driver);
    this.#conversation = new Conversation(driver, this.#submitter);
    this.#window = Window.withId(engine, driver.state.windowId) as Window;
  }

  get id(): string {
    return this.#driver.id;
  }

  get window(): Window {
    const { gone, state } = this.#driver;
    if (!gone) this.#window = Window.withId(this.#engine, state.windowId) ?? this.#window;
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
    return this.#driver.exitCode;
  }

  get activity(): Activity {
    return this.#driver.activity;
  }

  /** Its question has been dismissed, or its failure acknowledged, and it has not changed since. */
  get dismissed(): boolean {
    return this.#driver.seen.dismissed;
  }

  /**
   * Listens to this pane. Output and activity events stream it until the last such listener is removed.
   * @example
   * pane.on('activity', ({ state, prompt }) => console.log(state, prompt));
   */
  on<Type extends keyof PaneEvents>(
    type: Type,
    listener: Listener<PaneEvents[Type]>,
    options?: WatchOptions,
  ): this {
    this.#listeners.on(type, listener, options);
    return this;
  }

  once<Type extends keyof PaneEvents>(
    type: Type,
    listener: Listener<PaneEvents[Type]>,
    options?: WatchOptions,
  ): this {
    this.#listeners.on(type, listener, { ...options, once: true });
    return this;
  }

  off<Type extends keyof PaneEvents>(type: Type, listener: Listener<PaneEvents[Type]>): this {
    this.#listeners.off(type, listener);
    return this;
  }

  /**
   * Resolves once the pane's screen and activity are live. With `shallow`, it judges the activity now from a
   * capture, keeps it current within a second or two, and attaches no client.
   */
  async watch(options: WatchOptions = {}): Promise<void> {
    const { shallow } = checked(this.#engine, 'watch', options);
    await (shallow ? this.#driver.watching.judge() : this.#driver.watch());
  }

  /**
   * Stops streaming this pane until it is next needed. Listeners, waits, runs and input under way still need it.
   * @example
   * await pane.waitForText('ready');
   * await pane.unwatch();
   */
  unwatch(): Promise<void> {
    return this.#driver.watching.unwatch();
  }

  /** The screen, like `screen()`, but without starting to stream the pane. Once it is gone, the last one read. */
  peek(): Promise<Screen> {
    return this.#driver.watching.peek();
  }

  /**
   * Literal text, with no Enter.
   * @example
   * await pane.type('git comm');
   */
  async type(text: string, options?: InputOptions): Promise<void> {
    const bytes = Buffer.from(cleanText(text));
    await this.#driver.enqueue(
      (writer) => writer.play([bytes], undefined),
      checked(this.#engine, 'type', options),
    );
  }

  /**
   * Named keys, such as `Enter`, `Ctrl-c` or `Shift-Tab`; then options, if any.
   * @example
   * await pane.press('Down', 'Down', 'Enter');
   */
  async press(...keys: string[] | [...string[], KeyOptions]): Promise<void> {
    const last = keys.at(-1);
    const options = typeof last === 'object' && !Array.isArray(last) ? (keys.pop() as KeyOptions) : {};
    await this.#play((keys as string[]).map(requireKey), checked(this.#engine, 'press', options));
  }

  /**
   * Text with `{Key}` tokens and `\n`, `\r`, `\t`, `\e`, `\xNN`, `\\` and `\{` escapes.
   * @example
   * await vim.send('ihello{Escape}:wq{Enter}');
   */
  async send(input: string, options: KeyOptions = {}): Promise<void> {
    await this.#play(tokenize(cleanText(input)), checked(this.#engine, 'send', options));
  }

  /**
   * One paste, bracketed if the program asked.
   * @example
   * await pane.paste('first line\nsecond line');
   */
  async paste(text: string, options?: InputOptions): Promise<void> {
    const cleaned = cleanText(text);
    await this.#driver.enqueue((writer) => writer.paste(cleaned), checked(this.#engine, 'paste', options));
  }

  /**
   * Enters the text as one message, then Enter, exactly once.
   * @example
   * await agent.submit('Now write the docs', { when: 'idle' });
   */
  submit(text: string, options?: SubmitOptions): Promise<SubmitResult> {
    return this.#submitter.submit(text, checked(this.#engine, 'submit', options));
  }

  /**
   * One turn with an agent or a REPL: waits until it is ready, submits, and waits until it is done or asks.
   * @example
   * const { reply } = await python.ask('6 * 7'); // '42'
   */
  ask(text: string, options?: WaitOptions): Promise<Turn> {
    return this.#conversation.ask(text, options);
  }

  /**
   * Picks one of `activity.choices` by its label, the start of its label or a RegExp, and gives the next turn.
   * @example
   * let turn = await agent.ask('Fix the failing test');
   * while (turn.state === 'waiting') turn = await agent.choose('Yes');
   */
  choose(choice: string | RegExp, options?: WaitOptions): Promise<Turn> {
    return this.#conversation.choose(choice, options);
  }

  /**
   * Answers an activity that was read earlier, with text or the index of one of its `choices`. If the pane has moved
   * on since, it rejects with `PANE_BUSY` and sends nothing. It does not wait for the reply.
   * @example
   * const asked = pane.activity;
   * await pane.answer(asked, await letSomeonePick(asked.choices));
   */
  answer(asked: Activity, reply: string | number, options?: InputOptions): Promise<SubmitResult> {
    return answer(this.#driver, this.#submitter, asked, reply, options);
  }

  /** As much of an idle agent's last reply as its screen shows. Undefined for other panes, and unless it is streamed. */
  lastReply(): string | undefined {
    return this.#driver.live && lastReply(this.#driver.live);
  }

  /** The turn that the last `ask` or `choose` began, for when that call timed out or was aborted. */
  waitForReply(options?: WaitOptions): Promise<Turn> {
    return this.#conversation.waitForReply(options);
  }

  /**
   * A click on a cell, or on the start of some text, for a program that has asked for the mouse.
   * @example
   * await pane.click('Save');
   */
  click(target: MouseTarget, options?: ClickOptions): Promise<void> {
    return click(this.#driver, target, checked(this.#engine, 'click', options));
  }

  /**
   * Turns the mouse wheel up by so many steps, or down if `lines` is negative.
   * @example
   * await pane.wheel(-3);
   */
  wheel(lines: number, options?: WheelOptions): Promise<void> {
    return wheel(this.#driver, lines, checked(this.#engine, 'wheel', options));
  }

  /**
   * The screen as tmux has it now.
   * @example
   * const { text, cursor } = await pane.screen();
   */
  async screen(): Promise<Screen> {
    return (await this.#driver.watch()).mirror.verified();
  }

  /** The screen after exactly the `output` events so far, read without waiting. Undefined unless it is streamed. */
  snapshot(): Screen | undefined {
    return this.#driver.live?.mirror.snapshot();
  }

  /**
   * Scrollback and screen, with wrapped lines joined.
   * @example
   * const tail = await pane.history({ lines: 200 });
   */
  history(options: HistoryOptions = {}): Promise<string> {
    return history(this.#driver, checked(this.#engine, 'history', options));
  }

  /**
   * What is new since the last look, with unchanged runs collapsed to a count.
   * @example
   * await pane.submit('make');
   * console.log(await pane.glance());
   */
  glance(): Promise<string> {
    this.#reader ??= new Reader(this.#driver);
    return this.#reader.glance();
  }

  /**
   * What is new since the last look, in its context.
   * @example
   * console.log(await pane.view());
   */
  view(): Promise<string> {
    this.#reader ??= new Reader(this.#driver);
    return this.#reader.view();
  }

  /**
   * A `glance` and a `view` with a last look of their own, so that two callers do not take each other's news.
   * @example
   * const reader = pane.reader();
   * console.log(await reader.glance());
   */
  reader(): PaneReader {
    return new Reader(this.#driver).toPublic();
  }

  /**
   * The text is on screen now, or appears later, if only in passing.
   * @example
   * await pane.waitForText(/Listening on \d+/, { timeout: 10_000 });
   */
  waitForText(pattern: string | RegExp, options: WaitOptions = {}): Promise<Screen> {
    return waitForText(this.#driver, pattern, options);
  }

  /**
   * The text was printed after the last input. Resolves to the output since that input.
   * @example
   * await pane.submit('npm test');
   * const output = await pane.waitForOutput(/passed|failed/);
   */
  waitForOutput(pattern: string | RegExp, options: WaitOptions = {}): Promise<string> {
    return this.#output.waitFor(pattern, options);
  }

  /**
   * The rendered screen has stopped changing.
   * @example
   * const screen = await pane.waitForStable({ ignore: /\d\d:\d\d/ });
   */
  waitForStable(options: StableOptions = {}): Promise<Screen> {
    return waitForStable(this.#driver, options);
  }

  /**
   * The pane has dealt with the last input, and is not busy.
   * @example
   * await pane.submit('npm init');
   * const { state, prompt } = await pane.waitForIdle(); // 'waiting', 'package name: (demo)'
   */
  waitForIdle(options: WaitOptions = {}): Promise<Activity> {
    return this.#thenRefresh(waitForIdle(this.#driver, options));
  }

  /**
   * The pane's program has ended. The status is unknown for a pane that tmux closed without keeping it.
   * @example
   * const { exitCode } = await (await tmux.spawn('make')).waitForExit();
   */
  waitForExit(options: WaitOptions = {}): Promise<{ exitCode: number | undefined }> {
    return waitForExit(this.#driver, options);
  }

  /**
   * The TCP ports on which the pane's processes listen, in ascending order.
   * @example
   * const [port] = await server.ports();
   */
  ports(): Promise<number[]> {
    return portsOf(this.#driver, this.#engine.server);
  }

  /**
   * Resolves to `ports()` once there is one, or once `port` is among them. Rejects with `PANE_GONE` if the
   * pane's program ends first.
   * @example
   * const [port] = await (await tmux.spawn('npm run dev')).waitForPort();
   */
  waitForPort(options?: WaitOptions): Promise<number[]>;
  waitForPort(port: number | undefined, options?: WaitOptions): Promise<number[]>;
  waitForPort(port?: number | WaitOptions, options: WaitOptions = {}): Promise<number[]> {
    if (typeof port === 'object') return this.waitForPort(undefined, port);
    return waitForPort(this.#driver, this.#engine.server, port, options);
  }

  /**
   * Runs in this pane's shell, keeping its directory and variables. Calls queue.
   * @example
   * const { output, exitCode } = await pane.run('git status --short');
   */
  async run(command: Program, options?: RunOptions): Promise<RunResult> {
    this.#engine.assertWritable('run a command');
    this.#runner ??= new Runner(this.#driver);
    return this.#runner.run(cleanCommand(command), options);
  }

  /**
   * Starts a transcript of labelled screens, in a new folder. A wait that times out adds its screen.
   * @example
   * await using recording = await pane.record();
   * await recording.snapshot('After logging in');
   */
  async record(options: RecordOptions = {}): Promise<Recording> {
    const { name, directory } = checked(this.#engine, 'record', options);
    return Recording.start(this.#driver, String(name ?? this.window.name), directory);
  }

  /**
   * Why the pane has its state: the evidence, the rule and its sign, and the processes. Fit for a bug report.
   * @example
   * if (pane.activity.state === 'busy') console.log(await pane.explain());
   */
  async explain(): Promise<string> {
    return (await this.#driver.watch()).tracker.explain();
  }

  /** States the pane's state on behalf of its program. It counts as a `mark` until the screen or the process contradicts it. */
  report(state: 'busy' | 'waiting' | 'idle', options: { prompt?: string } = {}): Promise<void> {
    return reportState(this.#engine, this.#driver, { state, prompt: options.prompt });
  }

  /** Clears `activity.unseen`. */
  acknowledge(): void {
    void this.#driver.seen.acknowledge();
  }

  /** Acknowledges the pane, and sets `dismissed` until it next changes. With `shareSeen`, resolves once that is stored. */
  dismiss(): Promise<void> {
    return this.#driver.seen.acknowledge({ dismiss: true });
  }

  /**
   * A new pane beside this one, in the same directory. The focus stays where it is.
   * @example
   * const logs = await pane.split({ direction: 'right', command: 'tail -f app.log' });
   */
  async split(options: control.SplitOptions = {}): Promise<Pane> {
    const command = cleanCommand(checked(this.#engine, 'split', options).command);
    return Pane.of(this.#engine, await control.split(this.#engine, this.#driver, { ...options, command }));
  }

  resize(size: { cols?: number; rows?: number }): Promise<void> {
    return control.resize(this.#engine, this.#driver, checked(this.#engine, 'resize', size));
  }

  /** Makes the pane fill its window, or stop doing so; with no argument, it toggles. */
  zoom(zoomed?: boolean): Promise<void> {
    return control.zoom(this.#engine, this.#driver, zoomed);
  }

  /** Selects this pane and its window, or its neighbour in that direction. */
  focus(direction?: control.Direction): Promise<void> {
    return control.focus(this.#engine, this.#driver, direction);
  }

  /** Scrolls what a person sees, in copy mode. `screen()` is not affected. */
  scroll(amount: control.ScrollAmount): Promise<void> {
    return control.scroll(this.#engine, this.#driver, amount);
  }

  /**
   * Ends the pane's program, if it is running, and starts it or another afresh.
   * @example
   * await pane.respawn('npm run dev');
   */
  respawn(options: control.RespawnOptions | Program = {}): Promise<void> {
    const isProgram = typeof options === 'string' || Array.isArray(options);
    const settings = isProgram ? { command: options } : (options as control.RespawnOptions);
    const command = cleanCommand(checked(this.#engine, 'respawn', settings).command);
    return control.respawn(this.#engine, this.#driver, { ...settings, command });
  }

  kill(): Promise<void> {
    return this.#driver.close();
  }

  toJSON(): PaneJson {
    const { id, cols, rows, title, cwd, command, pid, exitCode, activity } = this;
    return { id, cols, rows, title, cwd, command, pid, exitCode, activity };
  }

  #play(pieces: ReturnType<typeof tokenize>, options: KeyOptions): Promise<void> {
    if (options.keyDelay !== undefined) assertDuration('keyDelay', options.keyDelay);
    return this.#driver.enqueue((writer) => writer.play(pieces, options.keyDelay), options);
  }

  async #thenRefresh<T>(work: Promise<T>): Promise<T> {
    const result = await work;
    await this.#driver.awaitFields();
    return result;
  }
}

printAs(Pane, (pane) => pane.toJSON());
