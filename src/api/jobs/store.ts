import { PanewireError } from '../../common/errors.ts';
import { compareIds } from '../../common/ids.ts';
import { STATE_PATH_WORD } from '../../common/state-path.ts';
import { quoteShell } from '../../common/words.ts';
import type { RunScript } from '../../control/connection/channel.ts';
import { localHost } from '../../control/server/hosts.ts';
import { SideShell } from '../../control/server/side-shell.ts';
import type { Engine } from '../engine/engine.ts';
import type { PaneDriver } from '../engine/pane-driver.ts';
import { filesOf, type HostFiles, localFiles } from '../host/host-files.ts';
import { stateDirectory } from '../host/state-directory.ts';
import { type JobRecord, readRecord } from './record.ts';
import { readRecordsScript, SCRIPT_NAME } from './script.ts';

export const JOB_ID = /^j[0-9a-f]{8}$/;

/** Where a tmux server keeps its jobs, and how to reach them. */
interface JobPlace {
  readonly socketPath: string;
  /** The state folder on that server's machine. */
  readonly home: string;
  readonly run: RunScript;
  readonly files: HostFiles;
  readonly warn: (message: string, error: PanewireError) => void;
  /** The connection to the server, if there is one. */
  readonly engine?: Engine;
}

/** The folders of jobs, on tmux's machine. */
export class JobStore {
  readonly socketPath: string;
  readonly engine: Engine | undefined;
  readonly files: HostFiles;
  readonly #run: RunScript;
  readonly #warn: JobPlace['warn'];
  readonly #root: string;

  static async open(engine: Engine): Promise<JobStore> {
    const { server } = engine;
    if (!server) {
      const message = 'Jobs keep files beside tmux, which a transport cannot reach. Connect with ssh or via.';
      throw new PanewireError('INVALID_ARGUMENT', message);
    }
    const run: RunScript = (script) => server.shell.run(script);
    const home = server.host.remote
      ? await run(`home=${STATE_PATH_WORD}; [ -z "\${home##/*}" ] || home=$PWD/$home; printf %s "$home"`)
      : stateDirectory();
    const warn = engine.warn.bind(engine);
    return new JobStore({ socketPath: server.socketPath, home, run, files: filesOf(server), warn, engine });
  }

  /** The jobs of a server on this machine, with no connection to it. */
  static unconnected(socketPath: string, warn: JobPlace['warn']): JobStore {
    return new JobStore({ socketPath, home: stateDirectory(), run: runLocally, files: localFiles, warn });
  }

  private constructor({ socketPath, home, run, files, warn, engine }: JobPlace) {
    this.socketPath = socketPath;
    this.engine = engine;
    this.files = files;
    this.#run = run;
    this.#warn = warn;
    this.#root = `${home}/jobs`;
  }

  folderOf(id: string): string {
    return `${this.#root}/${id}`;
  }

  scriptOf(id: string): string {
    return `${this.folderOf(id)}/${SCRIPT_NAME}`;
  }

  /** The job's pane, unless that has closed or its id now means another. */
  paneOf({ paneId, pid }: JobRecord): PaneDriver | undefined {
    const pane = this.engine?.pane(paneId);
    return pane?.state.pid === pid && !pane.gone && !pane.exit ? pane : undefined;
  }

  async create(id: string, script: string): Promise<void> {
    await this.#change(
      `write the job's files in ${this.#root}`,
      `umask 077; mkdir -p ${quoteShell(this.#root)} && mkdir ${quoteShell(this.folderOf(id))} &&
printf '%s\\n' ${quoteShell(script)} >${quoteShell(this.scriptOf(id))}`,
    );
  }

  async remove(ids: readonly string[]): Promise<void> {
    if (ids.length === 0) return;
    const script = `cd ${quoteShell(this.#root)} && printf '%s\\n' ${ids.join(' ')} | xargs rm -rf`;
    await this.#change(`remove jobs from ${this.#root}`, script);
  }

  /** Begins to cancel a job. The script runs in the background, so its KILL comes even if this process ends. */
  async stop(id: string): Promise<void> {
    const stop = `/bin/sh ${quoteShell(this.scriptOf(id))} stop cancelled`;
    await this.#run(`trap '' HUP; ${stop} >/dev/null &`);
  }

  async read(id: string): Promise<JobRecord | undefined> {
    const [found] = await this.#read(id);
    if (found instanceof PanewireError) throw found;
    return found;
  }

  /** The jobs of every server, oldest first. One that cannot be read becomes a warning. */
  async readAll(): Promise<JobRecord[]> {
    const records: JobRecord[] = [];
    for (const found of await this.#read('j*')) {
      if (found instanceof PanewireError) this.#warn(found.message, found);
      else records.push(found);
    }
    // Some systems record whole seconds. Within one, the older job has the older pane.
    return records.sort((a, b) => a.startedAt - b.startedAt || compareIds(a.paneId, b.paneId));
  }

  /** Those of these sockets that no longer exist. */
  async missingSockets(paths: readonly string[]): Promise<Set<string>> {
    const tests = paths.map((path) => `[ -e ${quoteShell(path)} ]; printf $?`);
    const answers = await this.#run(tests.join('\n'));
    return new Set(paths.filter((_, index) => answers[index] === '1'));
  }

  async #read(pattern: string): Promise<(JobRecord | PanewireError)[]> {
    const listing = await this.#run(readRecordsScript(this.#root, pattern));
    return listing.split('\n').flatMap((line) => {
      const [, id = '', left = '', text = ''] = /^(\S+) (\S+) (.*)$/s.exec(line) ?? [];
      if (!JOB_ID.test(id)) return [];
      const record = readRecord(text, `${this.folderOf(id)}/job.json`);
      if (record instanceof PanewireError) return record;
      // The folder's name goes into paths and scripts; what the file says does not.
      return { ...record, id, state: this.#isLost(record, left) ? 'lost' : record.state };
    });
  }

  /** A logger that is left alone is about to write the last record, unless a respawn has kept its pipe open. */
  #isLost({ state, paneId, pid, socketPath }: JobRecord, left: string): boolean {
    if (state !== 'running' || left === 'pane') return false;
    const pane = socketPath === this.socketPath ? this.engine?.pane(paneId) : undefined;
    return left === 'none' || (pane !== undefined && (pane.state.pid !== pid || pane.state.dead));
  }

  async #change(action: string, script: string): Promise<void> {
    const said = await this.#run(`{ ${script}\n} 2>&1 && printf ok`);
    if (!said.endsWith('ok'))
      throw new PanewireError('COMMAND_FAILED', `Could not ${action}: ${said.trim()}`);
  }
}

async function runLocally(script: string): Promise<string> {
  const shell = new SideShell(localHost);
  try {
    return await shell.run(script);
  } finally {
    await shell.close();
  }
}
