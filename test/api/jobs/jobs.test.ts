import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { storedJobs } from '../../../src/index.ts';
import { connected, connectTo, nextEvent } from '../../support/connected.ts';
import { tmuxPath } from '../../support/server.ts';
import { startSshd } from '../../support/sshd.ts';
import { modeOf } from '../../support/storage.ts';
import { eventually, isAlive, numbers, recordOf, untilPrinted, withJobs } from './support.ts';

describe.each([
  ['here', {}],
  ['on another machine', { via: ['env'], tmuxPath }],
])('%s', (_where, options) => {
  test('a job leaves its log and a private record, and no window', async () => {
    const { home, server, tmux, jobs } = await withJobs(options, { config: 'set -g remain-on-exit on' });
    const command = `pwd; printf '10%%\\r100%%\\n\\033[31mred\\033[m'; exit 3`;
    const before = Date.now();
    const job = await jobs.start(command, { name: 'build', cwd: server.dir, env: { MODE: 'fast' } });
    await job.wait();

    const expected = {
      name: 'build',
      command,
      cwd: server.dir,
      state: 'failed',
      exitCode: 3,
      envNames: ['MODE'],
    };
    expect(job.toJSON()).toMatchObject(expected);
    expect(recordOf(job)).toMatchObject({ version: 1, ...expected });
    expect(job.startedAt).toBeGreaterThanOrEqual(before - 1000);
    expect(job.endedAt).toBeGreaterThanOrEqual(job.startedAt);
    expect(await job.log()).toBe(`${server.dir}\n100%\nred`);
    expect(await job.log({ tail: 1, colors: true })).toContain('\x1b[31mred');
    expect(await job.log({ raw: true })).toBe(`${server.dir}\r\n10%\r100%\r\n\x1b[31mred\x1b[m`);
    expect(job.directory).toBe(join(home, 'jobs', job.id));
    expect([home, job.directory].map(modeOf)).toEqual([0o700, 0o700]);
    for (const name of readdirSync(job.directory)) expect(modeOf(join(job.directory, name))).toBe(0o600);
    await tmux.sync();
    expect(tmux.pane(job.paneId)).toBeUndefined();
    expect((await jobs.get('build')).toJSON()).toEqual(job.toJSON());
  });

  test('a job can be followed and answered in its pane', async () => {
    const { jobs } = await withJobs(options);
    const job = await jobs.start('read -p "Name? " name; echo "hello $name"');
    expect(await job.pane.waitForIdle()).toMatchObject({ state: 'waiting', prompt: 'Name?' });
    let text = '';
    for await (const more of job.follow()) {
      text += more;
      if (text === 'Name? ') await job.pane.submit('Ada');
    }
    expect(text).toBe('Name? Ada\nhello Ada\n');
    expect(job).toMatchObject({ state: 'succeeded', exitCode: 0, pane: undefined });
  });

  test('cancel ends the whole group, and lets it clean up', async () => {
    const { jobs } = await withJobs(options);
    const job = await jobs.start(`trap 'echo bye; exit 9' TERM; sleep 600 & echo "child $!."; wait`);
    const [, child] = await untilPrinted(job, /child (\d+)\./);
    expect(await job.cancel()).toMatchObject({ state: 'cancelled', exitCode: 9 });
    expect(await job.log({ tail: 1 })).toBe('bye');
    expect(isAlive(child)).toBe(false);
    expect((await job.cancel()).state).toBe('cancelled');
  });
});

test("over ssh, a job's files are in the far side's state folder", async () => {
  const { dir, ssh } = await startSshd();
  const { home, jobs } = await withJobs({ ssh, tmuxPath });
  const job = await jobs.start('echo "$GREETING from $PWD"; read _', { env: { GREETING: 'hello' } });
  await untilPrinted(job, /hello from/);
  expect((await job.cancel()).state).toBe('cancelled');
  expect(await job.log()).toBe(`hello from ${job.cwd}`);
  expect(job.directory).toBe(join(dir, '.local/state/panewire/jobs', job.id));
  expect(existsSync(home)).toBe(false);
});

