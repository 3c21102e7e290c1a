import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';

/** `PANEWIRE_HOME`, or else `panewire` in the XDG state folder. It may not exist yet. */
export function statePath(): string {
  const { PANEWIRE_HOME, XDG_STATE_HOME = '' } = process.env;
  const states = isAbsolute(XDG_STATE_HOME) ? XDG_STATE_HOME : join(homedir(), '.local', 'state');
  return resolve(PANEWIRE_HOME || join(states, 'panewire'));
}

/** The same choice, as a word for `sh` on another machine. */
export const STATE_PATH_WORD = '"${PANEWIRE_HOME:-${XDG_STATE_HOME:-$HOME/.local/state}/panewire}"';
