import { PanewireError } from '../../common/errors.ts';
import { settlesWithin } from '../../common/timing.ts';
import { CommandFailure } from '../connection/command-failure.ts';
import { commandLine } from '../protocol/command-line.ts';
import { unaliased } from '../protocol/command-names.ts';
import type { Command } from '../protocol/quote.ts';
import { type Host, Script } from './script.ts';
import { shellCode } from './shell-code.ts';

const START_TIMEOUT_MS = 30_000;
/** A hook that is quicker than this has finished when the caller goes on, as it would on the connection. */
const HOOK_GRACE_MS = 1000;
/** A prompt that nobody answers must not keep a client for ever. */
const HOOK_LIMIT_MS = 60_000;
const CHECK_MS = 50;

/** Ordinary tmux clients that each do one thing and end. They may wait, as they hold up nobody else. */
export class OwnClients {
  readonly #host: Host;
  readonly #tmux: () => readonly string[];
  readonly #running = new Set<Script>();

  /** `tmux` gives the program and the flags that find the server. */
  constructor(host: Host, tmux: () => readonly string[]) {
    this.#host = host;
    this.#tmux = tmux;
  }

  /** Runs commands, and gives their output lines. With `start`, the errors in tmux's config file come first. */
  run(commands: readonly Command[], { start = false } = {}): Promise<string[]> {
    return this.#output(commands[0]?.[0] ?? '', this.#startCommands(commands, start));
  }

  /** Runs commands whose hooks may wait, and gives their first line of output without waiting long for those. */
  async firstLine(commands: readonly Command[]): Promise<string> {
    const script = this.#startCommands(commands, false);
    const output = this.#output(commands[0]?.[0] ?? '', script);
    for (let wait = HOOK_GRACE_MS; !(await settlesWithin(output, wait)); wait = CHECK_MS) {
      if (!script.stdout.includes('\n')) continue;
      const limit = setTimeout(() => void script.child.finish(), HOOK_LIMIT_MS).unref();
      void script.child.ended.then(() => clearTimeout(limit));
      break;
    }
    // A hook that fails gives the client an exit status, although the commands themselves have succeeded.
    if (!script.stdout.includes('\n')) await output;
    return script.stdout.split('\n')[0] ?? '';
  }

  /** Fills a paste buffer through a pipe, so that its bytes are in no argument list and not in tmux's log. */
  async loadBuffer(name: string, data: Uint8Array): Promise<void> {
    const client = [...this.#tmux(), '-N', unaliased('load-buffer'), '-b', name, '-'];
    const script = this.#track(new Script(this.#host, shellCode('load-buffer', {}, client)));
    const loaded = this.#output('load-buffer', script);
    const fed = script
      .readUntil('ready\n', START_TIMEOUT_MS)
      .then(() => script.child.process.stdin.end(data));
    await Promise.all([loaded, fed]);
  }

  async close(): Promise<void> {
    const scripts = [...this.#running];
    this.#running.clear();
    await Promise.all(scripts.map((script) => script.child.finish()));
  }

  #startCommands(commands: readonly Command[], start: boolean): Script {
    const source = unaliased('source-file');
    // Sourcing any file prints the config's errors, which tmux would otherwise show over the first pane.
    const first = start ? [unaliased('start-server'), ';', source, '/dev/null', ';'] : ['-N'];
    const client = [...this.#tmux(), ...first, source, '-'];
    return this.#track(
      new Script(this.#host, shellCode('one-off-client', { commands: commandLine(commands) }, client)),
    );
  }

  #track(script: Script): Script {
    this.#running.add(script);
    return script;
  }

  async #output(commandName: string, script: Script): Promise<string[]> {
    const status = await script.child.ended;
    const stillOpen = this.#running.delete(script);
    if (status === 0) return script.stdout === '' ? [] : script.stdout.replace(/\n$/, '').split('\n');

    const said = (script.child.stderr || script.stdout).trim() || `exit status ${status}`;
    const lost = !stillOpen || !script.started || /^(server exited|lost server)/.test(said);
    if (lost)
      throw new PanewireError('DISCONNECTED', `The connection ended: ${said}`, { sent: script.started });
    throw new CommandFailure(commandName, said);
  }
}
