import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, test, vi } from 'vitest';
import { localProbe } from '../../../src/model/activity/probe/local.ts';
import { LocalFiles } from '../../../src/model/activity/probe/local-files.ts';
import { foregroundJob } from '../../../src/model/activity/probe/proc-job.ts';
import { jobsFromPs, PS_COMMAND } from '../../../src/model/activity/probe/ps.ts';
import { remoteProbe } from '../../../src/model/activity/probe/remote.ts';
import { threadWait } from '../../../src/model/activity/probe/thread-wait.ts';
import { startServer } from '../../support/server.ts';

const runWith = (shell) => async (script) => (await promisify(execFile)(shell, ['-c', script])).stdout;
const run = runWith('sh');

function open(server, command) {
  const [pid, tty] = server
    .run('new-window', '-d', '-P', '-F', '#{pane_pid} #{pane_tty}', `exec ${command}`)
    .split(' ');
  return { pid: Number(pid), tty };
}

/** This machine's /proc, less the files that a stricter kernel would refuse. */
function refusing(refused: RegExp) {
  const files = new LocalFiles();
  const read = files.read.bind(files);
  return Object.assign(files, {
    read: (path) => (refused.test(path) ? undefined : read(path)),
    memory: () => undefined,
  });
}

const firstProcess = (look) => expect.poll(async () => (await look())?.processes[0], { timeout: 50_000 });

const WAITS = [
  ['cat', { name: 'cat', terminal: 'reading', read: { fd: 0 } }, 'reading'],
  ['sleep 600', { args: ['sleep', '600'], terminal: 'none', running: false }, 'none'],
  ['bash --norc', { name: 'bash', terminal: 'listening', timeoutMs: undefined }, 'possibly'],
  ['vim -u NONE', { terminal: 'listening' }, 'possibly'],
  [`node -e 'process.stdin.resume()'`, { terminal: 'listening', sockets: false }, 'listening'],
  [
    `node -e 'net.createServer().listen(0, "127.0.0.1")'`,
    { name: 'node', terminal: 'none', running: false },
    'none',
  ],
  [
    `perl -e 'vec($r, 0, 1) = 1; select($r, undef, undef, 500)'`,
    { terminal: 'listening', timeoutMs: 500_000 },
    'possibly',
  ],
];

describe.runIf(process.platform === 'linux')('on Linux', () => {
  test.each(WAITS)('every probe sees what %s waits for', async (command, expected, underYama) => {
    const target = open(startServer(), command);
    for (const probe of [localProbe(run), remoteProbe(run), remoteProbe(runWith('bash'))])
      await firstProcess(() => probe.foreground(target)).toMatchObject(expected);
    await firstProcess(() => foregroundJob(refusing(/syscall$/), target)).toMatchObject({
      terminal: underYama,
    });
    await firstProcess(() => foregroundJob(refusing(/(syscall|wchan)$/), target)).toMatchObject({
      terminal: 'unknown',
    });
  });

  test('a process on another terminal than the pane’s is not taken for it', async () => {
    const { pid } = open(startServer(), 'cat');
    expect(await localProbe(run).foreground({ pid, tty: '/dev/pts/99999' })).toBeUndefined();
  });
});

test('ps tells who is in front, and no more', async () => {
  const { pid } = open(startServer(), 'sleep 600');
  await firstProcess(async () => jobsFromPs(await run(PS_COMMAND), [pid])[0]).toEqual({
    pid,
    name: 'sleep',
    args: ['sleep', '600'],
    running: false,
    terminal: 'unknown',
  });
});

test('many panes share one script', async () => {
  const server = startServer();
  const targets = Array.from({ length: 20 }, () => open(server, 'cat'));
  await firstProcess(() => localProbe(run).foreground(targets.at(-1))).toMatchObject({ name: 'cat' });
  const counted = vi.fn(run);
  const probe = remoteProbe(counted);
  const jobs = await Promise.all(targets.map(probe.foreground));
  expect(jobs.at(-1)?.group).toBe(targets.at(-1).pid);
  expect(counted).toHaveBeenCalledOnce();
});

test('a far side that fails, or answers nonsense, gives no evidence', async () => {
  const target = { pid: 1, tty: '/dev/pts/0' };
  for (const broken of [() => Promise.reject(new Error('link down')), async () => 'Welcome!\n']) {
    expect(await remoteProbe(broken).foreground(target)).toBeUndefined();
    expect(await remoteProbe(broken).lineMode(target.tty)).toBeUndefined();
  }
});

test('the line mode shows hidden typing', async () => {
  const { tty } = open(startServer(), `sh -c 'stty -echo; cat'`);
  await expect
    .poll(() => localProbe(run).lineMode(tty), { timeout: 50_000 })
    .toEqual({ canonical: true, echo: false });
});

test.each([
  ['63 0x0 0xffff00 0x1 0x0 0x0 0x0 0xff10 0xaa20', 'reading'],
  ['72 0x1 0xffff00 0x0 0x0 0x0 0x0 0xff10 0xaa20', 'listening'],
  ['22 0x3 0xffff00 0x400 0xffffffffffffffff 0x0 0x8 0xff10 0xaa20', 'listening'],
  ['115 0x0 0x0 0xffff00 0x0 0x0 0x0 0xff10 0xaa20', 'none'],
])('on arm64, system call "%s" is %s', (syscall, terminal) => {
  const files = {
    machine: 'aarch64',
    read: (path) => (path.endsWith('syscall') ? syscall : 'tfd:        0 events:       19 data: 0\n'),
    descriptorKind: (_pid, fd) => (fd === 0 ? 'terminal' : 'other'),
  };
  const wait = threadWait({ files, pid: 1, tid: 1, tty: '/dev/pts/0' });
  expect([wait.terminal, wait.timeoutMs]).toEqual([terminal, undefined]);
});
