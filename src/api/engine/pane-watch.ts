// How deeply one pane is watched. A full watch streams its output into a mirror, which takes a client in the
// pane's session. A shallow watch attaches nowhere, and judges the pane from a capture now and then.

import { ignore } from '../../common/timing.ts';
import type { Connection } from '../../control/connection/connection.ts';
import { debug } from '../../control/connection/debug-log.ts';
import { judgeOnce } from '../../model/activity/judge-once.ts';
import type { ProcessProbe } from '../../model/activity/probe.ts';
import type { ActivityRule } from '../../model/activity/rules/index.ts';
import { deservesEvent, UNKNOWN } from '../../model/activity/settle/to-activity.ts';
import { viewOf } from '../../model/activity/structure/index.ts';
import { ActivityTracker } from '../../model/activity/tracker.ts';
import type { Activity, ActivityState } from '../../model/activity/types.ts';
import { isBlank } from '../../model/screen/blank.ts';
import { Mirror } from '../../model/screen/mirror.ts';
import type { Screen } from '../../model/screen/types.ts';
import type { LivePane, PaneContext } from '../context.ts';
import { Capturer } from './capturer.ts';

export interface WatchedPane extends PaneContext {
  refreshFields(): Promise<void>;
}

/** Where a pane's output comes from. */
export interface OutputFeeds {
  follow(pane: WatchedPane, mirror: Mirror): Promise<void>;
  /** Resolves once no client stays attached for this pane's sake. */
  drop(paneId: string): Promise<void>;
  sourceOf(paneId: string): Connection | undefined;
}

/** What a watch needs of the engine. */
export interface WatchContext {
  readonly probe: ProcessProbe | undefined;
  readonly rules: readonly ActivityRule[];
  explain(subject: PaneContext, error: unknown): Promise<unknown>;
  /** From now on, calls `judge` when the pane may have changed while it was not streamed. */
  followChanges(paneId: string): void;
}

interface WatchListener {
  /** The pane is streamed for the first time. */
  live(pane: LivePane): void;
  activity(activity: Activity, previous: ActivityState): void;
}

/** A stream outlasts its last listener by this long, so that a `once` in a loop misses nothing. */
const LINGER_MS = 500;

export class PaneWatch {
  /** The screen and the tracker, while the pane is streamed. A pane that is gone keeps them. */
  live: LivePane | undefined;
  /** Whether the activity is kept current while the pane is not streamed. Any watch leaves this on. */
  shallow = false;
  /** A watch that lasts until `unwatch`. */
  standing = false;
  readonly #pane: WatchedPane;
  readonly #context: WatchContext;
  readonly #feeds: OutputFeeds;
  readonly #listener: WatchListener;
  readonly #capturer: Capturer;
  /** What `live` was and will be again, between two streams. */
  #paused: LivePane | undefined;
  /** The activity while the pane is not streamed. */
  #judged: Activity = { ...UNKNOWN, since: Date.now() };
  /** Every judgement so far has found the pane busy on a blank screen, as a shell is before its first prompt. */
  #starting = false;
  #users = 0;
  #stream: Promise<LivePane> | undefined;
  #linger: NodeJS.Timeout | undefined;
  #judging: Promise<unknown> = Promise.resolve();
  #nextJudgement: Promise<void> | undefined;

  constructor(pane: WatchedPane, context: WatchContext, feeds: OutputFeeds, listener: WatchListener) {
    this.#pane = pane;
    this.#context = context;
    this.#feeds = feeds;
    this.#listener = listener;
    this.#capturer = new Capturer(pane);
    if (pane.state.dead) this.#judged = exitedAfter(this.#judged);
  }

  get activity(): Activity {
    return this.live?.tracker.activity ?? this.#judged;
  }

