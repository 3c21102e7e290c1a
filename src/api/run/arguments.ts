import { PanewireError } from '../../common/errors.ts';
import { assertDuration } from '../waits/wait.ts';
import type { Command, RunOptions } from './types.ts';

/** Far above any script that is written by hand or by a model; longer ones belong in a file. */
const LONGEST_COMMAND_BYTES = 1024 * 1024;

/** Less leaves no room for a head, a tail and the line between them. */
const SMALLEST_MAX_OUTPUT = 64;

/** What `run` and `exec` both take, beside a wait's options. */
export const RUN_OPTION_NAMES = ['onStart', 'onOutput', 'colors', 'maxOutput'];

export function assertCommand(command: Command): void {
  const words: readonly unknown[] = Array.isArray(command) ? command : [command];
  if (words.length === 0 || !words.every((word) => typeof word === 'string'))
    throw new PanewireError('INVALID_ARGUMENT', 'A command is a string, or an array of one or more strings.');
  const text = words.join(' ');
  if (text.includes('\0'))
    throw new PanewireError('INVALID_ARGUMENT', 'A command cannot hold a NUL character.');
  const size = Buffer.byteLength(text);
  if (size > LONGEST_COMMAND_BYTES) {
    const message = `The command is ${size} bytes long, and the limit is ${LONGEST_COMMAND_BYTES}. Put it in a file.`;
    throw new PanewireError('LIMIT', message);
  }
}

export function assertRunOptions({ timeout, maxOutput, onTyped, onStart, onOutput }: RunOptions): void {
  if (timeout !== undefined) assertDuration('timeout', timeout);
  for (const [name, callback] of Object.entries({ onTyped, onStart, onOutput })) {
    if (callback !== undefined && typeof callback !== 'function')
      throw new PanewireError('INVALID_ARGUMENT', `${name} must be a function, not ${String(callback)}.`);
  }
  if (maxOutput === undefined || (typeof maxOutput === 'number' && maxOutput >= SMALLEST_MAX_OUTPUT)) return;
  const message = `maxOutput must be ${SMALLEST_MAX_OUTPUT} or more bytes, not ${String(maxOutput)}.`;
  throw new PanewireError('INVALID_ARGUMENT', message);
}
