import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Command } from 'commander';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { GROUPS } from '../../src/cli/program.ts';
import { BIN, withoutServer, withServer } from './support.ts';

test('every command is in the group that lists it, and has help with an example of itself', async () => {
  const helpOf = (command) => {
    let text = '';
    command.configureOutput({ writeOut: (more) => (text += more) }).outputHelp();
    return text;
  };
  for (const [names, load] of GROUPS) {
    const program = new Command('panewire');
    (await load()).register(program, {});
    expect(program.commands.map((command) => command.name()).join(' ')).toBe(names);
    for (const command of program.commands) {
      expect(helpOf(command)).toMatch(new RegExp(`Example:\n.*panewire ${command.name()}`));
      for (const child of command.commands)
        expect(helpOf(child)).toContain(`Example:\n  panewire ${command.name()} ${child.name()}`);
    }
  }
});

test('a mistake of usage exits with 2, names its cause and starts no service', async () => {
  const { call, json, services } = withoutServer();
  const mistakes = [
    [['raed', '%0'], 'Did you mean read?'],
    [['wait', '%0', '--timeout', '30'], 'not a time such as 500ms'],
    [['wait', '%0', '--idle', '--exit'], 'Wait for one thing'],
    [['-L', 'other', 'ls'], '-L or -S, not both'],
    [['job'], 'Usage: panewire job'],
  ];
  for (const [args, cause] of mistakes)
    expect(await call(...args)).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(cause),
    });
  expect(await json('job', 'tail')).toMatchObject({
    error: { code: 'INVALID_ARGUMENT' },
    hints: ['panewire job tail --help'],
  });
  expect(services()).toEqual([]);
});

test('a wrong pane lists the right ones, and a near miss reaches none', async () => {
  const { call, client, server } = withServer();
  await (await client()).call('new', { name: 'job-10' });
  const { status, stdout } = await call('kill', 'job-1', '--yaml');
  expect(status).toBe(1);
  expect(parse(stdout)).toMatchObject({
    error: { code: 'NOT_FOUND', message: expect.stringMatching(/%0 \(\w+\), %1 \(job-10\)/) },
    hints: [`panewire -S ${server.socketPath} ls`],
  });
  expect(server.run('list-panes', '-a', '-F', '#{pane_id}')).toBe('%0\n%1');
});

test('looking starts no tmux server', async () => {
  const { json, call, socketPath } = withoutServer();
  const [tree, jobs, doctor, read] = await Promise.all([
    json('ls'),
    json('job', 'ls'),
    json('doctor'),
    call('read', '%0'),
  ]);
  expect([tree.sessions, jobs.jobs, doctor.ok, read.status]).toEqual([[], [], true, 1]);
  expect(existsSync(socketPath)).toBe(false);
});

test('doctor reports a working server, a missing tmux and the line of a mistake in the rules', async () => {
  const { json, call, dir } = withServer();
  const { checks } = await json('doctor');
  expect(checks.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['tmux', 'socket', 'kernel', 'evidence']),
  );
  expect(checks.filter(({ status }) => status === 'fail')).toEqual([]);

  writeFileSync(join(dir, 'rules.yaml'), '- program: x\n  match:\n    colour: red\n');
  const broken = await call('doctor', {
    env: { PANEWIRE_TMUX: join(dir, 'none'), PANEWIRE_RULES: 'rules.yaml' },
  });
  expect(broken.status).toBe(1);
  expect(broken.stdout).toMatch(/^tmux +fail +Could not run/m);
  expect(broken.stdout).toMatch(/^rules +fail .*line 3/m);
});

test("a user's own rule decides a pane's state", async () => {
  const { ok, json, dir } = withServer();
  mkdirSync(join(dir, '.config', 'panewire'), { recursive: true });
  const rule =
    '- program: oven\r\n  match: { command: ^sleep$ }\r\n  waiting: [{ screen: open the door }]\r\n';
  writeFileSync(join(dir, '.config', 'panewire', 'rules.yaml'), `\ufeff${rule}`, 'utf16le');
  const id = await ok('new', '--', 'echo OVEN: open the door; sleep 600');
  expect(await json('wait', id)).toMatchObject({ state: 'waiting', evidence: 'rule', program: 'oven' });
});

test('skill prints a guide in the Agent Skills format, and installs it without losing edits', async () => {
  const { ok, call, dir } = withoutServer();
  const text = await ok('skill');
  expect(parse(text.split('---\n')[1])).toMatchObject({ name: 'panewire', description: expect.any(String) });
  const path = join(dir, '.claude/skills/panewire/SKILL.md');
  expect(await ok('skill', 'install')).toContain(path);
  expect(readFileSync(path, 'utf8')).toBe(`${text}\n`);
  writeFileSync(path, 'mine');
  expect((await call('skill', 'install')).stderr).toContain('--force');
  expect(readFileSync(path, 'utf8')).toBe('mine');
});

test.runIf(BIN.endsWith('.cjs'))('a call on a warm service loads nothing beside its bundle', async () => {
  const { ok, client, dir, env, socketPath } = withServer();
  await client();
  const alone = join(dir, 'package', 'dist', 'cli', 'panewire.cjs');
  cpSync(BIN, alone);
  cpSync(join(BIN, '../../../package.json'), join(dir, 'package', 'package.json'));
  await ok('wait', '%0');
  const { stdout } = await promisify(execFile)(process.execPath, [alone, '-S', socketPath, 'ls'], { env });
  expect(stdout).toMatch(/^main +@0 +\S+ +%0 +idle/m);
  expect(readFileSync(BIN, 'utf8')).not.toMatch(/ZodError|xterm|modelcontextprotocol/);
});
