// One pass through what leans on the system's tools. scripts/test-profile.sh runs it on other systems' too.

import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { connected } from '../support/connected.ts';
import { tmuxPath } from '../support/server.ts';
import { spawnShell } from '../support/shells.ts';

const profile = process.env.PANEWIRE_PROFILE;
const PART_OF_LOADER = ';feed;;';

test.runIf(profile === 'macos')('the macOS profile has no /proc, flock or setsid, and bash is sh', () => {
  expect(existsSync('/proc/self/task')).toBe(false);
  expect(spawnSync('/bin/sh', ['-c', 'command -v flock || command -v setsid']).status).not.toBe(0);
  expect(execFileSync('/bin/sh', ['-c', 'echo $BASH_VERSION']).toString()).toMatch(/^\d/);
});

test.runIf(profile === 'busybox')('the BusyBox profile has its shell and tools', () => {
  for (const tool of ['/bin/sh', 'dd', 'stty', 'awk', 'date'])
    expect(spawnSync(tool, ['--help'], { encoding: 'utf8' }).output.join()).toContain('BusyBox');
});

test.each([
  ['here', {}],
  ['on another machine', { via: ['env'], tmuxPath }],
])('a shell runs commands, asks for a password and ends, %s', async (_where, options) => {
  const { tmux } = await connected({}, options);
  const warnings = [];
  tmux.on('warning', ({ message }) => warnings.push(message));
  const pane = await tmux.spawn(undefined, { session: 'other' });
  expect(await pane.run('echo one; (exit 3)')).toMatchObject({ output: 'one', exitCode: 3 });

  await pane.submit(`read -s -p 'Sala''sana: ' word`);
  await pane.waitForText('Salasana:');
  expect(await pane.waitForIdle()).toMatchObject({ state: 'waiting', promptKind: 'password' });
  await pane.submit('secret');
  expect(await pane.waitForIdle()).toMatchObject({ state: 'idle' });
  expect(await pane.run('echo ${#word}')).toMatchObject({ output: '6' });
  await tmux.sessions.find(({ name }) => name === 'other').kill();
  expect(warnings).toEqual([]);
});

test("a bash with no bracketed paste, as macOS's is, gets the loader once and keeps its exit trap", async () => {
  const rc = "bind 'set enable-bracketed-paste off' 2>/dev/null; trap 'echo mine' EXIT";
  const { pane } = await spawnShell('bash', { rc, cols: 1000 });
  let printed = '';
  await pane.watch();
  pane.on('output', ({ data }) => {
    printed += Buffer.from(data);
  });
  await pane.run('true');
  expect(printed).toContain(PART_OF_LOADER);
  printed = '';
  await pane.run('true');
  expect((await pane.run('trap -p EXIT')).output).toBe("trap -- 'echo mine' EXIT");
  expect(printed).not.toContain(PART_OF_LOADER);
});

test('a spawned program outlives Ctrl-Z, and Ctrl-C gives 130', async () => {
  const { tmux } = await connected();
  const pane = await tmux.spawn([
    'perl',
    '-e',
    '$| = 1; $SIG{CONT} = sub { print "resumed\\n" }; print "ready\\n"; sleep while 1',
  ]);
  await pane.waitForText('ready');
  await pane.press('Ctrl-z');
  await pane.waitForText('resumed');
  await pane.press('Ctrl-c');
  expect(await pane.waitForExit()).toEqual({ exitCode: 130 });
});

test('exec gives the last byte and the status of a program that ends at once', async () => {
  const { tmux } = await connected();
  expect(await tmux.exec('seq 3; exit 4')).toMatchObject({ output: '1\n2\n3', exitCode: 4 });
  expect(await tmux.exec(['sh', '-c', 'kill -KILL $$'])).toMatchObject({ output: '', exitCode: 137 });
});

test("a program's variables are its own, whatever their names", async () => {
  const { tmux } = await connected();
  const env = { token: 'a', status: 'b', linger: 'c', osc: 'd' };
  const { output } = await tmux.exec(['printenv', 'token'], { env });
  expect(output).toBe('a');
  const all = await tmux.exec(['env'], { env });
  expect(all.output.split('\n')).toEqual(expect.arrayContaining(['status=b', 'linger=c', 'osc=d']));
});

test('a command or a variable that no program can be given is refused', async () => {
  const { tmux } = await connected();
  const long = 'x'.repeat(200_000);
  const refused = { code: 'LIMIT' };
  await expect(tmux.exec(`echo ${long}`)).rejects.toMatchObject(refused);
  await expect(tmux.exec('true', { env: { LONG: long } })).rejects.toMatchObject(refused);
  await expect(tmux.exec(['echo', ...Array(30).fill(long.slice(100_000))])).rejects.toMatchObject(refused);
  expect((await tmux.exec(['sh', '-c', 'echo ${#0}', long.slice(80_000)])).output).toBe('120000');
});

test("the longest line is that of tmux's system, not the caller's", async () => {
  const { tmux } = await connected();
  const limit = execFileSync('uname', { encoding: 'utf8' }).trim() === 'Darwin' ? 1023 : 4095;
  const pane = await tmux.spawn('echo counting; wc -c');
  await pane.waitForText('counting');
  await expect(pane.type('x'.repeat(limit + 1))).rejects.toMatchObject({ code: 'LIMIT' });
  await pane.type('x'.repeat(limit));
  await pane.press('Enter', 'Ctrl-d');
  await pane.waitForText(`${limit + 1}`);
});
