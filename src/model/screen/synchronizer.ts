import { PanewireError } from '../../common/errors.ts';
import { ignore } from '../../common/timing.ts';
import { type Channel, NO_OPERATION } from '../../control/connection/channel.ts';
import type { Command } from '../../control/protocol/quote.ts';
import {
  type Capture,
  captureCommands,
  type QuickCapture,
  quickCaptureCommands,
  readCapture,
  readQuickCapture,
} from './capture.ts';

/** The waits between tries at a capture that no output crosses. The last one repeats. */
const RETRY_DELAYS_MS = [5, 10, 25, 50, 100, 200, 400, 1000] as const;

/** What a `Synchronizer` keeps equal to tmux. */
interface Replica {
  apply(data: Uint8Array): void;
  agrees(capture: QuickCapture): boolean;
  /** Takes tmux's screen. `skipped` says that output before it was never applied. */
  load(capture: Capture, skipped: boolean): void;
  /** tmux's screen has turned out to be the replica's. */
  confirm(): void;
  gap(): void;
  wantsHistory(): boolean;
  /** Whether output may be skipped for the sake of a right screen. */
  maySkip(): boolean;
}

type Phase = 'detached' | 'pausing' | 'capturing' | 'live';
type Settle = (error?: PanewireError) => void;

/**
 * Finds the place of a capture in a pane's stream. A reply never overtakes earlier output, but later output
 * can overtake a reply. So a capture is exact only if the pane was paused for it (`seed`, which skips output),
 * or if no output came between the request and the reply (`converge`, which skips none).
 */
export class Synchronizer {
  readonly #paneId: string;
  readonly #replica: Replica;
  #channel: Channel | undefined;
  #phase: Phase = 'detached';
  /** Goes up whenever the replies still on their way stop mattering. */
  #epoch = 0;
  /** Goes up whenever the replica moves on. */
  #changes = 0;
  #early: Uint8Array[] = [];
  #awaitingSeed: Settle[] = [];
  #retry: NodeJS.Timeout | undefined;
  #tries = 0;
  /** The replica is known to be wrong, which is worth a gap if the pane never falls quiet. */
  #wrong = false;
  /** tmux has announced a pause, which has not been acted on yet. */
  #pauseAnnounced = false;

  constructor(paneId: string, replica: Replica) {
    this.#paneId = paneId;
    this.#replica = replica;
  }

  get live(): boolean {
    return this.#phase === 'live';
  }

  attach(channel: Channel): Promise<void> {
    this.#channel = channel;
    return new Promise((resolve, reject) => {
      this.#awaitingSeed.push((error) => (error ? reject(error) : resolve()));
      this.#seed();
    });
  }