  /** The screen's rows, as they were last streamed or captured. */
  get lastText(): string {
    const captured = this.live ? undefined : this.#capturer.lastText;
    return captured ?? (this.live ?? this.#paused)?.mirror.text().rows.join('\n') ?? '';
  }

  /** Whether anyone wants the pane streamed. A try that fails is then repeated. */
  get wanted(): boolean {
    return this.standing || this.#users > 0;
  }

  /** Resolves once the pane is streamed. It stays so for as long as it is `wanted`. */
  stream(): Promise<LivePane> {
    this.#stream ??= this.#start().catch(async (error) => {
      const reason = await this.#context.explain(this.#pane, error);
      this.#stream = undefined;
      throw reason;
    });
    return this.#stream;
  }

  /** Counts one more user of the stream, until the returned function is called. */
  keep(): () => void {
    let kept = true;
    this.#users++;
    return () => {
      if (!kept) return;
      kept = false;
      this.#users--;
      this.#stopSoonIfUnwanted();
    };
  }

  #stopSoonIfUnwanted(): void {
    if (this.wanted || !this.#stream || this.#pane.gone) return;
    if (this.#linger) this.#linger.refresh();
    else this.#linger = setTimeout(() => void this.#stopIfUnwanted(), LINGER_MS).unref();
  }

  unwatch(): Promise<void> {
    this.standing = false;
    return this.#stopIfUnwanted();
  }

  /** Brings the activity up to date without streaming. Calls made before the capture share it. */
  judge(): Promise<void> {
    this.#startShallow();
    if (this.live) return Promise.resolve();
    this.#nextJudgement ??= this.#judging.then(() => {
      this.#nextJudgement = undefined;
      return this.#judgeNow();
    });
    this.#judging = this.#nextJudgement.catch(ignore);
    return this.#nextJudgement;
  }

  /** The screen, without starting a stream. For a pane that is gone, the last one that was read. */
  async peek(): Promise<Screen> {
    if (this.live) return this.live.mirror.verified();
    const last = this.#pane.gone && (this.#capturer.lastScreen() ?? this.#paused?.mirror);
    if (last) return last.snapshot();
    return (await this.#capturer.capture()).terminal.snapshot();
  }

  acknowledge(): void {
    if (this.live) this.live.tracker.acknowledge();
    else this.#adopt({ ...this.#judged, unseen: false });
  }

  exited(): void {
    if (this.live) this.live.tracker.exited();
    else this.#adopt(exitedAfter(this.#judged));
  }

  /** A new program took the pane over. */
  restarted(): void {
    (this.live ?? this.#paused)?.tracker.restarted();
    if (this.live) return;
    this.#judged = { ...UNKNOWN, since: Date.now() };
    if (this.shallow) this.judge().catch(ignore);
  }

  setRules(rules: readonly ActivityRule[]): void {
    (this.live ?? this.#paused)?.tracker.setRules(rules);
    if (this.shallow) this.judge().catch(ignore);
  }

  end(): void {
    clearTimeout(this.#linger);
    void this.#feeds.drop(this.#pane.id);
    (this.live ?? this.#paused)?.tracker.dispose();
  }

  async #start(): Promise<LivePane> {
    const pane = this.#pane;
    const mirror = this.#paused?.mirror ?? (await Mirror.create(pane.id, pane.version, pane.state));
    if (pane.gone) throw pane.gone;
    // Output can follow the seed in the same chunk, so everyone must be listening by then.
    let firstSample: Promise<unknown> | undefined;
    const seeded = (): void => {
      firstSample = this.#paused ? this.#resume(this.#paused) : this.#goLive(mirror);
    };
    mirror.once('seeded', seeded);
    await this.#feeds.follow(pane, mirror).finally(() => mirror.off('seeded', seeded));
    await firstSample;
    return this.live as LivePane;
  }

  #goLive(mirror: Mirror): Promise<unknown> {
    const pane = this.#pane;
    const { probe, rules } = this.#context;
    const tracker = new ActivityTracker({
      mirror,
      pane: () => pane.state,
      refresh: () => pane.refreshFields(),
      probe,
      rules,
    });
    this.live = { mirror, tracker };
    // A prompt that has come since the last judgement ends no work.
    if (this.shallow && !(this.#starting && !isBlank(mirror.text()))) tracker.resume(this.#judged);
    this.#starting = false;
    tracker.on('change', (activity, previous) => {
      if (this.live) this.#announce(activity, previous);
    });
    if (pane.exit) tracker.exited();
    this.#listener.live(this.live);
    return tracker.ready;
  }

  #resume(live: LivePane): Promise<unknown> {
    const { tracker } = live;
    this.live = live;
    this.#paused = undefined;
    tracker.resume(this.#judged);
    if (this.#pane.exit) tracker.exited();
    return tracker.inspect();
  }

  async #stopIfUnwanted(): Promise<void> {
    clearTimeout(this.#linger);
    this.#linger = undefined;
    if (this.wanted) return;
    await this.#stream?.catch(ignore);
    if (this.wanted || !this.live || this.#pane.gone) return;
    this.#judged = this.activity;
    this.live.tracker.pause();
    this.#paused = this.live;
    this.#capturer.forget();
    this.live = this.#stream = undefined;
    this.#startShallow();
    await this.#feeds.drop(this.#pane.id);
  }

  #startShallow(): void {
    this.shallow = true;
    this.#context.followChanges(this.#pane.id);
  }

  async #judgeNow(): Promise<void> {
    const pane = this.#pane;
    if (this.live || pane.exit) return;
    const { probe, rules } = this.#context;
    const { pid } = pane.state;
    const [{ terminal, quietMs }] = await Promise.all([this.#capturer.capture(), pane.refreshFields()]);
    const activity = await judgeOnce({
      view: viewOf(terminal),
      pane: pane.state,
      probe,
      rules,
      previous: this.#judged,
      quietMs,
    });
    const isStillTrue = !this.live && !pane.exit && !pane.gone && pane.state.pid === pid;
    // An acknowledgement may have come meanwhile.
    const unseen = activity.unseen && (this.#judged.unseen || activity.state !== this.#judged.state);
    if (!isStillTrue) return;
    const onlyStarted = this.#starting && activity.state === 'idle' && activity.program === undefined;
    this.#starting =
      (this.#starting || this.#judged.state === 'unknown') &&
      activity.state === 'busy' &&
      isBlank(terminal.text());
    this.#adopt({ ...activity, unseen: unseen && !onlyStarted });
  }

  #adopt(activity: Activity): void {
    const previous = this.#judged;
    this.#judged = activity;
    if (this.shallow && deservesEvent(activity, previous)) this.#announce(activity, previous.state);
  }

  #announce(activity: Activity, previous: ActivityState): void {
    debug('pane %s: %s -> %s, by %s', this.#pane.id, previous, activity.state, activity.evidence);
    this.#listener.activity(activity, previous);
  }
}

function exitedAfter(before: Activity): Activity {
  if (before.state === 'exited') return before;
  return {
    state: 'exited',
    evidence: 'exit',
    since: Date.now(),
    unseen: before.unseen || before.state === 'busy',
  };
}
