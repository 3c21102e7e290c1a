// It runs in the caller's own process, because the service may be what is broken, and it starts nothing.

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { connect, type Pane, stateDirectory } from '../index.ts';
import { type Address, VERSION } from '../service/address.ts';
import { ServiceClient } from '../service/client.ts';
import { isNoServer } from '../service/lazy-tmux.ts';
import { Failure } from '../service/protocol.ts';
import { loadRules, rulesPath } from '../service/rules-file.ts';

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
    await check('state', () => ['ok', stateDirectory()]),
    await check('service', () => service(address)),
    await check('rules', () => [
      'ok',
      rulesPath() ? `${loadRules().length} from ${rulesPath()}` : 'built-in only',
    ]),
  ];
}

async function check(name: string, look: () => Finding | Promise<Finding>): Promise<Check> {
  try {
    const [status, detail] = await look();
    return { name, status, detail };
  } catch (error) {
    return { name, status: 'fail', detail: Failure.from(error).message };
  }
}

async function checkTmux({ target, server }: Address): Promise<Check[]> {
  const tmux = await connect({ ...target, readOnly: true, reconnect: false }).catch((error) =>
    Failure.from(error),
  );
  if (tmux instanceof Failure && !isNoServer(tmux)) {
    const name = tmux.code === 'CONNECT_FAILED' ? 'socket' : 'tmux';
    return [{ name, status: 'fail', detail: tmux.message }];
  }
  const live = tmux instanceof Failure ? undefined : tmux;
  try {
    await live?.watch();
    const contents = live ? `panes: ${live.panes.length}` : 'no server yet; new and run start one';
    return [
      await check('tmux', () => ['ok', live?.version ?? (target.ssh ? 'found' : clientVersion())]),
      await check('socket', () => ['ok', `${live?.socketPath ?? server} (${contents})`]),
      await check('kernel', () => (target.ssh ? remoteKernel(live?.panes) : kernel(live?.panes))),
      await check('evidence', () => ['ok', evidence(live?.panes ?? [])]),
    ];
  } finally {
    await live?.close();
  }
}

function clientVersion(): string {
  return execFileSync(process.env.PANEWIRE_TMUX || 'tmux', ['-V'], { encoding: 'utf8' }).replace(
    /^tmux |\n/g,
    '',
  );
}

/** Panes are no children of ours, so a process that is not one either shows what we may ask. */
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
  return [version === VERSION ? 'ok' : 'warn', `${version}, pid ${pid}, on ${address.socket}`];
}
