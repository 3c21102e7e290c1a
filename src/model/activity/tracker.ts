import { EventEmitter } from 'eventemitter3';
import { ignore } from '../../common/timing.ts';
import type { TerminalSignal } from '../screen/types.ts';
import { Eyes, type Sources } from './eyes.ts';
import type { Verdict } from './facts.ts';
import { Observer } from './observer.ts';
import { Pacer } from './pacer.ts';
import { mayBeAtRest } from './question.ts';
import { activityOf, isNews, UNKNOWN } from './report.ts';
import type { ActivityRule } from './rules/types.ts';
import { meaningOf } from './signals.ts';
import type { Activity, ActivityState, Inspection, PaneNotification, PromptingShell } from './types.ts';

interface TrackerOptions extends Sources {
  readonly rules: readonly ActivityRule[];
}

interface TrackerEvents {
  /** The state, the question, the program or `unseen` changed. */
  change: [activity: Activity, previous: ActivityState];
  /** The pane was looked at. One that is not settled will be looked at again. */
  look: [inspection: Inspection];
  notification: [notification: PaneNotification];
}

/** If input gets no output in answer, look after this long. */
const AFTER_INPUT_MS = 20;

/** Keeps one pane's activity up to date. Output and input drive it; an idle pane costs nothing. */
export class ActivityTracker extends EventEmitter<TrackerEvents> {
  activity: Activity = UNKNOWN;
  /** Resolves once there is a first verdict. */
  readonly ready: Promise<void>;
  readonly #options: TrackerOptions;
  readonly #eyes: Eyes;
  readonly #pacer = new Pacer({ look: () => void this.inspect(), isUrgent: () => this.#isUrgent() });
  #observer: Observer;
  #shell: PromptingShell | undefined;
  #shellInFront = false;
  #stopped = false;
  /** tmux's title for the pane, for as long as the stream may have missed a newer one. */
  #listedTitle: string | undefined;
  /** The pane was blank when first seen. A shell's start is not work that anyone waits to see. */
  #starting: boolean;
  #looking: Promise<unknown> = Promise.resolve();
  #nextLook: Promise<Inspection> | undefined;

  constructor(options: TrackerOptions) {
    super();
    this.#options = options;
    this.#eyes = new Eyes(options);
    this.#listedTitle = options.pane().title;
    this.#observer = new Observer(options.rules, this.#listedTitle);
    this.#starting = options.mirror.text().rows.every((row) => row === '');
    options.mirror.on('output', this.#onOutput).on('signal', this.#onSignal);
    options.mirror.on('gap', this.#onGap).on('seeded', this.#onSeeded);
    if (options.pane().dead) this.exited();
    this.ready = this.inspect().then(() => undefined);
  }

  /** Call just before each piece of input is sent. */
  noteInput(data: Uint8Array): void {
    if (this.#stopped) return;
    this.#starting = false;
    this.#observer.noteInput(data, performance.now(), this.#options.mirror.modes);
    this.#pacer.hurry();
    this.#pacer.lookIn(AFTER_INPUT_MS);
  }

  /** The listed fields changed. */
  paneChanged(): void {
    const { title } = this.#options.pane();
    if (this.#listedTitle !== undefined && title !== this.#listedTitle) {
      this.#listedTitle = title;
      this.#observer.memory.hear({ type: 'title', title }, performance.now());
    }
    this.#lookSoon();
  }

  exited(): void {
    if (this.activity.state === 'exited') return;
    this.#stopped = true;
    this.#shell = undefined;
    this.#shellInFront = false;
    this.#pacer.stop();
    const unseen = this.activity.unseen || this.activity.state === 'busy';
    this.#publish({ state: 'exited', evidence: 'exit', since: Date.now(), unseen });
    this.emit('look', this.#inspection(true));
  }

  /** A new program took the pane over. */
  restarted(): void {
    this.#stopped = false;
    this.#starting = true;
    // A respawn is noticed late, so the new program may have set its title already.
    const { title } = this.#options.pane();
    this.#listedTitle = title;
    this.#observer = new Observer(
      this.#options.rules,
      title === this.#observer.memory.programTitle ? '' : title,
    );
    this.#adopt(this.#observer.start());
    this.#lookSoon();
  }

  acknowledge(): void {
    this.#publish({ ...this.activity, unseen: false });
  }

  runStarted(): void {
    if (!this.#stopped) this.#adopt(this.#observer.startRun());
    this.#lookSoon();
  }

  runEnded(): void {
    this.#observer.memory.inRun = false;
    this.#shellInFront = !this.#stopped;
    this.#lookSoon();
  }

  /** A fresh look. Calls made before it begins share it. */
  inspect(): Promise<Inspection> {
    this.#nextLook ??= this.#looking.then(() => {
      this.#nextLook = undefined;
      return this.#look();
    });
    this.#looking = this.#nextLook.catch(ignore);
    return this.#nextLook;
  }

  /** A cheap guess at whether a plain shell is in the foreground. */
  atShellPrompt(): boolean {
    if (this.#shellInFront || this.#stopped) return this.#shellInFront;
    return this.#observer.memory.knowsPrompt(this.#options.mirror.text().beforeCursor);
  }

  dispose(): void {
    this.#stopped = true;
    this.#pacer.stop();
    this.#options.mirror.off('output', this.#onOutput).off('signal', this.#onSignal);
    this.#options.mirror.off('gap', this.#onGap).off('seeded', this.#onSeeded);
  }

  readonly #onOutput = (data: Uint8Array): void => {
    if (this.#stopped) return;
    const now = performance.now();
    this.#observer.noteOutput(data, now);
    this.#pacer.output(now);
  };

  readonly #onSignal = (signal: TerminalSignal): void => {
    const meaning = signal.type === 'osc' ? meaningOf(signal.code, signal.payload) : undefined;
    if (meaning?.type === 'notification') this.emit('notification', meaning.notification);
    else if (meaning) this.#observer.memory.hear(meaning, performance.now());
    if (meaning?.type === 'title') this.#listedTitle = undefined;
  };

  readonly #onGap = (): void => {
    this.#observer.memory.forgetSignals();
    this.#listedTitle = this.#options.pane().title;
  };

  readonly #onSeeded = (): void => {
    this.#observer.motion.interrupt();
    this.#lookSoon();
  };

