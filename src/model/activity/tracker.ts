import { EventEmitter } from 'eventemitter3';
import { ignore } from '../../common/timing.ts';
import { isBlank } from '../screen/blank.ts';
import type { Mirror } from '../screen/mirror.ts';
import type { TerminalSignal } from '../screen/types.ts';
import { mayBeAtRest } from './classify/question.ts';
import { explanation } from './explain.ts';
import type { Verdict } from './facts.ts';
import { isRunning } from './programs.ts';
import { parseStoredReport, type Report } from './report.ts';
import type { ActivityRule } from './rules/types.ts';
import { Sampler, type Sources } from './sample/sampler.ts';
import { SampleScheduler } from './sample/scheduler.ts';
import type { Finding } from './settle/hold-times.ts';
import { Observer } from './settle/observer.ts';
import { activityOf, deservesEvent, UNKNOWN } from './settle/to-activity.ts';
import { parseSignal } from './signals.ts';
import { viewOf } from './structure/index.ts';
import type { Activity, ActivityState, Inspection, PaneNotification } from './types.ts';

interface TrackerOptions extends Omit<Sources, 'view' | 'catchUp'> {
  readonly mirror: Mirror;
  readonly rules: readonly ActivityRule[];
}

interface TrackerEvents {
  /** The state, the question, the program or `unseen` changed. */
  change: [activity: Activity, previous: ActivityState];
  /** The pane was sampled. If the result is not `settled`, another sample is due. */
  sample: [inspection: Inspection];
  notification: [notification: PaneNotification];
}

/** A pane that prints nothing in answer to input is sampled after this long. */
const AFTER_INPUT_MS = 20;
/** A run's markers tell the state. A sample sooner than this after its start would only hold up a quick run's result. */
const QUICK_RUN_MS = 10;

