import { closeSync, fstatSync, ftruncateSync, openSync, renameSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { stateDirectory } from '../../index.ts';

/** A command that was run. Input typed into a program is never one, so no answer to a prompt gets here. */
export interface LoggedCommand {
  command: string | readonly string[];
  cwd: string;
  /** Missing for a command that had not ended when its caller stopped waiting. */
  exitCode?: number;
  durationMs: number;
  output: string;
  paneId?: string;
  /** When it began, in milliseconds since the epoch; by default `durationMs` ago. */
  time?: number;
}

const FORMAT_VERSION = 1;

/** Past this, the log becomes `commands.1.jsonl`, in place of the one before. */
const ROTATE_BYTES = 8 * 1024 * 1024;
const OUTPUT_CHARACTERS = 1000;
const COMMAND_CHARACTERS = 16_000;

/** False if `PANEWIRE_COMMAND_LOG` is `0`, `off`, `false` or `no`. */
export function commandLogEnabled(env: NodeJS.ProcessEnv = process.env): boolean {
  return !/^(0|off|false|no)$/i.test(env.PANEWIRE_COMMAND_LOG?.trim() ?? '');
}

/**
 * Adds a line to `commands.jsonl` in the state folder. `enabled` is the caller's choice, which wins over this
 * process's environment. A log that cannot be written must not fail the command, so that gives a warning's text.
 */
export function logCommand(entry: LoggedCommand, enabled = commandLogEnabled()): string | undefined {
  if (!enabled) return undefined;
  try {
    const folder = stateDirectory();
    const path = join(folder, 'commands.jsonl');
    const line = `${JSON.stringify(stored(entry))}\n`;
    const size = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
    if (size + Buffer.byteLength(line) > ROTATE_BYTES) rotate(path, join(folder, 'commands.1.jsonl'));
    append(path, Buffer.from(line));
    return undefined;
  } catch (error) {
    return `The command log could not be written: ${(error as Error).message}`;
  }
}

/** One write to a file opened for appending, so lines from several services never mix. */
function append(path: string, line: Buffer): void {
  const file = openSync(path, 'a', 0o600);
  try {
    const written = writeSync(file, line);
    if (written === line.length) return;
    // Half a line would also spoil the next one.
    ftruncateSync(file, fstatSync(file).size - written);
    throw new Error('no space left on device');
  } finally {
    closeSync(file);
  }
}

function stored({ command, cwd, exitCode, durationMs, output, paneId, time }: LoggedCommand): object {
  const whole = typeof command === 'string' ? command : command.join(' ');
  const commandCut = whole.length > COMMAND_CHARACTERS;
  return {
    version: FORMAT_VERSION,
    time: new Date(time ?? Date.now() - durationMs).toISOString(),
    command: commandCut ? startOf(whole, COMMAND_CHARACTERS) : command,
    cwd,
    paneId,
    exitCode: exitCode ?? null,
    durationMs: Math.round(durationMs),
    output: startOf(output, OUTPUT_CHARACTERS),
    truncated: commandCut || output.length > OUTPUT_CHARACTERS,
  };
}

/** Never half of a character. */
function startOf(text: string, length: number): string {
  return text.slice(0, length).replace(/[\ud800-\udbff]$/, '');
}

function rotate(path: string, older: string): void {
  try {
    renameSync(path, older);
  } catch (error) {
    // Another service has just done it.
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
  }
}
