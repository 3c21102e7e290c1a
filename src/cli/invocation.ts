import type { Command } from 'commander';
import { quoteShell } from '../common/words.ts';
import type { Method, Params, Result } from '../service/operations/index.ts';
import { type CallOptions, ServiceClient } from '../service/process/client.ts';
import { type Address, addressOf, type Target } from '../service/rpc/address.ts';
import { type Advice, type Caller, Failure } from '../service/rpc/protocol.ts';
import { usage } from './options.ts';
import { printable, toJson } from './text.ts';

interface GlobalOptions {
  L?: string;
  S?: string;
  ssh?: string[];
  via?: string[];
  tmux?: string;
}

export const EXIT = {
  failure: 1,
  usage: 2,
  question: 3,
  timeout: 124,
  notRun: 125,
  interrupted: 130,
  brokenPipe: 141,
};

/** Progress is shown only for a wait that lasts longer than this. */
const PROGRESS_DELAY_MS = 1000;

/** One use of the command: its global options, its way to the service, and how it prints. */
export class Invocation {
  /** The exit status for a failure of panewire itself, where 1 or 2 could be taken for a command's own. */
  failureStatus: number | undefined;
  readonly #program: Command;
  #formats: string[] = [];
  #client: ServiceClient | undefined;

  constructor(program: Command) {
    this.#program = program;
    process.stdout.on('error', ({ code }) => process.exit(code === 'EPIPE' ? EXIT.brokenPipe : EXIT.failure));
  }

  /** The format is read before the arguments are parsed, so that a usage error is printed in it too. */
  chooseFormat(args: string[]): void {
    const options = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
    this.#formats = options.filter((arg) => arg === '--json' || arg === '--yaml');
  }

  get structured(): boolean {
    return this.#formats.length > 0;
  }

  get yaml(): boolean {
    return this.#formats.at(-1) === '--yaml';
  }

  get globals(): GlobalOptions {
    return this.#program.opts();
  }

  get target(): Target {
    const { L, S, ssh = [], via = [], tmux } = this.globals;
    if (ssh.length + via.length > 1) throw usage('Only dashboard takes more than one --ssh or --via.');
    return { socketName: L, socketPath: S, ssh: ssh[0], via: via[0], tmux };
  }

  get address(): Address {
    return addressOf(this.target);
  }

  get caller(): Caller {
    try {
      return { cwd: process.cwd(), env: process.env };
    } catch {
      // The directory has been removed, which matters only to a command that would start there.
      return { cwd: process.env.PWD, env: process.env };
    }
  }

  async call<Name extends Method>(
    method: Name,
    params: Params<Name>,
    options?: CallOptions,
  ): Promise<Result<Name>> {
    this.#client ??= await ServiceClient.reach(this.address, this.caller);
    return this.#client.call(method, params, options);
  }

  /** Shows progress on standard error for as long as the work takes. */
  async during<T>(label: string, work: Promise<T>): Promise<T> {
    if (this.structured && !process.stderr.isTTY) return work;
    let shown: Promise<() => void> | undefined;
    const timer = setTimeout(() => {
      shown = import('./progress.ts').then(({ showProgress }) => showProgress(label));
    }, PROGRESS_DELAY_MS);
    try {
      return await work;
    } finally {
      clearTimeout(timer);
      (await shown)?.();
    }
  }

  /** Writes a piece of a stream, holding the service back while the reader is behind. */
  stream(text: string): void {
    if (process.stdout.write(text) || process.stdout.listenerCount('drain') > 0) return;
    this.#client?.pauseUntil(new Promise((resolve) => process.stdout.once('drain', resolve)));
  }

  /** Prints a result: whole for a program, or as `plain` gives it for a person. */
  async show<T extends object>(result: T, plain?: (result: T) => string | Promise<string>): Promise<void> {
    const { hints = [], warnings = [], ...fields } = result as T & Partial<Advice>;
    if (this.structured) return this.#structure({ ...fields, hints: this.#localize(hints), warnings });
    for (const warning of warnings) this.remark(`warning: ${warning}`);
    const text = await plain?.(result);
    if (text) process.stdout.write(`${text}\n`);
  }

  /** Prints a message for the person on standard error, with the commands to try next. */
  remark(message: string, hints: string[] = []): void {
    const lines = [`panewire: ${message}`, ...this.#localize(hints).map((hint) => `  try: ${hint}`)];
    process.stderr.write(`${printable(lines.join('\n'), { lines: true })}\n`);
  }

  async fail(error: unknown): Promise<void> {
    const { code, message, details } = Failure.from(error);
    const { hints = [], warnings = [], ...more } = details;
    process.exitCode = this.#statusFor(code);
    if (this.structured)
      return this.#structure({ error: { code, message, ...more }, hints: this.#localize(hints), warnings });
    for (const warning of warnings) this.remark(`warning: ${warning}`);
    this.remark(message, hints);
  }

  close(): void {
    this.#client?.close();
  }

  /** Lets the process end. */
  finish(): void {
    this.#client?.closeAtExit();
  }

  #statusFor(code: Failure['code']): number {
    if (code === 'TIMEOUT') return EXIT.timeout;
    if (code === 'CANCELLED') return EXIT.interrupted;
    return this.failureStatus ?? (code === 'INVALID_ARGUMENT' ? EXIT.usage : EXIT.failure);
  }

  async #structure(value: object): Promise<void> {
    const text = this.yaml
      ? (await import('./yaml.ts')).toYaml(value)
      : `${toJson(value, process.stdout.isTTY ? 2 : undefined)}\n`;
    process.stdout.write(text);
  }

  /** Adds this call's server flags to each hint, so that the hinted command reaches the same server. */
  #localize(hints: string[]): string[] {
    const { L, S, ssh, via, tmux } = this.globals;
    const flags = Object.entries({ '--ssh': ssh?.[0], '--via': via?.[0], '--tmux': tmux, '-L': L, '-S': S });
    const words = flags.map(([flag, value]) => (value ? ` ${flag} ${quoteShell(value)}` : '')).join('');
    return hints.map((hint) =>
      hint.endsWith('--help') ? hint : hint.replace(/^panewire/, (name) => name + words),
    );
  }
}
