import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { limitsOf, restrictions } from '../../../src/service/process/limits.ts';
import { allText, BIN, withoutServer, withServer } from '../../cli/support.ts';
import { eventually } from '../../support/processes.ts';
import { tempDir } from '../../support/server.ts';

const onLinux = process.platform === 'linux';
const canMount =
  onLinux && spawnSync('unshare', ['-rm', 'mount', '-t', 'tmpfs', 'disk', '/mnt']).status === 0;

/** Runs the command after a prefix, such as `nice`, and gives its status and output. */
function callAfter(prefix, { socketPath, dir, env }, ...args) {
  const [program, ...rest] = [...prefix, process.execPath, BIN, '-S', socketPath, ...args];
  return spawnSync(program, rest, { cwd: dir, env, encoding: 'utf8' });
}

/** Puts the state folder on a small disk, which only the returned functions' processes see. */
async function onSmallDisk(context) {
  const { home } = context;
  mkdirSync(home);
  const script = 'mount -t tmpfs -o size=64k,nr_inodes=64,mode=700 disk "$0" && echo && read _';
  const holder = spawn('unshare', ['-rm', 'sh', '-c', script, home]);
  onTestFinished(() => void holder.stdin.end());
  await once(holder.stdout, 'data');
  const enter = [
    'nsenter',
    '-t',
    `${holder.pid}`,
    '-U',
    '-m',
    '--preserve-credentials',
    `--wd=${context.dir}`,
  ];
  return {
    call: (...args) => callAfter(enter, context, ...args),
    shell: (command) =>
      spawnSync(enter[0], [...enter.slice(1), 'sh', '-c', command, home], { encoding: 'utf8' }).stdout,
  };
}

describe.runIf(canMount)('the disk of the state folder', () => {
  test('when it fills up, the service goes on and nothing is lost', async () => {
    const context = withServer();
    const { call, shell } = await onSmallDisk(context);
    expect(call('run', '--pane', '%0', '--', 'export KEPT=yes').status).toBe(0);
    call('new', '--', 'cat');
    const services = context.services();
    shell(
      'for file in "$0"/services/*.log; do head -c 4096 /dev/zero >"$file"; done; cat /dev/zero >"$0/filler"',
    );

    const long = call('run', '--', `echo fine # ${'x'.repeat(5000)}`);
    expect(long).toMatchObject({ status: 0, stdout: 'fine\n' });
    expect(call('suspend', '%0').stderr).toMatch(/stays open.*no space/i);
    expect(call('run', '--pane', '%0', '--', 'echo $KEPT').stdout).toBe('yes\n');
    expect(call('doctor').stdout).toMatch(/^state +fail .*disk is full/m);
    expect(context.services()).toEqual(services);
    expect(shell('find "$0/suspended" -type f')).toBe('');
    for (const line of shell('cat "$0/commands.jsonl"').trimEnd().split('\n'))
      expect(JSON.parse(line).version).toBe(1);
  });

  test.each([
    ['is full', 'i=0; while mkdir "$0/$i"; do i=$((i + 1)); done'],
    ['is read-only', 'mount -o remount,ro,bind "$0"'],
  ])('a service starts although it %s', async (trouble, cause) => {
    const context = withServer();
    const { call, shell } = await onSmallDisk(context);
    shell(cause);
    expect(call('run', '--', 'echo fine')).toMatchObject({ status: 0, stdout: 'fine\n' });
    expect(call('ls').stdout).toContain('%0');
    expect(call('doctor').stdout).toMatch(new RegExp(`^state +fail .*disk ${trouble}`, 'm'));
    expect(call('service', 'stop').stdout).toBe('Stopped.\n');
  });
});

test("a new server on a deleted socket's path is the one that is used, and a run on the old one still ends", async () => {
  const { start, ok, json, server, dir } = withServer();
  const old = Number(server.run('display-message', '-p', '#{pid}'));
  onTestFinished(() => void process.kill(old));
  const running = start('run', '--', 'echo begun; until [ -e go ]; do sleep 0.1; done; echo ended');
  await running.printed('begun');
  rmSync(server.socketPath);
  server.run('new-session', '-d', '-s', 'second');

  const { sessions, warnings } = await json('ls');
  expect(sessions.map(({ name }) => name)).toEqual(['second']);
  expect(warnings).toEqual([expect.stringContaining('deleted or replaced')]);
  expect(await ok('run', '--', 'echo fine')).toBe('fine');
  writeFileSync(join(dir, 'go'), '');
  expect(await running.done).toMatchObject({ status: 0, stdout: 'begun\nended\n' });
});

test.each(['SIGKILL', 'SIGTERM'])(
  '%s midway through a restore loses nothing and leaves nothing',
  async (signal) => {
    const scratch = tempDir();
    const { start, ok, client, services, server, dir, home } = withServer({ env: { TMPDIR: scratch } });
    const service = await client();
    await service.call('new', { name: 'work' });
    await service.call('run', { pane: 'work', command: 'export TOKEN=planted-$((6 * 7))' });
    await service.call('suspend', { pane: 'work' });
    // The restored shell stops at its `cd`, while the variables are in a temporary file.
    const profile = join(dir, '.bash_profile');
    const usual = readFileSync(profile, 'utf8');
    writeFileSync(profile, `${usual}cd /; cd() { touch ~/midway; sleep 600; }\n`);
    const restoring = start('submit', 'work', 'true');
    await eventually(() => expect(existsSync(join(dir, 'midway'))).toBe(true));
    expect(allText(scratch)).toContain('planted-42');

    process.kill(service.status.pid, signal);
    await restoring.done;
    await eventually(() => expect([services(), readdirSync(scratch)]).toEqual([[], []]));
    writeFileSync(profile, usual);
    expect(await ok('run', '--pane', 'work', '--', 'test $TOKEN = planted-$((6 * 7)) && pwd')).toBe(dir);
    expect(server.run('list-windows', '-a', '-f', '#{window_id}', '-F', '#W').split('\n').slice(1)).toEqual([
      'work',
    ]);
    expect(allText(join(home, 'suspended'))).toBe('');
  },
);

