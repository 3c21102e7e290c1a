import { EventEmitter } from 'eventemitter3';
import type { Channel } from '../../control/connection/channel.ts';
import type { Capture } from './capture.ts';
import { Emulator } from './emulator.ts';
import { Synchronizer } from './synchronizer.ts';
import type {
  MirrorEvents,
  MouseEncoding,
  Screen,
  ScreenLines,
  ScreenText,
  Size,
  TerminalModes,
} from './types.ts';

/** Output that has waited this long in tmux is skipped: capturing the screen is quicker than replaying it. */
const MAX_LAG_MS = 1000;

/** A cache of one pane's screen in tmux, kept current by the pane's output. */
export class Mirror extends EventEmitter<MirrorEvents> {
  readonly #emulator: Emulator;
  readonly #synchronizer: Synchronizer;
  #holds = 0;
  #hasScreen = false;

  static async create(paneId: string, version: string, size: Size): Promise<Mirror> {
    return new Mirror(paneId, version, size);
  }

  private constructor(paneId: string, version: string, size: Size) {
    super();
    const emulator = new Emulator(version, size, (signal) => this.emit('signal', signal));
    this.#emulator = emulator;
    this.#synchronizer = new Synchronizer(paneId, {
      apply: (data) => this.#apply(data),
      agrees: (capture) => emulator.agrees(capture),
      load: (capture, skipped) => this.#load(capture, skipped),
      confirm: () => this.emit('seeded'),
      gap: () => this.emit('gap'),
      wantsHistory: () => this.listenerCount('replaced') > 0,
      maySkip: () => this.#holds === 0,
    });
  }

  get modes(): TerminalModes {
    return this.#emulator.modes;
  }

  /** The pane's output is arriving, so a screen that stays the same means a quiet program. */
  get isLive(): boolean {
    return this.#synchronizer.live;
  }

  /** Undefined unless the program has asked for the mouse. */
  get mouseEncoding(): MouseEncoding | undefined {
    return this.#emulator.mouseEncoding;
  }

  /** Takes tmux's screen and follows the pane on `channel`. Route the pane's output here before calling it. */
  attach(channel: Channel): Promise<void> {
    const seeded = this.#synchronizer.attach(channel);
    if (this.#hasScreen) this.emit('gap');
    return seeded;
  }

  /** The channel is lost. The last screen stays. */
  detach(): void {
    this.#synchronizer.detach();
  }

  receive(data: Uint8Array, ageMs: number): void {
    if (ageMs > MAX_LAG_MS && this.#holds === 0) this.#synchronizer.skipAhead();
    this.#synchronizer.receive(data);
  }

  /** tmux has stopped sending this pane's output. */
  paused(): void {
    this.#synchronizer.paused();
  }

  resized(cols: number, rows: number): void {
    this.#record();
    if (this.#emulator.resize({ cols, rows })) this.#synchronizer.recheck({ knownWrong: true });
    this.#reportPassage();
  }

  /**
   * A new program has the pane, on a fresh terminal. Pass `late` if some of its output may already have come
   * (a respawn by someone else, noticed afterwards): a reset would then forget the modes that it has set.
   */
  restart({ late = false } = {}): void {
    this.#record();
    if (late) this.#emulator.forgetModes();
    else this.#emulator.restart();
    this.#synchronizer.restart({ late });
    this.#reportPassage();
  }

  /** Until the returned function is called, output is skipped only if tmux itself pauses the pane. */
  hold(): () => void {
    let held = true;
    this.#holds++;
    return () => {
      if (held) this.#holds--;
      held = false;
    };
  }

  text(): ScreenText {
    return this.#emulator.text();
  }

  beforeCursor(): string {
    return this.#emulator.beforeCursor();
  }

  lines(): ScreenLines {
    return this.#emulator.lines();
  }

  snapshot(): Screen {
    return this.#emulator.snapshot();
  }

  /** The screen, checked against tmux's. Some changes, such as `send-keys -R`, make no output. */
  async verified(): Promise<Screen> {
    await this.#synchronizer.verify();
    return this.snapshot();
  }

  /** Waits for the output that is on its way through tmux, and gives whether there was any. Never rejects. */
  catchUp(): Promise<boolean> {
    return this.#synchronizer.catchUp();
  }

  /** Takes tmux's screen without skipping output. Never rejects: if tmux cannot answer, the last screen stays. */
  refresh(): Promise<void> {
    return this.#synchronizer.converge();
  }

  /** Stops following the pane. Reads still give the last screen. */
  dispose(): void {
    this.detach();
  }

  #apply(data: Uint8Array): void {
    this.#record();
    this.#emulator.write(data);
    if (this.#emulator.takeGuess()) this.#synchronizer.recheck();
    this.#reportPassage();
    this.emit('output', data);
  }

  #record(): void {
    this.#emulator.record(this.listenerCount('passed') > 0);
  }

  #reportPassage(): void {
    const passage = this.#emulator.takePassage();
    if (passage) this.emit('passed', passage);
  }

  #load(capture: Capture, skipped: boolean): void {
    const before = this.lines();
    const history = this.#emulator.load(capture, skipped);
    this.#hasScreen = true;
    this.emit('replaced', { before, after: this.lines(), history, skipped });
    this.emit('seeded');
  }
}
