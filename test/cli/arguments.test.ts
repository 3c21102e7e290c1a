import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { disambiguate } from '../../src/cli/disambiguate.ts';
import { GROUPS } from '../../src/cli/program.ts';
import { withoutServer, withServer } from './support.ts';

test.each([
  ['run df -h', 'run -- df -h'],
  ['run npm --version', 'run -- npm --version'],
  ['--json run --timeout 1s ls -la --timeout 2s', '--json run --timeout 1s -- ls -la --timeout 2s'],
  ['run make --timeout 5m --json', 'run make --timeout 5m --json'],
  ['run --pane ls ls -l', 'run --pane ls -- ls -l'],
  ['run --help', 'run --help'],
  ['run ls -S', 'run -- ls -S'],
  ['run ls -S /', 'run -- ls -S /'],
  ['run curl -L http://localhost', 'run -- curl -L http://localhost'],
  ['-L work run curl -L localhost', '-L work run -- curl -L localhost'],
  ['run make -L work', 'run make -L work'],
  ['job start --name a make -j4', 'job start --name a -- make -j4'],
  ['split dev -h', 'split dev -h'],
  ['split dev du -h', 'split dev -- du -h'],
  ['tmux list-panes -a', 'tmux -- list-panes -a'],
  ['wait --stable dev', 'wait --stable= dev'],
  ['wait --stable 2s dev', 'wait --stable 2s dev'],
  ['wait --stable 3', 'wait --stable= 3'],
  ['wait dev --stable 30', 'wait dev --stable 30'],
  ['wait --port %3', 'wait --port= %3'],
  ['key --wait-stable dev Enter', 'key --wait-stable= dev Enter'],
  ['type dev -- --wait-stable', 'type dev -- --wait-stable'],
])('%s is read as %s', async (line, reading) => {
  const program = new Command().option('--json').option('-L <name>').option('-S <path>');
  for (const [, load] of GROUPS) (await load()).register(program, {});
  expect(disambiguate(program, line.split(' ')).args.join(' ')).toBe(reading);
});

test("options after a program's name are the program's, and a server flag there is pointed out", async () => {
  const { ok, call, socketPath } = withServer();
  expect(await ok('run', process.execPath, '--version')).toBe(process.version);
  expect(await ok('run', 'df', '-h')).toMatch(/^Filesystem/);
  expect(await call('run', 'echo', 'hi', '-S', socketPath, { flags: [] })).toMatchObject({
    stdout: 'hi\n',
    stderr: expect.stringContaining('put -- before echo'),
  });
});

test('what people are used to typing is understood', async () => {
  const { ok, client } = withServer();
  await (await client()).call('run', { pane: '%0', command: 'seq 50' });
  expect(await ok('read', '%0', '-n', '3')).toBe('49\n50\n$');
  expect(await ok('wait', '--stable', '%0', '--timeout', '5min')).toMatch(/50\n\$$/);
  expect(await ok('wait', '%0', '--timeout', '30sec')).toBe('idle');
});

test.each([
  ['close dev', 'kill'],
  ['send-keys -t dev ls Enter', 'send'],
  ['job logs build', 'job tail'],
])('%s points to %s', async (line, meant) => {
  const { status, stderr } = await withoutServer().call(...line.split(' '));
  expect(status).toBe(2);
  expect(stderr).toContain(`(Did you mean ${meant}?)\n  try: panewire ${meant} --help`);
});

test("tmux's own targets reach panes and windows, and a number that could be two windows reaches none", async () => {
  const { json, ok, call, server } = withServer();
  server.run('new-window', '-d', '-t', 'main:7', 'cat');
  server.run('new-window', '-d', '-t', 'main:1', 'cat');
  const second = server.run('split-window', '-dPF', '#{pane_id}', '-t', 'main:1', 'cat');
  expect((await json('status', 'main:1.1')).id).toBe(second);

  const refused = await call('window', 'kill', '1');
  expect(refused).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/ambiguous.*@1.*main:1, which is @2/),
  });
  await ok('window', 'kill', 'main:1');
  expect(server.run('list-windows', '-F', '#{window_id}')).toBe('@0\n@1');
  await ok('window', 'kill', '1');
  expect(server.run('list-windows', '-F', '#{window_id}')).toBe('@0');
});

test('a control character in a name is escaped in every format', async () => {
  const { ok, start, client, dir } = withServer();
  const cwd = join(dir, 'a\u009b31m\u202e');
  mkdirSync(cwd);
  const service = await client();
  const events = start('events', '--yaml', '--type', 'pane-added', '--type', 'pane-changed');
  await events.printed('ready');
  const { id } = await service.call('new', { cwd });
  await service.call('wait', { pane: id });
  await events.printed('a\\u009b31m\\u202e');
  for (const format of [[], ['--json'], ['--yaml']]) {
    const text = await ok('status', id, ...format);
    expect(text).not.toMatch(/[\u009b\u202e]/);
    if (format.length > 0) expect(parse(text).cwd).toBe(cwd);
  }
});

test('advice names commands that exist, and they work', async () => {
  const { ok, call, client } = withServer();
  const service = await client();
  const { id } = await service.call('new', {
    command: 'echo run $RANDOM; test -e again && cat; touch again',
  });
  await service.call('wait', { pane: id, until: 'exit' });
  expect((await call('submit', id, 'hello')).stderr).toMatch(new RegExp(`try: panewire .* respawn ${id}`));
  await ok('respawn', id);
  expect((await service.call('wait', { pane: id })).state).toBe('waiting');
  expect((await call('key', '%0', 'hello')).stderr).not.toContain('()');
});

test('after a scroll, read --in-view gives what a person sees', async () => {
  const { ok, json, client } = withServer();
  await (await client()).call('run', { pane: '%0', command: 'seq 100' });
  expect((await json('scroll', '%0', 'up', '30')).hints[0]).toMatch(/read %0 --in-view$/);
  expect(await ok('read', '%0', '--in-view')).toMatch(/^48\n.*\n71$/s);
});
