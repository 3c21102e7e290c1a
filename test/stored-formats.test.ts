// The samples in fixtures/stored were written by the first release. Never change them: add a folder.

import { createHash } from 'node:crypto';
import { cpSync, readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { logCommand } from '../src/service/state/command-log.ts';
import { loadRules } from '../src/service/state/rules-file.ts';
import { connected } from './support/connected.ts';
import { tempHome } from './support/storage.ts';

const sample = (name) => fileURLToPath(new URL(`../fixtures/stored/v1/${name}`, import.meta.url));
const read = (...path) => readFileSync(join(...path), 'utf8');

test('a version 1 job opens, with its log', async () => {
  cpSync(sample('job'), join(tempHome(), 'jobs/j01f70375'), { recursive: true });
  const job = await (await connected()).tmux.jobs.get('j01f70375');
  const expected = { name: 'build', state: 'failed', exitCode: 2, envNames: ['MODE'], durationMs: 141 };
  expect(job.toJSON()).toMatchObject(expected);
  expect(await job.log()).toBe('100%\nfailed');
});

test('a version 1 suspended shell is read and restored', async () => {
  const home = tempHome();
  const { server, tmux } = await connected();
  const { suspensions } = tmux;
  const folder = createHash('sha256').update(`${hostname()}:${server.socketPath}`).digest('hex').slice(0, 16);
  cpSync(sample('suspended'), join(home, 'suspended', folder), { recursive: true });

  expect(await suspensions.read('work', { lines: 2 })).toBe('hello there\n$');
  const pane = await suspensions.restore('work');
  expect((await pane.run('echo "$GREETING"; pwd')).output).toBe('hello there\n/tmp');
});

test('version 1 rules load', () => {
  const signs = { waiting: [{ screen: '(?i)promote to production\\?', lines: 3 }], busy: [{ title: '^⏳' }] };
  expect(loadRules(sample('rules.yaml'))).toEqual([
    { program: 'deploy', match: { command: '^deploy$' }, ...signs, atRest: 'idle' },
  ]);
});

// Only other programs read the last two, so what must stay the same is what is written.

test('the command log goes on in the form of version 1', () => {
  const path = join(tempHome(), 'commands.jsonl');
  cpSync(sample('commands.jsonl'), path);
  const line = read(path);
  const entry = JSON.parse(line);
  logCommand({ ...entry, time: Date.parse(entry.time) }, true);
  expect(read(path)).toBe(line + line);
});

test('a recording is written in the form of version 1', async () => {
  tempHome();
  const { tmux } = await connected();
  const pane = await tmux.spawn(['dash'], { env: { PS1: '$ ' } });
  await pane.waitForIdle();
  const recording = await pane.record({ name: 'hello' });
  await pane.run('export GREETING="hello there"; echo "$GREETING"');
  await pane.waitForIdle();
  await recording.snapshot('After the greeting');
  await expect(pane.waitForText('goodbye', { timeout: 1 })).rejects.toThrow();
  const report = await recording.finish();

  const timeless = (text) => text.replace(/\d+/g, '0');
  for (const name of ['transcript.md', 'final.txt'])
    expect(timeless(read(recording.directory, name))).toBe(timeless(read(sample('recording'), name)));
  const typesOf = (value) =>
    JSON.stringify(value, (_, part) => (typeof part === 'object' ? part : typeof part));
  expect(report.version).toBe(1);
  expect(typesOf(JSON.parse(JSON.stringify(report)))).toBe(
    typesOf(JSON.parse(read(sample('recording/report.json')))),
  );
});
