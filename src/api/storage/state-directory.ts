import { chmodSync, mkdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { messageOf, PanewireError } from '../../control/errors.ts';

/** The same choice as `stateDirectory`, as a word for `sh` on another machine. */
export const STATE_DIRECTORY_WORD = '"${PANEWIRE_HOME:-${XDG_STATE_HOME:-$HOME/.local/state}/panewire}"';

/** `PANEWIRE_HOME`, or else `panewire` in the XDG state folder. It is made if missing, for its owner only. */
export function stateDirectory(): string {
  const { PANEWIRE_HOME, XDG_STATE_HOME = '' } = process.env;
  const states = isAbsolute(XDG_STATE_HOME) ? XDG_STATE_HOME : join(homedir(), '.local', 'state');
  const path = resolve(PANEWIRE_HOME || join(states, 'panewire'));
  try {
    mkdirSync(path, { recursive: true, mode: 0o700 });
    keepPrivate(path);
    return path;
  } catch (cause) {
    const message = `Cannot keep state in ${path} (${messageOf(cause)}). Set PANEWIRE_HOME to a folder of your own.`;
    throw new PanewireError('INVALID_ARGUMENT', message, { cause });
  }
}

const STICKY = 0o1000;

function keepPrivate(path: string): void {
  const { mode, uid } = statSync(path);
  // Closing a folder such as /tmp would lock everyone else out of it.
  if (uid !== process.getuid?.() || mode & STICKY) throw new Error('it is shared, or another user owns it');
  if (mode & 0o077) chmodSync(path, 0o700);
}
