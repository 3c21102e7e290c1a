import { createHash } from 'node:crypto';
import { mkdir, open, readdir, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { ignore } from '../../common/timing.ts';
import { PanewireError, stateDirectory } from '../../index.ts';

export const FORMAT_VERSION = 1;

const savedShell = z.object({
  version: z.literal(FORMAT_VERSION),
  key: z.string().regex(/^s[0-9a-f]{8}$/),
  /** One run of one server. Pane and window ids mean nothing in another. */
  serverRun: z.string(),
  /** The pane's id, then the ids and keys of its earlier suspensions. */
  aliases: z.tuple([z.string()], z.string()),
  windowId: z.string(),
  name: z.string().optional(),
  session: z.string().optional(),
  /** Only of a window that was given a size of its own. */
  size: z.object({ cols: z.int().positive(), rows: z.int().positive() }).optional(),
  suspendedAt: z.number(),
  argv: z.tuple([z.string()], z.string()),
  cwd: z.string(),
  variables: z.record(z.string(), z.string()),
});

/** The content of `KEY.json`. Its scrollback is beside it, so that listing stays cheap. */
export type SavedShell = z.infer<typeof savedShell>;

/** The suspended shells of one socket, across restarts of its server. */
export class SuspensionStore {
  readonly #folder: string;

  constructor(socket: string) {
    const name = createHash('sha256').update(socket).digest('hex').slice(0, 16);
    this.#folder = join(stateDirectory(), 'suspended', name);
  }

  /** Oldest first. */
  async list(onProblem: (error: PanewireError) => void): Promise<SavedShell[]> {
    const saved: SavedShell[] = [];
    for (const name of await readdir(this.#folder).catch(() => [])) {
      if (!name.endsWith('.json')) continue;
      const path = join(this.#folder, name);
      const text = await readFile(path, 'utf8').catch(ignore);
      const found = text === undefined ? undefined : parse(text, path);
      if (found instanceof PanewireError) onProblem(found);
      else if (found) saved.push(found);
    }
    return saved.sort((a, b) => a.suspendedAt - b.suspendedAt);
  }

  /** The record goes last: once it is there, so is the rest. */
  async save(shell: SavedShell, scrollback: string): Promise<void> {
    try {
      await mkdir(this.#folder, { recursive: true, mode: 0o700 });
      await writeAtomically(this.#path(shell, 'txt'), scrollback);
      await writeAtomically(this.#path(shell, 'json'), `${JSON.stringify(shell, null, 2)}\n`);
    } catch (cause) {
      const message = `Cannot save the shell in ${this.#folder}, so it stays open: ${(cause as Error).message}`;
      throw new PanewireError('COMMAND_FAILED', message, { cause });
    }
  }

  /** Someone may have deleted it, which must not cost them the shell. */
  scrollback(shell: SavedShell): Promise<string> {
    return readFile(this.#path(shell, 'txt'), 'utf8').catch(() => '');
  }

  async remove(shell: SavedShell): Promise<void> {
    await rm(this.#path(shell, 'json'), { force: true });
    await rm(this.#path(shell, 'txt'), { force: true });
  }

  #path({ key }: SavedShell, extension: string): string {
    return join(this.#folder, `${key}.${extension}`);
  }
}

/** No message quotes the file, which holds secrets. */
function parse(text: string, path: string): SavedShell | PanewireError {
  const damaged = (why: string): PanewireError =>
    new PanewireError(
      'COMMAND_FAILED',
      `The suspended shell in ${path} is damaged: ${why}. Delete the file.`,
    );
  let data: { version?: unknown };
  try {
    data = Object(JSON.parse(text));
  } catch {
    return damaged('it is not JSON');
  }
  if (typeof data.version === 'number' && data.version > FORMAT_VERSION) {
    const message = `The suspended shell in ${path} has format ${data.version}, and this panewire reads up to ${FORMAT_VERSION}. Upgrade panewire.`;
    return new PanewireError('UNSUPPORTED_VERSION', message);
  }
  const result = savedShell.safeParse(data);
  return result.data ?? damaged(`"${String(result.error?.issues[0]?.path[0])}" is missing or wrong`);
}

/** Synced, because the shell is closed on the strength of it. */
async function writeAtomically(path: string, text: string): Promise<void> {
  const file = await open(`${path}.new`, 'w', 0o600);
  try {
    await file.writeFile(text);
    await file.sync();
  } finally {
    await file.close();
  }
  await rename(`${path}.new`, path);
}
