import { ignore } from '../../common/timing.ts';
import { unaliased } from '../../control/protocol/command-names.ts';
import type { Pane, Tmux } from '../../index.ts';

const LONGEST_START_MS = 3000;

/** A tmux server that the service has started. It begins with one shell, which nobody asked for. */
export class StartedServer {
  readonly #tmux: Tmux;
  readonly #shell: Pane | undefined;
  /** What that shell showed at its first prompt. */
  readonly #untouched: Promise<string | undefined>;

  constructor(tmux: Tmux) {
    this.#tmux = tmux;
    this.#shell = tmux.panes[0];
    this.#untouched = this.#atFirstPrompt().catch(ignore);
  }

  /** Ends the server if it holds only that shell, untouched, and no person is attached. */
  async endIfUnused(): Promise<void> {
    const tmux = this.#tmux;
    const untouched = await this.#untouched;
    if (untouched === undefined || untouched !== (await this.#shell?.history())) return;
    await tmux.sync();
    if (tmux.panes.length === 1 && tmux.sessions.every(({ attached }) => attached === 0))
      await tmux.command(unaliased('kill-server'));
  }

  async #atFirstPrompt(): Promise<string | undefined> {
    const shell = this.#shell;
    await shell?.waitForIdle({ timeout: LONGEST_START_MS });
    return shell?.history();
  }
}
