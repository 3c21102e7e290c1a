// Temporary files on tmux's machine, which may not be this one. Their content goes on the standard input of
// a shell there, so it is on no screen, in no process's arguments and in none of tmux's logs.

import { randomBytes } from 'node:crypto';
import { messageOf, PanewireError } from '../../common/errors.ts';
import { readScript } from '../../common/script-file.ts';
import { quotePosix } from '../../common/words.ts';
import { Script } from '../../control/server/script.ts';
import type { Server } from '../../control/server/server.ts';

const HOLD_SCRATCH = new URL('./hold-scratch.sh', import.meta.url);
const START_TIMEOUT_MS = 30_000;
/** Small enough for a slow link to carry within a script's time limit. */
const CHUNK = /.{1,200000}/gsu;

export interface Scratch {
  /** Gives the file's path. */
  write(name: string, text: string): Promise<string>;
  read(name: string): Promise<string>;
}

/** A new private folder, for as long as `use` takes. */
export async function withScratch<T>(server: Server, use: (scratch: Scratch) => Promise<T>): Promise<T> {
  const name = `panewire-${randomBytes(8).toString('hex')}`;
  const holder = new Script(server.host, `set -- ${name}\n${readScript(HOLD_SCRATCH)}`);
  try {
    const parent = await holder.readUntil(`${name}\n`, START_TIMEOUT_MS).catch((cause) => {
      throw cannotWrite(messageOf(cause));
    });
    return await use(filesIn(server, parent + name));
  } finally {
    await holder.child.finish();
  }
}

function filesIn({ shell }: Server, folder: string): Scratch {
  return {
    async write(name, text) {
      const path = `${folder}/${name}`;
      for (const chunk of text.match(CHUNK) ?? ['']) {
        const said = await shell.run(
          `{ printf %s ${quotePosix(chunk)} >>${quotePosix(path)} && printf ok; } 2>&1`,
        );
        if (said !== 'ok') throw cannotWrite(`is the disk of ${folder} full?`);
      }
      return path;
    },
    read: (name) => shell.run(`cat ${quotePosix(`${folder}/${name}`)}`),
  };
}

function cannotWrite(why: string): PanewireError {
  return new PanewireError('COMMAND_FAILED', `Cannot write a temporary file on tmux's machine: ${why}`);
}