/** Keeps one pane's activity up to date. Output and input drive it; an idle pane costs nothing. */
export class ActivityTracker extends EventEmitter<TrackerEvents> {
  activity: Activity = UNKNOWN;
  /** Resolves once there is a first verdict. */
  readonly ready: Promise<void>;
  readonly #options: TrackerOptions;
  readonly #sampler: Sampler;
  readonly #scheduler = new SampleScheduler({
    sample: () => void this.inspect(),
    isUrgent: () => this.#isUrgent(),
  });
  #observer: Observer;
  #rules: readonly ActivityRule[];
  /** The verdict behind `activity`, and the latest sample, which may not count yet. */
  #verdict: Verdict | undefined;
  #finding: Finding | undefined;
  #shellInFront = false;
  #stopped = false;
  #paused = false;
  #frozen = false;
  /** The title in tmux's listing. It is used until the pane's output sets a title, and again after a gap. */
  #listedTitle: string | undefined;
  /** The report in tmux's listing. Like the title, it is used only while the output may have missed a newer one. */
  #listedReport: string | undefined = '';
  /** The pane's program is still starting. A shell that reaches its first prompt does not set `unseen`. */
  #starting: boolean;
  #sampling: Promise<unknown> = Promise.resolve();
  #nextSample: Promise<Inspection> | undefined;

  constructor(options: TrackerOptions) {
    super();
    this.#options = options;
    const { mirror } = options;
    this.#sampler = new Sampler({ ...options, view: () => viewOf(mirror), catchUp: () => mirror.catchUp() });
    this.#rules = options.rules;
    this.#listedTitle = options.pane().title;
    this.#observer = new Observer(options.rules, this.#listedTitle);
    this.#readListedReport(Number.NEGATIVE_INFINITY);
    this.#starting = isBlank(mirror.text());
    mirror.on('output', this.#onOutput).on('signal', this.#onSignal);
    mirror.on('gap', this.#onGap).on('seeded', this.#onSeeded);
    if (options.pane().dead) this.exited();
    this.ready = this.inspect().then(() => undefined);
  }

  /** The program's own report of its state, until that lapses. */
  get report(): Report | undefined {
    return this.#stopped ? undefined : this.#observer.report.current;
  }

  /** Call just before each piece of input is sent. */
  noteInput(data: Uint8Array): void {
    if (this.#stopped) return;
    this.#starting = false;
    this.#observer.noteInput(data, performance.now(), this.#options.mirror.modes);
    this.#scheduler.hurry();
    this.#scheduler.sampleIn(AFTER_INPUT_MS);
  }

  /** Call when tmux's listing of the pane has changed. */
  paneChanged(): void {
    const { title } = this.#options.pane();
    if (this.#listedTitle !== undefined && title !== this.#listedTitle) {
      this.#listedTitle = title;
      this.#observer.memory.noteSignal({ type: 'title', title }, performance.now());
    }
    this.#readListedReport(performance.now());
    this.#sampleSoon();
  }

  setRules(rules: readonly ActivityRule[]): void {
    this.#rules = rules;
    this.#observer.memory.setRules(rules);
    this.#sampleSoon();
  }

  /** Call when the pane's output stops being streamed. Its screen goes stale, so nothing is sampled. */
  pause(): void {
    this.#paused = true;
    this.#scheduler.stop();
  }

  /** Call once the screen is current again. `last` is what was reported of the pane meanwhile. */
  resume(last: Activity): void {
    this.#paused = false;
    if (this.#stopped) return;
    this.activity = last;
    this.#shellInFront = false;
    this.#observer.resume();
    this.#sampleSoon();
  }

  /** Keeps the activity as it is during `work`, in which we move the program's screen ourselves. */
  async frozenDuring<T>(work: () => Promise<T>): Promise<T> {
    this.#frozen = true;
    try {
      return await work();
    } finally {
      this.#frozen = false;
      this.#sampleSoon();
    }
  }

  exited(): void {
    if (this.activity.state === 'exited') return;
    this.#stopped = true;
    this.#verdict = this.#finding = undefined;
    this.#shellInFront = false;
    this.#scheduler.stop();
    const unseen = this.activity.unseen || this.activity.state === 'busy';
    this.#publish({ state: 'exited', evidence: 'exit', since: Date.now(), unseen });
    this.emit('sample', this.#inspection(true));
  }

  /** A new program took the pane over. */
  restarted(): void {
    this.#stopped = false;
    this.#starting = true;
    // A respawn is noticed late, so the new program may have set its title already.
    const { title } = this.#options.pane();
    this.#listedTitle = title;
    this.#observer = new Observer(this.#rules, title === this.#observer.memory.programTitle ? '' : title);
    this.#adopt(this.#observer.start());
    this.#sampleSoon();
  }

  acknowledge(): void {
    this.#publish({ ...this.activity, unseen: false });
  }

  /** Call just before a run begins to type. */
  runComing(): void {
    if (!this.#stopped && !this.#paused) this.#scheduler.postpone(QUICK_RUN_MS);
  }

  runStarted(): void {
    if (!this.#stopped) this.#adopt(this.#observer.startRun());
    this.#sampleSoon();
  }

  runEnded(exitCode?: number): void {
    this.#observer.memory.exitStatus.set(exitCode);
    this.#observer.memory.inRun = false;
    this.#shellInFront = !this.#stopped;
    this.#sampleSoon();
  }

  /** Takes a fresh sample. Calls made before that sample begins share it. */
  inspect(): Promise<Inspection> {
    this.#nextSample ??= this.#sampling.then(() => {
      this.#nextSample = undefined;
      return this.#sample();
    });
    this.#sampling = this.#nextSample.catch(ignore);
    return this.#nextSample;
  }

  /** Why the pane has its state, by a fresh sample. */
  async explain(): Promise<string> {
    return explanation(await this.inspect(), this.#finding);
  }

  /** A cheap guess at whether a plain shell is in the foreground. */
  atShellPrompt(): boolean {
    if (this.#shellInFront || this.#stopped) return this.#shellInFront;
    return this.#observer.memory.knowsPrompt(this.#options.mirror.text().beforeCursor);
  }

  dispose(): void {
    this.#stopped = true;
    this.#scheduler.stop();
    this.#options.mirror.off('output', this.#onOutput).off('signal', this.#onSignal);
    this.#options.mirror.off('gap', this.#onGap).off('seeded', this.#onSeeded);
  }

  readonly #onOutput = (data: Uint8Array): void => {
    if (this.#stopped) return;
    const now = performance.now();
    this.#observer.noteOutput(data, now);
    this.#scheduler.output(now);
  };

  readonly #onSignal = (signal: TerminalSignal): void => {
    const parsed = signal.type === 'osc' ? parseSignal(signal.code, signal.payload) : undefined;
    if (parsed?.type === 'notification') this.emit('notification', parsed.notification);
    else if (parsed?.type === 'report') this.#observer.report.note(parsed.report, performance.now());
    else if (parsed) this.#observer.memory.noteSignal(parsed, performance.now());
    if (parsed?.type === 'title') this.#listedTitle = undefined;
    if (parsed?.type === 'report') this.#listedReport = undefined;
  };

  readonly #onGap = (): void => {
    this.#observer.memory.forgetSignals();
    this.#listedTitle = this.#options.pane().title;
    this.#listedReport ??= this.#options.pane().report;
  };

  readonly #onSeeded = (): void => {
    this.#observer.motion.interrupt();
    this.#sampleSoon();
  };

  #readListedReport(madeAt: number): void {
    const { report = '', command } = this.#options.pane();
    if (this.#listedReport === undefined || report === this.#listedReport) return;
    this.#listedReport = report;
    this.#observer.report.note(parseStoredReport(report, command), madeAt);
  }

  #sampleSoon(): void {
    if (this.#stopped || this.#paused) return;
    this.#scheduler.hurry();
    this.#scheduler.sampleIn(1);
  }

  #isUrgent(): boolean {
    if (this.activity.state !== 'busy') return this.#observer.input.isPending;
    const { mirror } = this.#options;
    return mayBeAtRest({ modes: mirror.modes, screen: { beforeCursor: mirror.beforeCursor() } });
  }

  async #sample(): Promise<Inspection> {
    if (this.#stopped || this.#paused) return this.#inspection(!this.#paused);
    this.#scheduler.begin();
    const observer = this.#observer;
    const wasBusy = this.activity.state === 'busy';
    const isFrame = wasBusy && this.#scheduler.isAnimated() && !this.#isUrgent();
    const finding =
      (isFrame && this.#sampler.frame(observer)) || (await this.#sampler.sample(observer, wasBusy));
    if (this.#stopped || this.#paused || observer !== this.#observer) return this.#sample();
    // The pane's program has ended, and `exited()` is about to be called.
    if (this.#options.pane().dead) return this.#inspection(false);
    this.#scheduler.spent(this.#sampler.costMs);

    this.#finding = finding;
    const { verdicts, recheckMs } = observer.settle(finding);
    if (recheckMs !== undefined) this.#scheduler.sampleIn(finding.at + recheckMs - performance.now());
    // Without a probe, sampling a quiet pane again can only change its evidence from `output` to `silence`.
    const { state, evidence, overrules } = finding.verdict;
    if (overrules || (state === 'busy' && (this.#options.probe || evidence === 'output')))
      this.#scheduler.backOff();
    if (!this.#frozen) for (const verdict of verdicts) this.#adopt(verdict);
    const inspection = this.#inspection(recheckMs === undefined);
    this.emit('sample', inspection);
    return inspection;
  }

  #adopt(verdict: Verdict): void {
    this.#verdict = verdict;
    this.#shellInFront = verdict.shell !== undefined;
    const activity = activityOf(verdict, this.activity, Date.now());
    const onlyStarted = this.#starting && verdict.shell;
    if (verdict.state !== 'busy') this.#starting = false;
    this.#publish(onlyStarted ? { ...activity, unseen: false } : activity);
  }

  #publish(activity: Activity): void {
    const previous = this.activity;
    this.activity = activity;
    if (deservesEvent(activity, previous)) this.emit('change', activity, previous.state);
  }

  #inspection(settled: boolean): Inspection {
    const { activity } = this;
    const facts = this.#finding?.facts;
    return {
      activity,
      settled: settled || activity.state === 'exited',
      shell: this.#verdict?.shell,
      dialog: this.#verdict?.dialog,
      agent: Boolean(
        this.#verdict?.agent ||
          facts?.agent ||
          facts?.rule?.atRest === 'idle' ||
          activity.evidence === 'rule',
      ),
      running: facts?.job && isRunning(facts.job),
    };
  }
}
