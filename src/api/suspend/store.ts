import { createHash } from 'node:crypto';
import { mkdir, open, readdir, readFile, rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { PanewireError } from '../../common/errors.ts';
import { statePath } from '../../common/state-path.ts';
import { ignore } from '../../common/timing.ts';
import { stateDirectory } from '../host/state-directory.ts';

export const FORMAT_VERSION = 1;

/** A suspend that has not finished this long after it saved the shell was cut short. */
export const LONGEST_SUSPEND_MS = 60_000;

/** The content of `KEY.json`. The scrollback is in a file beside it, so that listing stays cheap. */
export interface SavedShell {
  readonly version: number;
  readonly key: string;
  /** The server's pid and start time. Pane and window ids mean nothing once tmux has restarted. */
  readonly serverRun: string;
  /** The pane's id, then the ids and keys of its earlier suspensions. */
  readonly aliases: readonly [string, ...string[]];
  readonly windowId: string;
  readonly name?: string;
  readonly session?: string;
  /** Only for a window that was given a size of its own. */
  readonly size?: { readonly cols: number; readonly rows: number };
  readonly suspendedAt: number;
  readonly argv: readonly [string, ...string[]];
  readonly cwd: string;
  readonly variables: Readonly<Record<string, string>>;
  /** In octal. This and `options` are missing from what release 0.1.0 saved. */
  readonly umask?: string;
  /** The pane's `@panewire-…` options. */
  readonly options?: Readonly<Record<string, string>>;
}

const isText = (value: unknown): value is string => typeof value === 'string';
const isWords = (value: unknown): boolean => Array.isArray(value) && value.length > 0 && value.every(isText);
const isMap = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isTextMap = (value: unknown): boolean => isMap(value) && Object.values(value).every(isText);
const isSize = (value: unknown): boolean => Number.isInteger(value) && Number(value) > 0;

const CHECKS: Record<keyof SavedShell, (value: unknown) => boolean> = {
  version: (value) => value === FORMAT_VERSION,
  key: (value) => isText(value) && /^s[0-9a-f]{8}$/.test(value),
  serverRun: isText,
  aliases: isWords,
  windowId: isText,
  name: (value) => value === undefined || isText(value),
  session: (value) => value === undefined || isText(value),
  size: (value) => value === undefined || (isMap(value) && isSize(value.cols) && isSize(value.rows)),
  suspendedAt: Number.isFinite,
  argv: isWords,
  cwd: isText,
  variables: isTextMap,
  umask: (value) => value === undefined || (isText(value) && /^[0-7]+$/.test(value)),
  options: (value) => value === undefined || isTextMap(value),
};

/** The suspended shells of one socket, across restarts of its server. */
export class SuspensionStore {
  readonly #folder: string;

  constructor(socket: string) {
    const name = createHash('sha256').update(socket).digest('hex').slice(0, 16);
    this.#folder = join(statePath(), 'suspended', name);
  }

  /** Oldest first. */
  async list(onProblem: (error: PanewireError) => void): Promise<SavedShell[]> {
    const saved: SavedShell[] = [];
    for (const name of await readdir(this.#folder).catch(() => [])) {
      const path = join(this.#folder, name);
      if (name.endsWith('.new')) await removeIfAbandoned(path).catch(ignore);
      if (!name.endsWith('.json')) continue;
      const text = await readFile(path, 'utf8').catch(ignore);
      const found = text === undefined ? undefined : parse(text, path);
      if (found instanceof PanewireError) onProblem(found);
      else if (found) saved.push(found);
    }
    return saved.sort((a, b) => a.suspendedAt - b.suspendedAt);
  }

  /** The record is written last, so a record never lacks its scrollback. */
  async save(shell: SavedShell, scrollback: string): Promise<void> {
    try {
      stateDirectory();
      await mkdir(this.#folder, { recursive: true, mode: 0o700 });
      await writeAtomically(this.#path(shell, 'txt'), scrollback);
      await writeAtomically(this.#path(shell, 'json'), `${JSON.stringify(shell, null, 2)}\n`);
    } catch (cause) {
      await this.remove(shell).catch(ignore);
      const message = `Cannot save the shell in ${this.#folder}, so it stays open: ${(cause as Error).message}`;
      throw new PanewireError('COMMAND_FAILED', message, { cause });
    }
  }

  /** Empty if someone has deleted the file, which must not cost them the shell. */
  scrollback(shell: SavedShell): Promise<string> {
    return readFile(this.#path(shell, 'txt'), 'utf8').catch(() => '');
  }

  async remove(shell: SavedShell): Promise<void> {
    for (const extension of ['json', 'json.new', 'txt', 'txt.new'])
      await rm(this.#path(shell, extension), { force: true });
  }

  #path({ key }: SavedShell, extension: string): string {
    return join(this.#folder, `${key}.${extension}`);
  }
}

/** A process that was killed while it saved a shell leaves a part of its variables behind. */
async function removeIfAbandoned(path: string): Promise<void> {
  if (Date.now() - (await stat(path)).mtimeMs > LONGEST_SUSPEND_MS) await rm(path);
}

/** No message quotes the file, which holds secrets. */
function parse(text: string, path: string): SavedShell | PanewireError {
  const damaged = (why: string): PanewireError =>
    new PanewireError(
      'COMMAND_FAILED',
      `The suspended shell in ${path} is damaged: ${why}. Delete the file.`,
    );
  let data: Record<string, unknown>;
  try {
    data = Object(JSON.parse(text));
  } catch {
    return damaged('it is not JSON');
  }
  if (typeof data.version === 'number' && data.version > FORMAT_VERSION) {
    const message = `The suspended shell in ${path} has format ${data.version}, and this panewire reads up to ${FORMAT_VERSION}. Upgrade panewire.`;
    return new PanewireError('UNSUPPORTED_VERSION', message);
  }
  const [wrong] = Object.entries(CHECKS).find(([name, check]) => !check(data[name])) ?? [];
  return wrong ? damaged(`"${wrong}" is missing or wrong`) : (data as unknown as SavedShell);
}

/** The file is synced to the disk, because the shell is closed next. */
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
