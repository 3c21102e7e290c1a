import type { Command } from 'commander';
import { quoteShell } from '../common/words.ts';
import { type Address, addressOf, type Target } from '../service/address.ts';
import { type CallOptions, ServiceClient } from '../service/client.ts';
import type { Method, Params, Result } from '../service/operations/index.ts';
import { type Advice, type Caller, Failure } from '../service/protocol.ts';
import { printable, toJson } from './text.ts';

interface GlobalOptions {
  L?: string;
  S?: string;
  ssh?: string[];
}

export const EXIT = { failure: 1, usage: 2, timeout: 124, notRun: 125, interrupted: 130, brokenPipe: 141 };

/** A wait that is over sooner shows no sign of life. */
const QUIET_START_MS = 1000;

/** One use of the command: its global options, its way to the service, and how it prints. */
export class Invocation {
  /** `run` keeps its own failures apart from its command's. */
  failureStatus: number | undefined;
  readonly #program: Command;
  readonly #formats: string[];
  #client: ServiceClient | undefined;

  constructor(program: Command, args: string[]) {
    this.#program = program;
    // Read from the words themselves, so that it holds for a line that does not parse.
    const options = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
    this.#formats = options.filter((arg) => arg === '--json' || arg === '--yaml');
    process.stdout.on('error', ({ code }) => process.exit(code === 'EPIPE' ? EXIT.brokenPipe : EXIT.failure));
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
    const { L, S, ssh = [] } = this.globals;
    if (ssh.length > 1) throw usage('Only dashboard takes more than one --ssh.');
    return { socketName: L, socketPath: S, ssh: ssh[0] };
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

  /** Shows a sign of life on standard error for as long as the work takes. */
  async during<T>(label: string, work: Promise<T>): Promise<T> {
    if (this.structured && !process.stderr.isTTY) return work;
    let shown: Promise<() => void> | undefined;
    const timer = setTimeout(() => {
      shown = import('./progress.ts').then(({ showProgress }) => showProgress(label));
    }, QUIET_START_MS);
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

  /** A line for the person, beside the result. */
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

  #statusFor(code: Failure['code']): number {
    if (code === 'TIMEOUT') return EXIT.timeout;
    if (code === 'CANCELLED') return EXIT.interrupted;
    return this.failureStatus ?? (code === 'INVALID_ARGUMENT' ? EXIT.usage : EXIT.failure);
  }

  async #structure(value: object): Promise<void> {
    const json = toJson(value, process.stdout.isTTY ? 2 : undefined);
    const text = this.yaml
      ? (await import('yaml')).stringify(JSON.parse(json), { lineWidth: 0 })
      : `${json}\n`;
    process.stdout.write(text);
  }

  /** A hint must reach the same server as the call did. */
  #localize(hints: string[]): string[] {
    const { L, S, ssh } = this.globals;
    const flags = Object.entries({ '--ssh': ssh?.[0], '-L': L, '-S': S });
    const words = flags.map(([flag, value]) => (value ? ` ${flag} ${quoteShell(value)}` : '')).join('');
    return hints.map((hint) =>
      hint.endsWith('--help') ? hint : hint.replace(/^panewire/, (name) => name + words),
    );
  }
}

export function usage(message: string): Failure {
  return new Failure('INVALID_ARGUMENT', message);
}

/** Adds a subcommand, with the examples that its help ends in. */
export function define(parent: Command, syntax: string, description: string, ...examples: string[]): Command {
  const lines = examples.map(
    (example) => `\n  ${example.includes('panewire ') ? '' : 'panewire '}${example}`,
  );
  return parent
    .command(syntax)
    .description(description)
    .addHelpText('after', `\nExample:${lines.join('')}`);
}

/** For an option that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function integer(text: string): number {
  if (/^-?\d+$/.test(text)) return Number(text);
  throw usage(`${JSON.stringify(text)} is not a whole number.`);
}

export function withSize(command: Command): Command {
  return command.option('--cols <n>', 'the width', integer).option('--rows <n>', 'the height', integer);
}

/** For a command that means nothing without a size. */
export function requireSize<Size extends object>(size: Size): Size {
  if (Object.keys(size).length > 0) return size;
  throw usage('Give --cols, --rows or both.');
}

/** `K=V`, or `K` alone for the caller's own value, which keeps a secret off the command line. */
export function variable(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [name = '', value = process.env[name]] = text.split(/=(.*)/s);
  if (name === '' || value === undefined)
    throw usage('--env takes NAME=VALUE, or the name of a variable that is set.');
  return { ...earlier, [name]: value };
}

/** One word goes through the shell; several are a program and its literal arguments. */
export function programOf(words: string[]): string | string[] | undefined {
  return words.length > 1 ? words : words[0];
}
