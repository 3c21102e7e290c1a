import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EventStream } from '../../src/api/handles/event-stream.ts';
import { RequestQueue } from '../../src/control/connection/request-queue.ts';
import { connected } from '../support/connected.ts';
import { eventually } from '../support/processes.ts';
import { tmuxVersion } from '../support/server.ts';
import { failureOf } from './support.ts';

const limit = expect.objectContaining({ code: 'LIMIT' });

test.each([
  ['a million commands', 1_000_000, 'x'],
  ['256 MiB of commands', 256, 'x'.repeat(2 ** 20)],
])('%s may wait for a reply, and no more', (_, count, line) => {
  const queue = new RequestQueue(() => {});
  const add = () => queue.add('name', line, 1, expect.unreachable);
  for (let added = 0; added < count; added++) add();
  expect(add).toThrow(limit);
});

test('200,000 events may wait in an iterator, and no more', async () => {
  const stream = new EventStream(undefined, () => {});
  for (let pushed = 0; pushed <= 200_000; pushed++) stream.push({ type: 'bell' });
  const drain = async () => {
    for await (const _ of stream);
  };
  expect(await failureOf(drain())).toEqual(limit);
});

test('one input may have 16 MiB, and 100,000 may wait', async () => {
  const { tmux } = await connected({ command: ['cat'] });
  const [pane] = tmux.panes;
  expect(await failureOf(pane.type('\n'.repeat(16 * 2 ** 20 + 1)))).toEqual(limit);
  const waiting = Array.from({ length: 100_002 }, () => pane.type('').catch((error) => error.code));
  expect(await waiting.at(-1)).toBe('LIMIT');
  expect((await Promise.all(waiting)).indexOf('LIMIT')).toBeGreaterThanOrEqual(100_000);
});

test('a control character in a directory is exact, except on the versions that escape it', async () => {
  const { server, tmux } = await connected();
  const cwd = join(server.dir, 'a\x01b');
  mkdirSync(cwd);
  const pane = await tmux.spawn('cat', { cwd });
  const expected = /^3\.[45]/.test(tmuxVersion) ? join(server.dir, 'a\\001b') : cwd;
  await eventually(() => expect(pane.cwd).toBe(expected));
});
