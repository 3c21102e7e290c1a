import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDir } from '../../support/server.ts';
import { setEnv } from '../../support/storage.ts';
import { eventually, isAlive, numbers, recordOf, untilPrinted, withJobs } from './support.ts';

const processesOf = (job) =>
  execFileSync('ps', ['-eww', '-o', 'args'])
    .toString()
    .split('\n')
    .filter((line) => line.includes(job.id));

/** Puts a `notify-send` on the PATH that writes down its arguments. */
function fakeNotifier() {
  const dir = tempDir();
  const file = join(dir, 'notified');
  writeFileSync(join(dir, 'notify-send'), `#!/bin/sh\necho "$*" >>${file}\n`, { mode: 0o755 });
  setEnv('PATH', `${dir}:${process.env.PATH}`);
  return () => (existsSync(file) ? readFileSync(file, 'utf8').trim().split('\n').sort() : []);
}

test('with no panewire running, jobs are logged, timed out, recorded and announced', async () => {
  const notified = fakeNotifier();
  const { server, tmux, jobs } = await withJobs();
  const quiet = await jobs.start('true', { timeout: 600_000 });
  const loud = await jobs.start('stty -echo; echo first; read _; seq 50000', { name: 'loud', notify: true });
  await untilPrinted(loud, /first/);
  const slow = await jobs.start('sleep 600', { name: '-slow', notify: true, timeout: 700 });
  await tmux.close();
  server.run('send-keys', '-t', loud.paneId, 'Enter');

  await eventually(() => [loud, slow].map((job) => recordOf(job).state)).toEqual(['succeeded', 'timed-out']);
  const log = readFileSync(join(loud.directory, 'output.1.log'), 'utf8');
  expect(log === `first\n${numbers(1, 50000)}\n`.replaceAll('\n', '\r\n')).toBe(true);
  await eventually(notified).toEqual([
    '-a panewire -- Job -slow timed-out, with exit code 143',
    '-a panewire -- Job loud succeeded, with exit code 0',
  ]);
  await eventually(() => [quiet, loud, slow].flatMap(processesOf)).toEqual([]);
  expect(server.run('list-panes', '-aF', '#{pane_id}')).toBe('%0');
});

test('a program that prints and exits at once loses nothing', async () => {
  const { jobs } = await withJobs();
  const all = await Promise.all(Array.from({ length: 12 }, () => jobs.start(['seq', '3000'])));
  for (const job of all) expect(await (await job.wait()).log()).toBe(numbers(1, 3000));
});

test('what ignores TERM is killed, be it the command or a child that outlives it', async () => {
  const { jobs } = await withJobs();
  const stubborn = `trap '' TERM HUP; echo "pid $$."; exec sleep 600`;
  const commands = [stubborn, ['sh', '-c', 'sh -c "$0" & wait', stubborn]];
  const cancelled = commands.map(async (command) => {
    const job = await jobs.start(command);
    const [, pid] = await untilPrinted(job, /pid (\d+)\./);
    await job.cancel();
    await eventually(() => isAlive(pid)).toBe(false);
    return [job.state, job.exitCode];
  });
  expect(await Promise.all(cancelled)).toEqual([
    ['cancelled', 137],
    ['cancelled', 143],
  ]);
});

test("a person's Ctrl-Z does not strand a job, and Ctrl-C gives 130", async () => {
  const { jobs } = await withJobs();
  const job = await jobs.start([
    'sh',
    '-c',
    `trap 'echo resumed' CONT; echo ready; while :; do read _; done`,
  ]);
  await untilPrinted(job, /ready/);
  await job.pane.press('Ctrl-z');
  await untilPrinted(job, /resumed/);
  await job.pane.press('Ctrl-c');
  expect(await job.wait()).toMatchObject({ state: 'failed', exitCode: 130 });
});

const DISASTERS = {
  'its pane is killed': (server, job) => server.run('kill-pane', '-t', job.paneId),
  'its pane is respawned': (server, job) => server.run('respawn-pane', '-k', '-t', job.paneId, 'cat'),
  'its supervisor is killed': (_server, job) => process.kill(recordOf(job).pid, 'SIGKILL'),
  'its server is stopped': (server) => server.stop(),
  'its server is killed': (server) => process.kill(Number(server.run('display', '-p', '#{pid}')), 'SIGKILL'),
};

test.each(Object.entries(DISASTERS))('a job is lost when %s', async (_what, strike) => {
  const notified = fakeNotifier();
  const { server, jobs } = await withJobs();
  const job = await jobs.start(`trap '' HUP; echo "pid $$."; exec sleep 600`, { name: 'x', notify: true });
  const [, pid] = await untilPrinted(job, /pid (\d+)\./);
  const waiting = job.wait();
  strike(server, job);
  expect(await waiting).toMatchObject({ state: 'lost', exitCode: undefined });
  expect(await job.log()).toBe(`pid ${pid}.`);
  server.stop();
  await eventually(notified).toEqual(['-a panewire -- Job x lost: its pane is gone']);
  expect(recordOf(job).state).toBe('lost');
  expect(isAlive(pid)).toBe(false);
});

test('a record left running by a crash is lost, even if its pids are in use again', async () => {
  const { jobs } = await withJobs();
  const job = await (await jobs.start('true')).wait();
  const crashed = { ...recordOf(job), state: 'running', pid: process.pid, keeperPid: process.pid };
  writeFileSync(join(job.directory, 'job.json'), JSON.stringify(crashed));
  expect((await (await jobs.get(job.id)).cancel()).state).toBe('lost');
});

test('a job goes on when its log cannot, and says so', async () => {
  const { jobs } = await withJobs();
  const job = await jobs.start('read _; seq 5000', { logSize: 1024 });
  symlinkSync('/no/such/folder/file', join(job.directory, 'output.2.log'));
  await job.pane.press('Enter');
  expect(await job.wait()).toMatchObject({ state: 'succeeded', logIncomplete: true });
});

test("a job whose pane's pipe is taken away still gets its record", async () => {
  const { server, jobs } = await withJobs();
  const job = await jobs.start('read _; exit 4');
  server.run('pipe-pane', '-t', job.paneId);
  await job.pane.press('Enter');
  expect(await job.wait()).toMatchObject({ exitCode: 4, logIncomplete: true });
});
