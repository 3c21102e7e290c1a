import { type ChildProcessWithoutNullStreams, type StdioOptions, spawn } from 'node:child_process';
import { StringDecoder } from 'node:string_decoder';
import { PanewireError } from '../../common/errors.ts';
import { ignore, settlesWithin } from '../../common/timing.ts';

/** Printed first, so that whatever a login script prints before it can be told apart. */
const STARTED = 'panewire-script-started\n';
const MAX_STDOUT_CHARS = 64 * 1024 * 1024;
const MAX_STDERR_CHARS = 8 * 1024;
/** Long enough for a script to wait its turn at the lock. */
const FINISH_TIMEOUT_MS = 15_000;

/** The machine where tmux runs. */
export interface Host {
  readonly remote: boolean;
  /** The program and arguments that start `sh` there. */
  readonly shell: readonly [string, ...string[]];
  close(): Promise<void>;
}

/** A child process, with its exit status and the end of its standard error. */
export class Child {
  readonly process: ChildProcessWithoutNullStreams;
  /** Its exit status, once its output has been read; undefined after a signal or a failure to start. */
  readonly ended: Promise<number | undefined>;
  stderr = '';

  constructor([file, ...args]: readonly [string, ...string[]], stdio: StdioOptions = 'pipe') {
    // In its own process group, a Ctrl-C meant for our program leaves it alive to clean up.
    this.process = spawn(file, args, { stdio, detached: true }) as ChildProcessWithoutNullStreams;
    this.process.stdin?.on('error', ignore);
    this.process.stderr?.setEncoding('utf8').on('data', (text: string) => {
      this.stderr = (this.stderr + text).slice(-MAX_STDERR_CHARS);
    });
    this.ended = new Promise((resolve) => {
      this.process.on('close', (status) => resolve(status ?? undefined));
      this.process.on('error', (error) => {
        this.stderr = `could not start ${file}: ${error.message}`;
        resolve(undefined);
      });
    });
  }

  kill(): void {
    const { pid, exitCode, signalCode } = this.process;
    if (pid === undefined || exitCode !== null || signalCode !== null) return;
    try {
      process.kill(-pid, 'SIGKILL');
    } catch {
      // It ended in the meantime.
    }
  }

  /** Closes its input, which tells each of our scripts to clean up and end, and waits for that end. */
  async finish(): Promise<void> {
    this.process.stdin?.end();
    if (!(await settlesWithin(this.ended, FINISH_TIMEOUT_MS))) this.kill();
  }
}

/**
 * Starts a script on the host. It travels on standard input, so no login shell re-reads it and it shows in
 * no process's arguments. Write nothing more until it has printed, or `sh` would take that as script too.
 */
export function startScript(host: Host, script: string, stdio?: StdioOptions): Child {
  const child = new Child(host.shell, stdio);
  child.process.stdin?.write(`{\n${script}\nexit\n}\n`);
  return child;
}

/** A script whose output is read as text. */
export class Script {
  readonly child: Child;
  #stdout = '';
  #over = false;
  #onOutput: () => void = ignore;

  constructor(host: Host, script: string) {
    this.child = startScript(host, `echo ${STARTED}${script}`);
    const decoder = new StringDecoder();
    this.child.process.stdout?.on('data', (bytes: Buffer) => {
      if (this.#stdout.length > MAX_STDOUT_CHARS) this.child.kill();
      else this.#stdout += decoder.write(bytes);
      this.#onOutput();
    });
    void this.child.ended.then(() => {
      this.#over = true;
      this.#onOutput();
    });
  }

  /** Whether the host was reached at all. */
  get started(): boolean {
    return this.#stdout.includes(STARTED);
  }

  get stdout(): string {
    return this.started ? this.#stdout.slice(this.#stdout.indexOf(STARTED) + STARTED.length) : '';
  }

  /** Takes what it prints before `marker`. Fails, and ends the script, if that does not come in time. */
  async readUntil(marker: string, timeoutMs: number): Promise<string> {
    const printed = new Promise<void>((resolve) => {
      this.#onOutput = () => {
        if (this.#over || this.stdout.includes(marker)) resolve();
      };
      this.#onOutput();
    });
    await settlesWithin(printed, timeoutMs);

    const { stdout } = this;
    const end = stdout.indexOf(marker);
    if (end < 0) {
      this.child.kill();
      throw new PanewireError(
        'CONNECT_FAILED',
        this.child.stderr.trim() || `No answer within ${timeoutMs} ms.`,
      );
    }
    this.#stdout = STARTED + stdout.slice(end + marker.length);
    return stdout.slice(0, end);
  }
}
