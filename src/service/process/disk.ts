import { existsSync, mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { statePath } from '../../common/state-path.ts';
import { assertPrivate } from '../rpc/address.ts';

export function makePrivateFolder(folder: string): void {
  makeFolder(folder);
  assertPrivate(folder);
}

/** With its parents. Node's own `recursive` reports a read-only disk as ENOENT. */
export function makeFolder(folder: string): void {
  if (existsSync(folder)) return;
  makeFolder(dirname(folder));
  try {
    mkdirSync(folder, { mode: 0o700 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
}

/** Whether a write failed because the state folder takes no more, and not because it was badly chosen. */
export function isDiskTrouble(error: unknown): boolean {
  const { code = '' } = error as NodeJS.ErrnoException;
  if (code !== 'EACCES') return ['ENOSPC', 'EDQUOT', 'EROFS'].includes(code);
  return statSync(statePath(), { throwIfNoEntry: false })?.uid === process.getuid?.();
}
