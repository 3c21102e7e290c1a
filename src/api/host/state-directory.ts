import { chmodSync, mkdirSync, statSync } from 'node:fs';
import { messageOf, PanewireError } from '../../common/errors.ts';
import { statePath } from '../../common/state-path.ts';

/** `PANEWIRE_HOME`, or else `panewire` in the XDG state folder. It is made if missing, for its owner only. */
export function stateDirectory(): string {
  const path = statePath();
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