test('following and waiting carry on while ssh cannot connect, also if the job ends meanwhile', async () => {
  const { ssh, cut } = await startSshd();
  const { server, tmux, jobs } = await withJobs({ ssh, tmuxPath });
  const job = await jobs.start('stty -echo; echo before; read _; echo during');
  const following = job.follow();
  let text = '';
  while (!text.includes('before')) text += (await following.next()).value;
  const rest = (async () => {
    for await (const more of following) text += more;
  })();
  const waiting = job.wait();

  const config = readFileSync(ssh.args[1], 'utf8');
  writeFileSync(ssh.args[1], `${config}\nProxyCommand false`);
  cut();
  await nextEvent(tmux, 'disconnected');
  server.run('send-keys', '-t', job.paneId, 'Enter');
  await eventually(() => recordOf(job).state).toBe('succeeded');
  await expect(job.log()).rejects.toMatchObject({ code: 'CONNECT_FAILED' });
  await expect(job.wait({ timeout: 300 })).rejects.toMatchObject({ code: 'TIMEOUT' });
  const late = job.follow().next();

  writeFileSync(ssh.args[1], config);
  await rest;
  expect(text).toBe('before\nduring\n');
  expect((await late).value).toBe(text);
  expect((await waiting).state).toBe('succeeded');
});

test('a job has no pager, unless its env names one', async () => {
  const { server, jobs } = await withJobs();
  writeFileSync(join(server.dir, 'lines'), `${numbers(1, 100)}\n`);
  writeFileSync(join(server.dir, '.gitconfig'), '[core]\npager = less');
  const diff = (env) => jobs.start('git diff --no-index /dev/null lines', { cwd: server.dir, env });
  const job = await (await diff({})).wait();
  expect(await job.log()).toMatch(/^\+1\n.*^\+100$/ms);
  expect(job.envNames).toEqual([]);
  expect(await (await (await diff({ GIT_PAGER: 'tail -n 1' })).wait()).log()).toBe('+100');
});

