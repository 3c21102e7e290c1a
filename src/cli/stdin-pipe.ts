// `run --stdin`. The command keeps its terminal for output and questions, and reads a named pipe on its own
// machine, which a small script fills from this process's standard input. No byte passes through tmux or a file.

import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { readScript } from '../common/script-file.ts';
import { ignore } from '../common/timing.ts';
import { cleanCommand } from '../common/words.ts';
import type { Target } from '../service/rpc/address.ts';
import { Failure } from '../service/rpc/protocol.ts';
import { onHostOf } from './far-side.ts';

const FILL = readScript(new URL('./stdin-pipe.sh', import.meta.url));
/** Opening the pipe lets the script go on to tidy up, where no command has opened it. */
const RELEASE = 'if [ -p "$0" ]; then : <>"$0"; fi';

/** Calls `run` with a shell line that gives `command` this process's standard input. */
export async function withStdin<T>(
  target: Target,
  command: string | string[],
  run: (line: string) => Promise<T>,
): Promise<T> {
  const [file, ...args] = onHostOf(target, ['sh', '-c', FILL]);
  const filler = spawn(file, args, { stdio: ['inherit', 'pipe', 'pipe'] });
  const failed = Promise.all([text(filler.stderr), once(filler, 'close')]).then(
    ([said]) => said.trim(),
    (error: Error) => error.message,
  );
  const pipe = await pathFrom(filler.stdout);
  if (!pipe) throw new Failure('COMMAND_FAILED', `Could not make a pipe for --stdin: ${await failed}`);

  const words = typeof command === 'string' ? ['eval', quote(cleanCommand(command))] : command.map(quote);
  try {
    return await run(`${words.join(' ')} < ${quote(pipe)}`);
  } catch (error) {
    const [shell, ...rest] = onHostOf(target, ['sh', '-c', RELEASE, pipe]);
    await promisify(execFile)(shell, rest).catch(ignore);
    throw error;
  } finally {
    filler.kill();
  }
}

/** A login on another machine may print lines of its own first. */
async function pathFrom(output: NodeJS.ReadableStream): Promise<string | undefined> {
  for await (const line of createInterface(output))
    if (/\/panewire-stdin\.\w+\/pipe$/.test(line)) return line;
  return undefined;
}

/** One word for a POSIX shell and for fish alike. They differ on a backslash inside quotes, so it stands outside. */
function quote(word: string): string {
  return `'${word.replace(/['\\]/g, "'\\$&'")}'`;
}
