import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';

/** Leaves room for the time within the 255 bytes of a file name. */
const LONGEST_NAME = 48;

/** A folder that did not exist before, such as `2026-03-01T09-30-00Z-login`. */
export async function newFolder(parent: string, name: string, time: Date): Promise<string> {
  const stamp = time.toISOString().replace(/\.\d+/, '').replaceAll(':', '-');
  const words = name.match(/[\p{L}\p{N}_]+/gu) ?? [];
  const base = join(parent, [...[stamp, ...words].join('-')].slice(0, stamp.length + LONGEST_NAME).join(''));
  await mkdir(parent, { recursive: true, mode: 0o700 });
  for (let count = 1; ; count++) {
    const folder = count === 1 ? base : `${base}-${count}`;
    try {
      await mkdir(folder, { mode: 0o700 });
      return folder;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
}
