import { STATE_PATH_WORD } from '../../common/state-path.ts';
import { quoteShell } from '../../common/words.ts';
import { PanewireError } from '../../control/errors.ts';
import type { Server } from '../../control/server.ts';
import type { Engine } from '../engine.ts';
import type { PaneDriver } from '../pane-driver.ts';
import { filesOf, type HostFiles } from '../storage/host-files.ts';
import { stateDirectory } from '../storage/state-directory.ts';
import { type JobRecord, readRecord } from './record.ts';
import { ALIVE, SCRIPT_NAME } from './script.ts';

export const JOB_ID = /^j[0-9a-f]{8}$/;

// One line a job: its id, which of its processes are left, and its record. The keeper may finish while we
// look, so the record is read again afterwards. Only running jobs cost a process.
const READ = String.raw`${ALIVE}
load() { record=; while IFS= read -r line || [ "$line" ]; do record=$record$line; done <"$id/job.json"; }
number() { value=${'${record##*\\"$1\\":}'}; value=${'${value%%[!0-9]*}'}; }
for id do
  [ -f "$id/job.json" ] || continue
  load; left=none
  case $record in *'"state":"running"'*)
    if number pid; pw_alive "$value" "$id"; then left=pane
    elif number keeperPid; pw_alive "$value" "$id"; then left=keeper; [ -e "$id/status" ] && left=pane
    fi
    load
  esac
  printf '%s %s %s\n' "$id" $left "$record"
done`;

/** The folders of jobs, on tmux's machine. */
export class JobStore {
  readonly engine: Engine;
  readonly files: HostFiles;
  readonly server: Server;
  readonly #root: string;

  static async open(engine: Engine): Promise<JobStore> {
    const { server } = engine.link;
    if (!server) {
      const message = 'Jobs keep files beside tmux, which a transport cannot reach. Connect with ssh or via.';
      throw new PanewireError('INVALID_ARGUMENT', message);
    }
    const home = server.host.remote
      ? await server.shell.run(
          `home=${STATE_PATH_WORD}; [ -z "\${home##/*}" ] || home=$PWD/$home; printf %s "$home"`,
        )
      : stateDirectory();
    return new JobStore(engine, server, `${home}/jobs`);
  }

  private constructor(engine: Engine, server: Server, root: string) {
    this.engine = engine;
    this.server = server;
    this.files = filesOf(server);
    this.#root = root;
  }

  folderOf(id: string): string {
    return `${this.#root}/${id}`;
  }

  scriptOf(id: string): string {
    return `${this.folderOf(id)}/${SCRIPT_NAME}`;
  }

  /** The job's pane, unless that has closed or its id now means another. */
  paneOf({ paneId, pid }: JobRecord): PaneDriver | undefined {
    const pane = this.engine.handles.panes.get(paneId);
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

  /** It goes on by itself, so that the KILL comes even if we do not stay. */
  async stop(id: string): Promise<void> {
    const stop = `/bin/sh ${quoteShell(this.scriptOf(id))} stop cancelled`;
    await this.server.shell.run(`trap '' HUP; ${stop} >/dev/null &`);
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
      if (found instanceof PanewireError) this.engine.warn(found.message, found);
      else records.push(found);
    }
    return records.sort((a, b) => a.startedAt - b.startedAt);
  }

  /** Those of these sockets that no longer exist. */
  async missingSockets(paths: readonly string[]): Promise<Set<string>> {
    const tests = paths.map((path) => `[ -e ${quoteShell(path)} ]; printf $?`);
    const answers = await this.server.shell.run(tests.join('\n'));
    return new Set(paths.filter((_, index) => answers[index] === '1'));
  }

  async #read(pattern: string): Promise<(JobRecord | PanewireError)[]> {
    const listing = await this.server.shell.run(
      `cd ${quoteShell(this.#root)} || exit; set -- ${pattern}\n${READ}`,
    );
    return listing.split('\n').flatMap((line) => {
      const [, id = '', left = '', text = ''] = /^(\S+) (\S+) (.*)$/s.exec(line) ?? [];
      if (!JOB_ID.test(id)) return [];
      const record = readRecord(text, `${this.folderOf(id)}/job.json`);
      if (record instanceof PanewireError) return record;
      // The folder's name goes into paths and scripts; what the file says does not.
      return { ...record, id, state: this.#isLost(record, left) ? 'lost' : record.state };
    });
  }

  /** A keeper left alone is about to write the last record, unless a respawn has kept its pipe open. */
  #isLost({ state, paneId, pid, socketPath }: JobRecord, left: string): boolean {
    if (state !== 'running' || left === 'pane') return false;
    const pane = socketPath === this.server.socketPath ? this.engine.handles.panes.get(paneId) : undefined;
    return left === 'none' || (pane !== undefined && (pane.state.pid !== pid || pane.state.dead));
  }

  async #change(action: string, script: string): Promise<void> {
    const said = await this.server.shell.run(`{ ${script}\n} 2>&1 && printf ok`);
    if (!said.endsWith('ok'))
      throw new PanewireError('COMMAND_FAILED', `Could not ${action}: ${said.trim()}`);
  }
}
