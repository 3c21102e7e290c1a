import { randomBytes } from 'node:crypto';
import { PanewireError } from '../../common/errors.ts';
import { Mutex } from '../../common/mutex.ts';
import { quoteShell } from '../../common/words.ts';
import { type Host, Script } from './script.ts';

const SCRIPT_TIMEOUT_MS = 15_000;

/** One `sh` on the host, started on first need, that runs short scripts in turn. It ends with its input. */
export class SideShell {
  readonly #host: Host;
  readonly #done = `done-${randomBytes(8).toString('hex')}`;
  readonly #queue = new Mutex();
  #shell: Script | undefined;
  #closed = false;

  constructor(host: Host) {
    this.#host = host;
  }

  run(script: string): Promise<string> {
    return this.#queue.run(() => this.#runNow(script));
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#shell?.child.finish();
  }

  async #runNow(script: string): Promise<string> {
    if (this.#closed) throw new PanewireError('DISCONNECTED', 'The connection is closed.', { sent: false });
    try {
      const shell = this.#shell ?? (await this.#start());
      shell.child.process.stdin.write(
        `(eval ${quoteShell(script)}) </dev/null 2>/dev/null; printf ${this.#done}\n`,
      );
      return await shell.readUntil(this.#done, SCRIPT_TIMEOUT_MS);
    } catch (error) {
      this.#shell = undefined;
      throw error;
    }
  }

  async #start(): Promise<Script> {
    const shell = new Script(this.#host, `printf ${this.#done}; exec sh`);
    this.#shell = shell;
    void shell.child.ended.then(() => {
      if (this.#shell === shell) this.#shell = undefined;
    });
    await shell.readUntil(this.#done, SCRIPT_TIMEOUT_MS);
    return shell;
  }
}
