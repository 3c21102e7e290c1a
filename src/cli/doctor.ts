// `panewire doctor` runs in the caller's own process, because the service may be what is broken, and it starts nothing.

import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { statePath } from '../common/state-path.ts';
import { VERSION } from '../common/version.ts';
import { unaliased } from '../control/protocol/command-names.ts';
import { connect, type Pane, stateDirectory, type Tmux } from '../index.ts';
import { ServiceClient } from '../service/process/client.ts';
import { makeFolder } from '../service/process/disk.ts';
import { limitsOf, restrictions } from '../service/process/limits.ts';
import { type Address, connectOptionsOf, isRemote } from '../service/rpc/address.ts';
import { Failure } from '../service/rpc/protocol.ts';
import { isNoServer } from '../service/state/lazy-tmux.ts';
import { loadRules, rulesPath } from '../service/state/rules-file.ts';

export interface Check {
  name: string;
  status: 'ok' | 'warn' | 'fail';
  detail: string;
}

type Finding = [status: Check['status'], detail: string];

const WITHOUT_KERNEL = 'so a silent command may be taken for a finished one';

export async function examine(address: Address): Promise<Check[]> {
  return [
    await check('panewire', () => ['ok', `${VERSION} on Node ${process.versions.node}`]),
    ...(await checkTmux(address)),
    await check('state', state),
    await check('temporary', () => writable(tmpdir(), 'suspending and restoring')),
    await check('service', () => service(address)),
    await check('rules', () => [
      'ok',
      rulesPath() ? `${loadRules().length} from ${rulesPath()}` : 'built-in only',
    ]),
  ];
}

async function check(name: string, examineOne: () => Finding | Promise<Finding>): Promise<Check> {
  try {
    const [status, detail] = await examineOne();
    return { name, status, detail };
  } catch (error) {
    return { name, status: 'fail', detail: Failure.from(error).message };
  }
}

async function checkTmux({ target, server }: Address): Promise<Check[]> {
  let live: Tmux | undefined;
  try {
    live = await connect({ ...connectOptionsOf(target), readOnly: true, reconnect: false });
  } catch (error) {
    const { code, message } = Failure.from(error);
    if (!isNoServer(error))
      return [{ name: code === 'CONNECT_FAILED' ? 'socket' : 'tmux', status: 'fail', detail: message }];
  }
  try {
    await live?.watch({ shallow: true });
    const contents = live ? `panes: ${live.panes.length}` : 'no server yet; new and run start one';
    return [
      await check('tmux', () => [
        'ok',
        live?.version ?? (isRemote(target) ? 'found' : clientVersion(target.tmux)),
      ]),
      await check('socket', () => ['ok', `${live?.socketPath ?? server} (${contents})`]),
      await check('kernel', () => (isRemote(target) ? remoteKernel(live?.panes) : kernel(live?.panes))),
      ...(live && !isRemote(target) ? [await check('limits', () => serverLimits(live))] : []),
      await check('evidence', () => ['ok', evidence(live?.panes ?? [])]),
    ];
  } finally {
    await live?.close();
  }
}

const DISK_TROUBLES: Record<string, string> = {
  ENOSPC: 'its disk is full',
  EDQUOT: 'your quota on its disk is used up',
  EROFS: 'its disk is read-only',
  EACCES: 'you may not write there',
};

function state(): Finding {
  const finding = writable(statePath(), 'jobs, suspending and the command log');
  return finding[0] === 'ok' ? ['ok', stateDirectory()] : finding;
}

/** Only a write of real data shows whether a folder takes any. */
function writable(folder: string, neededFor: string): Finding {
  const file = join(folder, `.panewire-doctor-${process.pid}`);
  try {
    makeFolder(folder);
    try {
      writeFileSync(file, Buffer.alloc(4096), { mode: 0o600, flag: 'wx' });
    } finally {
      rmSync(file, { force: true });
    }
    return ['ok', folder];
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (!DISK_TROUBLES[code]) throw error;
    return ['fail', `${folder}: ${DISK_TROUBLES[code]} (${code}), so ${neededFor} cannot work`];
  }
}

/** Every pane inherits these from the server, which has them from whoever started it. */
async function serverLimits(tmux: Tmux): Promise<Finding> {
  const [pid] = await tmux.command(unaliased('display-message'), '-p', '#{pid}');
  const inherited = restrictions(limitsOf(Number(pid)), limitsOf());
  if (inherited.length === 0) return ['ok', 'new panes are no more limited than this process'];
  return [
    'warn',
    `tmux's server was started with ${inherited.join(' and ')}; its panes inherit that until it ends`,
  ];
}

function clientVersion(path: string | undefined): string {
  return execFileSync(path || process.env.PANEWIRE_TMUX || 'tmux', ['-V'], { encoding: 'utf8' }).replace(
    /^tmux |\n/g,
    '',
  );
}

/** Whether /proc tells us about a pane's process. Without a pane, our parent stands in: it is no child of ours either. */
function kernel(panes: Pane[] = []): Finding {
  if (process.platform !== 'linux' || !['x64', 'arm64'].includes(process.arch))
    return [
      'warn',
      `${process.platform} on ${process.arch} does not say what a program waits for, ${WITHOUT_KERNEL}`,
    ];
  const pid = panes.find(({ activity }) => activity.state !== 'exited')?.pid ?? (process.ppid || process.pid);
  try {
    readFileSync(`/proc/${pid}/syscall`);
    return ['ok', 'says whether a program is reading its terminal'];
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return [
      'warn',
      `will not say what a program waits for (${code}; see kernel.yama.ptrace_scope), ${WITHOUT_KERNEL}`,
    ];
  }
}

function remoteKernel(panes: Pane[] = []): Finding {
  if (panes.some(({ activity }) => activity.evidence === 'process'))
    return ['ok', 'answers through the connection'];
  return ['warn', 'has decided no state on that host so far'];
}

function evidence(panes: Pane[]): string {
  const counts = new Map<string, number>();
  for (const { activity } of panes) counts.set(activity.evidence, (counts.get(activity.evidence) ?? 0) + 1);
  const now = [...counts].map(([kind, count]) => `${kind} ${count}`).join(', ');
  return `exit, marks, rules and output are always read${now && `; panes now decided by: ${now}`}`;
}

async function service(address: Address): Promise<Finding> {
  const client = await ServiceClient.find(address);
  client?.close();
  if (!client) return ['ok', 'not running; it starts on demand'];
  const { version, pid } = client.status;
  return [version === VERSION ? 'ok' : 'warn', `${version}, pid ${pid}, on ${client.socketPath}`];
}