  #lookSoon(): void {
    if (this.#stopped) return;
    this.#pacer.hurry();
    this.#pacer.lookIn(1);
  }

  #isUrgent(): boolean {
    if (this.activity.state !== 'busy') return this.#observer.input.isPending;
    const { mirror } = this.#options;
    return mayBeAtRest({ screen: mirror.text(), modes: mirror.modes });
  }

  async #look(): Promise<Inspection> {
    if (this.#stopped) return this.#inspection(true);
    this.#pacer.begin();
    const observer = this.#observer;
    const finding = await this.#eyes.look(observer, this.activity.state === 'busy');
    if (this.#stopped || observer !== this.#observer) return this.#look();
    // Its exit is about to be announced.
    if (this.#options.pane().dead) return this.#inspection(false);
    this.#pacer.spent(this.#eyes.costMs);

    const { verdicts, recheckMs } = observer.weigh(finding);
    if (recheckMs !== undefined) this.#pacer.lookIn(finding.at + recheckMs - performance.now());
    // Without a probe, only the change from output to silence is left to find.
    const { state, evidence } = finding.verdict;
    if (state === 'busy' && (this.#options.probe || evidence === 'output')) this.#pacer.backOff();
    for (const verdict of verdicts) this.#adopt(verdict);
    const inspection = this.#inspection(recheckMs === undefined);
    this.emit('look', inspection);
    return inspection;
  }

  #adopt(verdict: Verdict): void {
    this.#shell = verdict.shell;
    this.#shellInFront = verdict.shell !== undefined;
    const activity = activityOf(verdict, this.activity, Date.now());
    const onlyStarted = this.#starting && verdict.shell;
    if (verdict.state !== 'busy') this.#starting = false;
    this.#publish(onlyStarted ? { ...activity, unseen: false } : activity);
  }

  #publish(activity: Activity): void {
    const previous = this.activity;
    this.activity = activity;
    if (isNews(activity, previous)) this.emit('change', activity, previous.state);
  }

  #inspection(settled: boolean): Inspection {
    const { activity } = this;
    return { activity, shell: this.#shell, settled: settled || activity.state === 'exited' };
  }
}
