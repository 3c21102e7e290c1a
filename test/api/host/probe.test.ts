import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { promisify } from 'node:util';
import { describe, expect, test, vi } from 'vitest';
import { localProbe } from '../../../src/api/host/probe/local.ts';
import { LocalFiles } from '../../../src/api/host/probe/local-files.ts';
import { foregroundJob } from '../../../src/api/host/probe/proc-job.ts';
import { jobsFromPs, PS_COMMAND } from '../../../src/api/host/probe/ps.ts';
import { remoteProbe } from '../../../src/api/host/probe/remote.ts';
import { machineOf } from '../../../src/api/host/probe/system-calls.ts';
import { threadWait } from '../../../src/api/host/probe/thread-wait.ts';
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
    `node -e 'fs.watch("."); process.stdin.resume()'`,
    { terminal: 'listening', watchesFiles: true },
    'listening',
  ],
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

describe.runIf(existsSync('/proc/self/task'))('with /proc', () => {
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

  test('a reader of the terminal in another session is found, and a mere holder of it is not', async () => {
    const server = startServer();
    const { tty } = open(server, 'sleep 600');
    const reader = open(server, `cat ${tty}`);
    const holder = open(server, `cat /dev/tty >${tty}`);
    await firstProcess(() => localProbe(run).foreground(holder)).toMatchObject({ terminal: 'reading' });
    await expect
      .poll(() => localProbe(run).outsideReaders(tty), { timeout: 50_000 })
      .toMatchObject([{ pid: reader.pid, name: 'cat', terminal: 'reading' }]);
    expect(await localProbe(run).outsideReaders(reader.tty)).toEqual([]);
  });

  test("the kernel's own call numbers count, whatever machine uname names", async () => {
    const target = open(startServer(), 'cat');
    const emulated = (script) =>
      run(`uname() { echo ${process.arch === 'x64' ? 'aarch64' : 'x86_64'}; }\n${script}`);
    await firstProcess(() => remoteProbe(emulated).foreground(target)).toMatchObject({ read: { fd: 0 } });
    expect(['0 0x3', '63 0x3', '3 0x3', undefined].map(machineOf)).toEqual(['x86_64', 'aarch64', '', '']);
  });

  test('a process on another terminal than the pane’s is not taken for it', async () => {
    const { pid } = open(startServer(), 'cat');
    expect(await localProbe(run).foreground({ pid, tty: '/dev/pts/99999' })).toBeUndefined();
  });
});

test('ps tells who is in front and whose child it is, but not what it waits for', async () => {
  const server = startServer();
  const { pid } = open(server, 'sleep 600');
  await firstProcess(async () => jobsFromPs(await run(PS_COMMAND), [pid])[0]).toEqual({
    pid,
    parent: Number(server.run('display', '-p', '#{pid}')),
    name: 'sleep',
    args: ['sleep', '600'],
    running: false,
    cpuMs: expect.any(Number),
    terminal: 'unknown',
  });
});

test("a listing in macOS's form gives processor time, parents first, and the job on an inner terminal", () => {
  const [job] = jobsFromPs(
    `   12 99990 99990 99990 ttys001  S+     0:00.01 /usr/bin/script -q /dev/null
   13    12    13    20 ttys002  Ss     0:00.02 -zsh
   20    13    20    20 ttys002  R+    61:02.50 make all
   30    12    30     0 ??       Ss  1-02:03:04 daemon
99980     1 99980 99990 ttys001  Ss     0:00.10 -zsh
99990 99980 99990 99990 ttys001  S+     0:00.00 sh ./record`,
    [99980],
  );
  expect(job.processes.map(({ name }) => name)).toEqual(['sh', 'script']);
  expect(job.inner).toMatchObject({
    tty: '/dev/ttys002',
    job: { processes: [{ name: 'make', running: true, cpuMs: 3_662_500 }] },
  });
});

test('unread input is counted until a process reads it', async () => {
  const server = startServer();
  const { pid, tty } = open(server, `sh -c 'trap : USR1; sleep 600 & wait; exec cat'`);
  const unread = () => expect.poll(() => localProbe(run).unreadInput(tty), { timeout: 50_000 });
  await expect.poll(async () => (await localProbe(run).foreground({ pid, tty }))?.processes).toHaveLength(2);
  server.run('send-keys', '-t', ':$', 'abc', 'Enter');
  await unread().toBe(4);
  process.kill(pid, 'SIGUSR1');
  await unread().toBe(0);
  expect(await localProbe(run).unreadInput('/no/such/terminal')).toBeUndefined();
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

test.each([
  ['wait_woken', 'reading'],
  ['do_wait', 'none'],
  ['0', 'unknown'],
])(
  'an unknown call number is no evidence: with the wait channel %s, the terminal is %s',
  (wchan, terminal) => {
    const texts = { syscall: '63 0x0 0xffff00 0x1 0x0 0x0 0x0 0xff10 0xaa20', wchan, stat: '1 (sh) S 0' };
    const files = {
      machine: 'x86_64',
      read: (path) => texts[path.split('/').at(-1)],
      descriptors: () => [0],
      descriptorKind: () => 'terminal',
    };
    expect(threadWait({ files, pid: 1, tid: 1, tty: '/dev/pts/0' }).terminal).toBe(terminal);
  },
);