test('a job keeps its tags, gets its umask, and can be removed once it has ended', async () => {
  const { jobs } = await withJobs();
  const tags = ['ci', '"pid":1, \n é'];
  const job = await jobs.start('umask; read _', { tags, umask: 0o002 });
  const other = await (await jobs.start('true')).wait();
  expect((await jobs.list()).map((each) => each.toJSON().tags)).toEqual([tags, []]);
  await untilPrinted(job, /^0*2$/m);
  await expect(job.remove()).rejects.toMatchObject({ code: 'PANE_BUSY' });
  await job.cancel();
  for (const name of readdirSync(job.directory))
    expect(modeOf(join(job.directory, name))).toBe(modeOf(join(job.directory, 'job.sh')));
  await job.remove();
  expect(existsSync(job.directory)).toBe(false);
  expect((await jobs.list()).map(({ id }) => id)).toEqual([other.id]);
  for (const bad of [{ tags: 'ci' }, { tags: [1] }, { umask: '022' }, { umask: 0o1000 }])
    await expect(jobs.start('true', bad)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
});

test('words are literal, and no variable of the job is changed or shown', async () => {
  const { home, server, jobs } = await withJobs();
  const secret = `s3cr3t-${process.pid}-${Date.now()}`;
  const script = '/usr/bin/env >"$1"; echo "$2 $(umask)."; read _';
  const file = join(server.dir, 'env');
  const env = { TOKEN: secret, PATH: '/nowhere', status: 'a', dir: 'b' };
  const job = await jobs.start(['/bin/sh', '-c', script, 'sh', file, `$HOME; #{pid} %d '"`], { env });
  await untilPrinted(job, /\./);
  expect(execFileSync('ps', ['-eww', '-o', 'args']).toString()).not.toContain(secret);
  await job.pane.press('Enter');
  await job.wait();
  for (const place of ['show-messages', 'show-environment']) expect(server.run(place)).not.toContain(secret);

  const umask = execFileSync('sh', ['-c', 'umask']).toString().trim();
  expect(await job.log({ raw: true })).toBe(`$HOME; #{pid} %d '" ${umask}.\r\n\r\n`);
  const given = Object.entries(env).map((pair) => pair.join('='));
  expect(readFileSync(file, 'utf8').split('\n')).toEqual(expect.arrayContaining(given));
  for (const name of readdirSync(join(home, 'jobs', job.id)))
    expect(readFileSync(join(job.directory, name), 'utf8')).not.toContain(secret);
});

test('waits time out without ending a job, follow their signal, and cover all that run', async () => {
  const { jobs } = await withJobs();
  const all = await Promise.all(['a', 'b'].map((name) => jobs.start('echo ready; read _', { name })));
  await untilPrinted(all[0], /ready/);
  await expect(all[0].wait({ timeout: 20 })).rejects.toMatchObject({ code: 'TIMEOUT', screen: 'ready' });
  await expect(jobs.waitAll({ timeout: 20 })).rejects.toThrow(/Still running: [ab] .*, [ab] /);
  const signal = AbortSignal.timeout(20);
  await expect(all[0].wait({ signal })).rejects.toSatisfy((reason) => reason === signal.reason);

  const waiting = jobs.waitAll();
  await jobs.list();
  for (const job of all) await job.pane.press('Enter');
  expect((await waiting).map(({ state }) => state)).toEqual(['succeeded', 'succeeded']);
  expect(await jobs.waitAll()).toEqual([]);
});

test('closing the connection fails a wait, and readOnly only reads', async () => {
  const { server, tmux, jobs } = await withJobs();
  const job = await jobs.start('read _');
  const waiting = expect(job.wait()).rejects.toMatchObject({ code: 'DISCONNECTED' });
  await tmux.close();
  await waiting;

  const reader = (await connectTo(server, { readOnly: true })).jobs;
  const seen = await reader.get(job.id);
  for (const attempt of [() => reader.start('true'), () => seen.cancel(), () => reader.prune()])
    await expect(attempt()).rejects.toMatchObject({ code: 'READ_ONLY' });
  server.run('send-keys', '-t', job.paneId, 'Enter');
  expect((await seen.wait()).state).toBe('succeeded');
});

test('stored jobs are read, cancelled and pruned without a connection, also once the server has gone', async () => {
  const { server, tmux, jobs } = await withJobs();
  await (await jobs.start('echo built', { name: 'build' })).wait();
  await jobs.start('sleep 600', { name: 'serve' });
  await tmux.close();

  const stored = storedJobs(server.socketPath);
  expect(await (await stored.get('serve')).cancel()).toMatchObject({ state: 'cancelled', pane: undefined });
  server.stop();
  expect(await (await stored.get('build')).log()).toBe('built');
  await expect(stored.start('true')).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  expect(await storedJobs('/another/socket').list()).toEqual([]);
  expect((await stored.prune({ olderThan: 0 })).map(({ name }) => name)).toEqual(['build', 'serve']);
});

test('bad requests are refused and leave nothing', async () => {
  const { tmux, jobs } = await withJobs();
  const running = await jobs.start('read _', { name: 'dev' });
  const bad = [
    { name: 'dev' },
    { name: '' },
    { name: 'a\nb' },
    { cwd: '/no/such' },
    { timeout: -1 },
    { logSize: 1 },
  ];
  for (const options of bad)
    await expect(jobs.start('true', options)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  await expect(jobs.start(undefined)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  await expect(jobs.start('x'.repeat(200_000))).rejects.toMatchObject({ code: 'LIMIT' });
  await expect(jobs.get('../dev')).rejects.toThrow(`The latest are: dev (${running.id})`);
  await expect(running.log({ tail: -1 })).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  expect(await jobs.list()).toHaveLength(1);
  expect(tmux.panes).toHaveLength(2);

  const missing = await (await jobs.start(['no-such-program'])).wait();
  expect(missing.exitCode).toBe(127);
  expect(await missing.log()).toContain('no-such-program');
  await running.cancel();
});

test('a damaged or newer record is an error by itself, and a warning in a list', async () => {
  const { home, tmux, jobs } = await withJobs();
  const good = await (await jobs.start('true')).wait();
  const records = {
    j00000001: '{"version":1,"id":',
    j00000002: JSON.stringify({ version: 2 }),
    j00000003: JSON.stringify({ ...recordOf(good), state: 'odd' }, null, 2),
  };
  for (const [id, text] of Object.entries(records)) {
    mkdirSync(join(home, 'jobs', id));
    writeFileSync(join(home, 'jobs', id, 'job.json'), text);
  }
  const warnings = [];
  tmux.on('warning', ({ message }) => warnings.push(message));
  expect((await jobs.list()).map(({ id }) => id)).toEqual([good.id]);
  expect(warnings).toHaveLength(3);
  await expect(jobs.get('j00000001')).rejects.toThrow(/j00000001.job.json is damaged: it is not JSON/);
  await expect(jobs.get('j00000002')).rejects.toMatchObject({ code: 'UNSUPPORTED_VERSION' });
  await expect(jobs.get('j00000003')).rejects.toThrow(/"state" is missing or wrong/);
});

test("prune takes ended jobs by age, and never another live server's", async () => {
  const { jobs } = await withJobs();
  const other = (await connected()).tmux.jobs;
  const finish = async (on) => (await on.start('true')).wait();
  const [old, recent, foreign] = await Promise.all([finish(jobs), finish(jobs), finish(other)]);
  const running = await jobs.start('read _');
  writeFileSync(join(old.directory, 'job.json'), JSON.stringify({ ...recordOf(old), endedAt: 1000 }));

  expect((await jobs.prune()).map(({ id }) => id)).toEqual([old.id]);
  expect(existsSync(old.directory)).toBe(false);
  expect((await jobs.prune({ olderThan: 0 })).map(({ id }) => id)).toEqual([recent.id]);
  expect((await jobs.list()).map(({ id }) => id)).toEqual([running.id]);
  expect((await jobs.get(foreign.id)).state).toBe('succeeded');
  await running.cancel();
});