test('service stop ends a service that does not answer', async () => {
  const { json, services, server } = withServer();
  await json('ls');
  const [pid] = services();
  process.kill(pid, 'SIGSTOP');
  expect(await json('service', 'stop')).toMatchObject({ stopped: true, pid });
  expect(services()).toEqual([]);
  await eventually(() => expect(server.run('list-clients')).toBe(''));
});

test('service stop ends a service whose tmux does not answer', async () => {
  const { json, services, server } = withServer();
  await json('ls');
  const tmux = Number(server.run('display-message', '-p', '#{pid}'));
  process.kill(tmux, 'SIGSTOP');
  try {
    expect(await json('service', 'stop')).toMatchObject({ stopped: true });
    await eventually(() => expect(services()).toEqual([]));
  } finally {
    process.kill(tmux, 'SIGCONT');
  }
});

test('while a hook holds up tmux, a call still ends by its timeout or when cancelled, and types nothing later', async () => {
  const { client, server } = withServer({ config: "set-hook -g after-select-layout 'wait-for go'" });
  const service = await client();
  const [pane, timeout] = ['%0', 200];
  await service.call('wait', { pane });
  await service.call('tmux', { args: ['select-layout', 'tiled'] });

  const calls = [
    service.call('wait', { pane, until: 'text', pattern: 'never', timeout }),
    service.call('submit', { pane, text: 'echo late', timeout }),
    service.call('ask', { pane, text: 'echo late', timeout }),
    service.call('run', { pane, command: 'echo late', timeout }),
    service.call('run', { command: 'echo late; false', timeout }),
    service.call('job.waitAll', { timeout }),
    service.call('ls', {}, { signal: AbortSignal.timeout(timeout) }),
  ];
  const codes = await Promise.all(calls.map((call) => call.then(String, ({ code }) => code)));
  expect(codes).toEqual([...Array(6).fill('TIMEOUT'), 'CANCELLED']);

  server.run('wait-for', '-S', 'go');
  await service.call('run', { pane, command: 'true' });
  expect((await service.call('read', { pane })).text).not.toContain('late');
  expect(server.run('list-panes', '-a', '-F', '#{pane_id}')).toBe(pane);
});

test("a runaway pattern fails its own call, and another caller's goes on", async () => {
  const service = await withServer({
    command: ['echo the quick brown fox jumps over the lazy dog again and again!; cat'],
  }).client();
  const other = service.call('wait', { pane: '%0', until: 'text', pattern: 'later', timeout: 0 });
  const pattern = String.raw`^(\w+\s?)+ready$`;
  await expect(service.call('wait', { pane: '%0', until: 'text', pattern, timeout: 0 })).rejects.toThrow(
    pattern,
  );
  await service.call('submit', { pane: '%0', text: 'later' });
  expect((await other).match).toBe('later');
});

describe.runIf(onLinux)("the first caller's limits", () => {
  const SHOW = 'nice; ulimit -S -t; ulimit -H -f; umask';
  const usual = () => execFileSync('bash', ['-c', SHOW], { encoding: 'utf8' });

  test.each([
    ['a nice value', 'exec nice -n 5 "$@"'],
    ['a umask', 'umask 000; exec "$@"'],
    ['a soft limit', 'ulimit -S -t 5000; exec "$@"'],
    ['a hard limit', 'ulimit -f 500000; exec "$@"'],
  ])('%s does not reach the next caller', (_, first) => {
    const context = withoutServer();
    expect(callAfter(['sh', '-c', first, 'sh'], context, 'run', '--', 'true').status).toBe(0);
    const [nice, ...limits] = callAfter([], context, 'run', '--', SHOW).stdout.split('\n');
    const [usualNice, ...usualLimits] = usual().split('\n');
    expect(Number(nice)).toBeLessThanOrEqual(Number(usualNice));
    expect(limits).toEqual(usualLimits);
  });

  test('a server that is in use stays, and doctor names what it has inherited', async () => {
    const context = withoutServer();
    const limited = ['sh', '-c', 'ulimit -f 500000; exec "$@"', 'sh'];
    callAfter(limited, context, 'new', '--name', 'kept', '--', 'cat');
    expect(await context.ok('ls')).toContain('kept');
    expect(await context.ok('doctor')).toMatch(/^limits +warn .*on file size/m);
    expect(restrictions(limitsOf(context.services()[0]), limitsOf())).toEqual([]);
  });
});

test('a changed rules file applies to a wait that has begun, and one with a mistake leaves the old rules', async () => {
  const { client, dir } = withServer({ command: ['echo open the door; exec sleep 600'] });
  const service = await client();
  const file = join(dir, '.config', 'panewire', 'rules.yaml');
  mkdirSync(join(file, '..'), { recursive: true });
  await service.call('wait', { pane: '%0', until: 'text', pattern: 'door' });
  const waiting = service.call('wait', { pane: '%0', timeout: 0 });
  writeFileSync(
    file,
    '- program: oven\n  match: { command: ^sleep$ }\n  waiting: [{ screen: open the door }]\n',
  );
  expect(await waiting).toMatchObject({ state: 'waiting', program: 'oven' });

  writeFileSync(file, '- program: [');
  const warnings = [expect.stringMatching(/earlier rules stay.*line 1/)];
  expect(await service.call('status', { pane: '%0' })).toMatchObject({ program: 'oven', warnings });
});
