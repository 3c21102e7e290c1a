import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually } from '../support/processes.ts';
import { allText, withoutServer, withServer } from './support.ts';

test('prints the output and exits like the command', async () => {
  const { call, json } = withServer();
  expect(await call('run', '--', "printf '10%%\\r100%%\\nend'; exit 3")).toEqual({
    status: 3,
    stdout: '100%\nend',
    stderr: '',
  });
  expect((await call('run', '--', 'printf', '%s|', '$HOME', 'a b', '--json')).stdout).toBe(
    '$HOME|a b|--json|',
  );
  const failed = await json('run', '--', 'seq 3; false');
  expect(failed).toMatchObject({ output: '1\n2\n3', exitCode: 1, truncated: false });
  expect(failed.hints[0]).toMatch(new RegExp(`^panewire -S \\S+ read ${failed.paneId} --all$`));
});

test("uses each caller's directory and variables, not those of the service's first", async () => {
  const { ok, dir, env } = withoutServer();
  const project = join(dir, 'my #{project}');
  mkdirSync(join(project, 'bin'), { recursive: true });
  writeFileSync(join(project, 'bin', 'own-tool'), '#!/bin/sh\necho "$PWD $WHO"', { mode: 0o755 });
  expect(await ok('run', '--', 'echo "$PWD $WHO"', { env: { WHO: 'first' } })).toBe(`${dir} first`);
  expect(await ok('run', '--', 'echo "[$WHO]"')).toBe('[]');
  const second = { cwd: project, env: { WHO: 'second', PATH: `${project}/bin:${env.PATH}` } };
  expect(await ok('run', '--', 'own-tool', second)).toBe(`${project} second`);
  expect(await ok('run', '--cwd', 'bin', '--env', 'WHO=third', '--', 'own-tool', second)).toBe(
    `${project}/bin third`,
  );
});

test('streams, says when the command asks something, and goes on once it is answered', async () => {
  const { start, client } = withServer();
  const service = await client();
  const running = start('run', '--pane', '%0', '--', 'echo early; read -p "Name? " name; echo "hello $name"');
  await running.printed('early\n');
  await running.printed('pane %0 is waiting for input: Name?', 'stderr');
  await service.call('submit', { pane: '%0', text: 'Ada' });
  expect(await running.done).toMatchObject({ status: 0, stdout: 'early\nName? Ada\nhello Ada\n' });
});

test('keeps its own failures apart from the command’s', async () => {
  const { call } = withServer();
  const [wrongPane, noCommand, late] = await Promise.all([
    call('run', '--pane', '%9', '--', 'true'),
    call('run'),
    call('run', '--timeout', '100ms', '--json', '--', 'sleep 600'),
  ]);
  expect([wrongPane.status, noCommand.status, late.status]).toEqual([125, 2, 124]);
  expect(JSON.parse(late.stdout).error.code).toBe('TIMEOUT');
});

test('passes Ctrl-C on to the command, but lets it run when the caller only vanishes', async () => {
  const { start, client } = withServer();
  const service = await client();
  const interrupted = start('run', '--pane', '%0', '--', 'echo started; sleep 600');
  await interrupted.printed('started');
  interrupted.child.kill('SIGINT');
  expect((await interrupted.done).status).toBe(130);
  expect((await service.call('wait', { pane: '%0' })).state).toBe('idle');

  const killed = start('run', '--pane', '%0', '--', 'echo again; read -r line; echo "got $line"');
  await killed.printed('again');
  killed.child.kill('SIGKILL');
  await killed.done;
  expect((await service.call('submit', { pane: '%0', text: 'more', waitIdle: true })).screen).toContain(
    'got more',
  );
});

test('logs commands, but no secret, no password and nothing for a caller that turns it off', async () => {
  const { ok, client, home, dir } = withServer();
  const service = await client();
  await ok('run', '--env', 'TOKEN', '--', 'echo "token $TOKEN"', { env: { TOKEN: 'first-secret' } });
  await ok('run', '--', 'echo unlogged', { env: { PANEWIRE_COMMAND_LOG: '0' } });
  const asking = await service.call('run', {
    pane: '%0',
    command: 'read -rsp "Password: " p; echo "$p"',
    detach: true,
  });
  expect(asking.promptKind).toBe('password');
  await expect(service.call('run', { pane: '%0', command: 'second-secret' })).rejects.toMatchObject({
    code: 'PANE_BUSY',
  });
  await service.call('submit', { pane: '%0', text: 'third-secret', waitIdle: true });
  await service.call('job.wait', {
    job: (await service.call('job.start', { command: 'echo from a job; exit 4' })).id,
  });

  const entries = await eventually(() => {
    const lines = readFileSync(join(home, 'commands.jsonl'), 'utf8').trim().split('\n');
    expect(lines).toHaveLength(3);
    return lines.map((line) => JSON.parse(line));
  });
  expect(entries).toMatchObject([
    { command: 'echo "token $TOKEN"', cwd: dir, exitCode: 0, output: 'token ***' },
    { exitCode: 0, output: 'Password: ' },
    { exitCode: 4, output: 'from a job' },
  ]);
  expect(allText(home)).not.toMatch(/-secret|unlogged/);
});
