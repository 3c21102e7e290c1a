// Whether a pane's result has been seen, and its question dismissed. A connection that shares this keeps it in a
// pane option, so that every such connection agrees and a restart loses nothing.

import { setTimeout as delay } from 'node:timers/promises';
import { Mutex } from '../../common/mutex.ts';
import { ignore } from '../../common/timing.ts';
import type { Activity, ActivityState } from '../../model/activity/types.ts';
import type { PaneState } from '../../model/tree/state.ts';
import type { PaneWatch, WatchedPane } from './pane-watch.ts';
import { digestOf, parseMark, type SeenMark, situationOf, storeMark } from './seen-mark.ts';

/** What this connection has learned and not yet stored. */
interface News extends Pick<SeenMark, 'unseen' | 'dismissed'> {
  readonly cause: 'stopped' | 'acknowledged' | 'in-view';
}

/** A result that is acknowledged as soon as it comes takes one write, not two. */
const GATHER_MS = 50;

export class SharedSeen {
  readonly #pane: WatchedPane;
  readonly #watch: PaneWatch;
  readonly #shares: boolean;
  readonly #changed: () => void;
  readonly #writes = new Mutex();
  #mark: SeenMark | undefined;
  #news: News | undefined;
  #isStoring = false;
  /** The option as it was when the last work began. That mark is about an earlier result, whatever its screen. */
  #beforeWork: string | undefined;
  #lastStatus: number | undefined;

  /** `changed` is called whenever `activity` or `dismissed` may have changed without an event of the watch. */
  constructor(pane: WatchedPane, watch: PaneWatch, shares: boolean, changed: () => void) {
    this.#pane = pane;
    this.#watch = watch;
    this.#shares = shares;
    this.#changed = changed;
    if (shares) this.#mark = parseMark(pane.state.seen);
  }

  /** The watch's activity, with what other connections have seen of the pane. */
  get activity(): Activity {
    const own = this.#watch.activity;
    if (!this.#shares || !isAtRest(own.state)) return own;
    const unseen = own.unseen || ((this.#news ?? this.#mark)?.unseen ?? false);
    const exitCode = own.exitCode ?? this.#storedStatus();
    if (unseen === own.unseen && exitCode === own.exitCode) return own;
    return { ...own, unseen, ...(exitCode !== undefined && { exitCode }) };
  }

  get dismissed(): boolean {
    const dismissed = (this.#news ?? this.#mark)?.dismissed;
    return Boolean(dismissed) && dismissed === this.#situation();
  }

  /** A result needs no more than to be seen. A question stays open until it is dismissed. */
  acknowledge({ dismiss = false, inView = false } = {}): Promise<void> {
    const { state, unseen } = this.activity;
    const dismisses = dismiss || this.dismissed || this.#hasFailed();
    if (isAtRest(state) && (unseen || dismisses !== this.dismissed)) {
      const cause = inView ? 'in-view' : 'acknowledged';
      this.#note({ unseen: false, dismissed: dismisses ? this.#situation() : '', cause });
    }
    this.#watch.acknowledge();
    this.#changed();
    return this.#writes.drained();
  }

  /** Whether a person who has the pane on their screen would learn anything. */
  get hasNews(): boolean {
    return this.activity.unseen || (this.#shares && this.#hasFailed() && !this.dismissed);
  }

  /** Call it with each event of the watch, before anyone else hears of that. */
  activityChanged({ state, unseen, exitCode }: Activity, previous: ActivityState): void {
    const { dismissed, unseen: wasUnseen = false } = this.#news ?? this.#mark ?? {};
    if (state !== previous) this.#lastStatus = exitCode;
    if (state === 'busy' && previous !== 'busy')
      this.#beforeWork = previous === 'unknown' ? undefined : this.#pane.state.seen;
    if (!isAtRest(state)) return;
    if (previous === 'busy' && unseen) this.#note({ unseen, dismissed: '', cause: 'stopped' });
    // A dismissal must not outlast a change, or it would hide the same question when that is asked again.
    else if (dismissed && previous !== 'unknown' && !this.dismissed)
      this.#note({ unseen: wasUnseen, dismissed: '', cause: 'stopped' });
  }

  /** Call it with each sample. A command can fail so quickly that its status is the only sign of it. */
  sampled({ state, exitCode }: Activity): void {
    if (!this.#shares || state !== 'idle') return;
    if (exitCode && exitCode !== this.#lastStatus) {
      this.#beforeWork = this.#pane.state.seen;
      this.#note({ unseen: true, dismissed: '', cause: 'stopped' });
    }
    this.#lastStatus = exitCode;
    this.#changed();
  }

  /** Call it when tmux's listing of the pane has changed. */
  paneChanged(before: PaneState): void {
    if (!this.#shares || this.#pane.state.seen === before.seen) return;
    this.#mark = parseMark(this.#pane.state.seen);
    if (!this.#isStoring) this.#adoptMark();
  }

  #adoptMark(): void {
    this.#news = undefined;
    if (this.#mark && !this.#mark.unseen) this.#watch.acknowledge();
    this.#changed();
  }

  #note(news: News): void {
    this.#news = news;
    if (!this.#shares) return;
    this.#isStoring = true;
    void this.#writes.run(async () => {
      if (this.#news === news) await delay(GATHER_MS);
      if (this.#news !== news) return;
      // News that cannot be stored stays this connection's own, until another's mark comes.
      const isStored = await this.#store(news).then(() => true, ignore);
      if (this.#news !== news) return;
      this.#isStoring = false;
      if (isStored) this.#adoptMark();
    });
  }

  async #store({ unseen, dismissed, cause }: News): Promise<void> {
    const pane = this.#pane;
    await pane.refreshFields();
    const [listed, theirs, screen] = [pane.state.seen, this.#mark, this.#screen()];
    const exitCode = this.#watch.activity.exitCode ?? this.#storedStatus();
    let mark: SeenMark = { unseen, dismissed, screen, exitCode };
    // Another connection saw the pane stop sooner, and its result may have been acknowledged since.
    if (cause === 'stopped' && theirs?.screen === screen && listed !== this.#beforeWork) {
      const isCurrent = theirs.dismissed === '' || theirs.dismissed === this.#situation();
      if (isCurrent && exitCode === theirs.exitCode) return;
      if (isCurrent) mark = { ...theirs, exitCode };
    }
    // Setting an option makes tmux redraw, which a person at work in this pane can do without.
    if (cause === 'in-view' && !dismissed && !theirs?.unseen && !theirs?.dismissed) return;
    await pane.requestOfServer(storeMark(pane.id, mark, cause === 'stopped' ? listed : undefined));
    await pane.refreshFields();
  }

  /** Only a connection that streamed the pane can have learned a command's status. It holds for that screen. */
  #storedStatus(): number | undefined {
    const mark = this.#mark;
    if (mark?.exitCode === undefined || this.#watch.activity.state !== 'idle') return undefined;
    const isOfEarlierWork = this.#pane.state.seen === this.#beforeWork;
    return !isOfEarlierWork && mark.screen === this.#screen() ? mark.exitCode : undefined;
  }

  #hasFailed(): boolean {
    const { state, exitCode } = this.activity;
    return Boolean(state === 'exited' ? this.#pane.exit?.exitCode : exitCode);
  }

  #situation(): string {
    return situationOf(this.#watch.activity, this.#pane.state.pid);
  }

  #screen(): string {
    return digestOf(this.#watch.lastText);
  }
}

function isAtRest(state: ActivityState): boolean {
  return state !== 'busy' && state !== 'unknown';
}
