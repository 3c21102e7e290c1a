import { setTimeout as delay } from 'node:timers/promises';
import { ignore } from '../../common/timing.ts';
import { hasQuirk } from '../../control/protocol/quirks.ts';
import { EXIT_OSC } from '../../model/activity/programs.ts';
import type { PaneState } from '../../model/tree/state.ts';
import type { PaneContext, PaneExit } from '../context.ts';
import { deliver } from '../input/deliver.ts';

/** tmux never announces the death of a pane that it keeps, so we ask, after each of these pauses. */
const DEATH_CHECKS_MS = [1, 2, 4, 8, 16, 32, 64, 128, 256];

interface LifecyclePane extends PaneContext {
  readonly watching: { exited(): void; restarted(): void };
  refreshFields(): Promise<void>;
  emit(type: 'exit', details: { exitCode: number | undefined }): void;
}

/** When a pane's program ends or is replaced, and with what status. */
export class Lifecycle {
  exit: PaneExit | undefined;
  /** The token of the supervisor that the program runs under, if it does. */
  token: string | undefined;
  readonly #pane: LifecyclePane;
  #reportedStatus: number | undefined;
  /** We have replaced the program, and listings may still show the old one. */
  #replacing = false;
  /** Counts the pane's programs. */
  #generation = 0;
  #dying = false;

  constructor(pane: LifecyclePane) {
    this.#pane = pane;
    if (pane.state.dead) this.exit = { exitCode: pane.state.exitCode, drained: false };
  }

  /** Call it at the place in the stream where our own respawn takes effect. */
  respawning(): void {
    this.#replacing = true;
    this.#reportedStatus = undefined;
    this.#pane.live?.mirror.restart();
    this.#pane.events.emit('replacing');
  }

  /** Call it once the pane has been listed after our own respawn. 3.8 shows no new pid if it died at once. */
  respawned(): void {
    if (this.#replacing) this.#startAfresh();
    this.#checkDeath();
  }

  changed(before: PaneState): void {
    if (this.#pane.state.pid !== before.pid) this.#startAfresh();
    this.#checkDeath();
  }

  removed(): void {
    // The new program can end, and take the pane along, before any listing has shown it.
    if (this.#replacing) this.#startAfresh();
    if (!this.exit) this.#announce();
  }

  notice(code: number, payload: string): void {
    const [token, status] = code === EXIT_OSC ? payload.split(';') : [];
    if (token === undefined || token !== this.token) return;
    this.#reportedStatus = Number(status);
    this.#release(token).catch(ignore);
  }

  #startAfresh(): void {
    const { live, watching, events } = this.#pane;
    if (!this.#replacing) {
      this.#reportedStatus = undefined;
      live?.mirror.restart({ late: true });
    }
    this.#generation++;
    this.#replacing = this.#dying = false;
    this.exit = undefined;
    watching.restarted();
    events.emit('respawn');
  }

  #checkDeath(): void {
    if (this.#pane.state.dead && !this.#replacing && !this.exit && !this.#dying) void this.#died();
  }

  /** All the output is here, so the supervisor may go. */
  async #release(token: string): Promise<void> {
    // This tmux also crashes if two panes close by themselves at once, so we close the pane.
    if (hasQuirk(this.#pane.version, 'crashesKeepingDeadPane')) return this.#pane.close();
    await deliver(this.#pane, Buffer.from(`${token}\r`));
    for (const pause of DEATH_CHECKS_MS) {
      await delay(pause);
      if (this.#pane.gone || this.#pane.state.dead) return;
      await this.#pane.refreshFields();
    }
  }

  async #died(): Promise<void> {
    const pane = this.#pane;
    const generation = this.#generation;
    this.#dying = true;
    if (this.#reportedStatus === undefined) {
      // The last output may never have been streamed, but the dead pane's screen has it.
      await pane.live?.mirror.refresh();
      if (pane.state.exitCode === undefined) await this.#collectStatus();
    }
    if (generation === this.#generation && !this.exit && !pane.gone) this.#announce();
  }

  /** Closing the terminal can make tmux miss the SIGCHLD; the end of any other child makes it collect the status. */
  async #collectStatus(): Promise<void> {
    for (const pause of DEATH_CHECKS_MS) {
      await this.#pane.request(['if-shell', 'exit 1', '']).catch(ignore);
      await this.#pane.refreshFields();
      if (this.#pane.state.exitCode !== undefined || this.#pane.gone) return;
      await delay(pause);
    }
  }

  #announce(): void {
    const pane = this.#pane;
    const exitCode = pane.state.exitCode ?? this.#reportedStatus;
    this.exit = { exitCode, drained: this.#reportedStatus !== undefined };
    pane.watching.exited();
    pane.events.emit('exit', this.exit);
    pane.emit('exit', { exitCode });
  }
}
