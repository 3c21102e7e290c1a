import { open, readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { ignore } from '../../common/timing.ts';
import { quoteShell } from '../../common/words.ts';
import type { Server } from '../../control/server/server.ts';

/** Reads files on tmux's machine. A file that is missing, as it may be at any moment, reads as empty. */
export interface HostFiles {
  /** The size of each file in a folder, by name. */
  sizes(folder: string): Promise<Map<string, number>>;
  read(path: string, start: number, length: number): Promise<Buffer>;
}

export function filesOf(server: Server): HostFiles {
  return server.host.remote ? remoteFiles(server) : localFiles;
}

export const localFiles: HostFiles = {
  async sizes(folder) {
    const sizes = new Map<string, number>();
    for (const name of await readdir(folder).catch(() => [])) {
      const found = await stat(join(folder, name)).catch(ignore);
      if (found) sizes.set(name, found.size);
    }
    return sizes;
  },

  async read(path, start, length) {
    const file = await open(path).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOENT') throw error;
    });
    if (!file) return Buffer.alloc(0);
    try {
      const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, start);
      return buffer.subarray(0, bytesRead);
    } finally {
      await file.close();
    }
  },
};

/** Small enough for a slow link to carry within a script's time limit. */
const REMOTE_BLOCK = 512 * 1024;

/** POSIX has `od`, but `base64` is nearly everywhere and many times faster. */
const ENCODE = 'if command -v base64 >/dev/null; then printf b; base64; else printf x; od -An -v -tx1; fi';

function remoteFiles({ shell }: Server): HostFiles {
  async function readBlock(path: string, start: number, length: number): Promise<Buffer> {
    const slice = `tail -c +${start + 1} ${quoteShell(path)} | ${first(length)}`;
    const text = await shell.run(`${slice} | { ${ENCODE}; }`);
    const bytes = Buffer.from(text.slice(1).replace(/\s+/g, ''), text[0] === 'b' ? 'base64' : 'hex');
    return bytes.subarray(0, length);
  }

  return {
    async sizes(folder) {
      const listing = await shell.run(`cd ${quoteShell(folder)} && wc -c -- *`);
      const rows = listing.matchAll(/^ *(\d+) (.+)$/gm);
      return new Map([...rows].map(([, size, name = '']) => [name, Number(size)]));
    },

    async read(path, start, length) {
      const blocks: Buffer[] = [];
      for (let done = 0; done < length; done += REMOTE_BLOCK)
        blocks.push(await readBlock(path, start + done, Math.min(REMOTE_BLOCK, length - done)));
      return Buffer.concat(blocks);
    },
  };
}

/** A filter for the first `length` bytes. POSIX has no `head -c`. The first `dd` evens out the pipe's short reads, which the second would count as whole blocks. */
function first(length: number): string {
  return `{ head -c ${length} || dd obs=512 | dd bs=512 count=${Math.ceil(length / 512)}; }`;
}