  detach(reason?: PanewireError): void {
    this.#channel = undefined;
    this.#enter('detached');
    const message = `The connection was lost before the screen of pane ${this.#paneId} was read.`;
    for (const settle of this.#awaitingSeed.splice(0))
      settle(reason ?? new PanewireError('DISCONNECTED', message, { sent: false }));
  }

  receive(data: Uint8Array): void {
    if (this.#phase === 'capturing') this.#early.push(data);
    if (this.#phase !== 'live') return;
    this.#changes++;
    this.#replica.apply(data);
  }

  /** Leaves out whatever output is still queued in tmux, and goes on from its present screen. */
  skipAhead(): void {
    if (!this.live) return;
    this.#seed();
    this.#replica.gap();
  }

  /** From 3.8 tmux also announces the pause in a respawn's line, whose reply comes first and calls `restart`. */
  paused(): void {
    if (!this.live) return;
    this.#pauseAnnounced = true;
    this.#send([NO_OPERATION], () => this.skipAhead());
  }

  /** `late`: the respawn was not ours, so nothing says that it has ended a pause. */
  restart({ late = false } = {}): void {
    if (this.#phase === 'detached') return;
    if (late && this.#pauseAnnounced) return void this.skipAhead();
    // The respawn's own `continue` has spoilt any seed under way.
    if (!this.live) return void this.#seed();
    this.#enter('live');
    this.recheck();
  }

  /** Converges soon, because the replica may differ from tmux, or is known to. */
  recheck({ knownWrong = false } = {}): void {
    if (!this.live) return;
    this.#changes++;
    this.#wrong ||= knownWrong;
    this.#retryLater();
  }

  /** Takes tmux's screen if no output crosses the capture; if some does, tries again later. */
  async converge(): Promise<void> {
    await this.#seeded();
    const changes = this.#changes;
    await this.#ask(this.#captureCommands(), (replies) => {
      const capture = readCapture(replies);
      const exact = changes === this.#changes;
      if (!exact && !this.#replica.agrees(capture)) return this.#keepTrying();
      this.#stopRetrying();
      if (exact) this.#replica.load(capture, false);
      else this.#replica.confirm();
    });
  }

  /** tmux reads a pane's terminal before it answers a command, and a reply never overtakes earlier output. */
  async catchUp(): Promise<boolean> {
    const changes = this.#changes;
    await this.#ask([NO_OPERATION], ignore);
    return changes !== this.#changes;
  }

  /** Compares the replica with tmux, and converges if they differ. */
  async verify(): Promise<void> {
    await this.#seeded();
    let agreed = true;
    await this.#ask(quickCaptureCommands(this.#paneId), (replies) => {
      agreed = this.#replica.agrees(readQuickCapture(replies));
    });
    if (!agreed) await this.converge();
  }

  #seed(): void {
    this.#enter('pausing');
    this.#send([this.#flow('pause')], () => {
      this.#phase = 'capturing';
      this.#send([...this.#captureCommands(), this.#flow('continue')], (replies) => {
        const early = this.#early;
        this.#enter('live');
        for (const settle of this.#awaitingSeed.splice(0)) settle();
        this.#replica.load(readCapture(replies.slice(0, -1)), true);
        for (const data of early) this.receive(data);
      });
    });
  }

  #captureCommands(): Command[] {
    return captureCommands(this.#paneId, this.#replica.wantsHistory());
  }

  #flow(state: 'pause' | 'continue'): Command {
    return ['refresh-client', '-A', `${this.#paneId}:${state}`];
  }

  /** Resolves once no seed is under way, however it ended. */
  #seeded(): Promise<unknown> | undefined {
    if (this.live || this.#phase === 'detached') return undefined;
    return new Promise((resolve) => this.#awaitingSeed.push(resolve));
  }

  /** Sends commands that the stream depends on: a failure means that the pane or the connection is gone. */
  #send(commands: Command[], onReply: (replies: string[][]) => void): void {
    const epoch = this.#epoch;
    this.#channel?.send(commands, (error, replies) => {
      if (epoch !== this.#epoch) return;
      if (error) this.detach(error);
      else onReply(replies);
    });
  }

  /** Sends commands that only improve the replica: after a failure the last screen stands. */
  #ask(commands: Command[], onReply: (replies: string[][]) => void): Promise<void> {
    const epoch = this.#epoch;
    return new Promise((resolve) => {
      if (!this.#channel || !this.live) return resolve();
      this.#channel.send(commands, (error, replies) => {
        resolve();
        if (!error && epoch === this.#epoch) onReply(replies);
      });
    });
  }

  #keepTrying(): void {
    const neverQuiet = ++this.#tries >= RETRY_DELAYS_MS.length - 1;
    if (neverQuiet && this.#wrong && this.#replica.maySkip()) this.skipAhead();
    else this.#retryLater();
  }

  #retryLater(): void {
    const retry = (): void => {
      this.#retry = undefined;
      void this.converge();
    };
    this.#retry ??= setTimeout(retry, RETRY_DELAYS_MS[this.#tries] ?? RETRY_DELAYS_MS.at(-1)).unref();
  }

  #stopRetrying(): void {
    clearTimeout(this.#retry);
    this.#retry = undefined;
    this.#tries = 0;
    this.#wrong = false;
  }

  #enter(phase: Phase): void {
    this.#phase = phase;
    this.#epoch++;
    this.#early = [];
    this.#pauseAnnounced = false;
    this.#stopRetrying();
  }
}
