import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { ControlClient, escapeFormat } from '../../src/control/index.ts';
import { nextEvent } from '../support/connected.ts';
import { startServer } from '../support/server.ts';

async function open(options) {
  const server = startServer(options);
  const client = await ControlClient.connect({ socketPath: server.socketPath });
  onTestFinished(() => client.close());
  return { server, client, say: (text) => client.command('display-message', '-p', text) };
}

const anyText = fc.oneof(
  fc.string({ unit: 'binary', minLength: 1 }).filter((text) => !text.includes('\0')),
  fc.string({
    unit: fc.constantFrom(...'\\"\'$~;#{}[]()%-=, \n\r\t', '%if', '#{pid}', '$HOME'),
    minLength: 1,
  }),
);

test('gives each request its own reply after if-shell', async () => {
  const { client, say } = await open();
  const replies = await Promise.all([
    client.command('if-shell', '-F', '1', 'display -p inner ; display -p again'),
    say('one'),
    client.command('if-shell', '-F', '0', 'display -p never'),
    client.command('if-shell', 'true', 'display -p slow'),
    say('two'),
  ]);
  expect(replies).toEqual([['inner', 'again'], ['one'], [], ['slow'], ['two']]);
});

test('is not misled by a hook that prints', async () => {
  const { client, say } = await open({ config: 'set-hook -g after-select-pane "display -p hook"' });
  await client.command('split-window');
  const select = (id) => client.command('select-pane', '-t', id);
  expect(await Promise.all([say('a'), select('%0'), say('b'), select('%1'), say('c')])).toEqual([
    ['a'],
    [],
    ['b'],
    [],
    ['c'],
  ]);
});

test('is not misled by aliases, whenever they were made', async () => {
  const { server, client, say } = await open({
    config: 'set -s command-alias[90] "list-panes=display -p a ; display -p b"',
  });
  server.run('set', '-s', 'command-alias[91]', 'list-sessions=display -p c ; display -p d');
  server.run('set', '-s', 'command-alias[92]', 'twice=display -p e ; display -p f');
  const commands = [
    client.command('list-panes'),
    client.command('list-sessions', '-F', 'x'),
    client.command('twice'),
  ];
  expect(await Promise.all([...commands, say('end')])).toEqual([['a', 'b'], ['x'], ['e', 'f'], ['end']]);
});

test('keeps a seeded mix of good, bad and nested requests in step', async () => {
  const { server, client, say } = await open();
  const file = join(server.dir, 'commands');
  writeFileSync(file, 'display -p first\ndisplay -p second\n');
  const kinds = [
    (n) => [say(`${n}`), [`${n}`]],
    () => [client.command('no-such-command'), 'COMMAND_FAILED'],
    () => [client.command('kill-pane', '-t', '%999'), 'COMMAND_FAILED'],
    () => [client.command('list-panes', '-Q'), 'COMMAND_FAILED'],
    () => [client.command('X=1'), 'INVALID_ARGUMENT'],
    () => [say('\0'), 'INVALID_ARGUMENT'],
    () => [client.command('source-file', file), ['first', 'second']],
    (n) => [client.command('if-shell', '-F', '1', `display -p ${n}`), [`${n}`]],
  ];
  const sent = fc.sample(fc.constantFrom(...kinds), { seed: 6, numRuns: 2000 }).map((kind, n) => kind(n));
  const outcomes = await Promise.all(sent.map(([reply]) => reply.catch((error) => error.code)));
  expect(outcomes).toEqual(sent.map(([, expected]) => expected));
});

test('reads a capture that looks like protocol', async () => {
  const { client, say } = await open({ command: ['sleep 600'] });
  const shown = nextEvent(client, 'message', ({ data }) => data && Buffer.from(data).includes('!'));
  await client.command('send-keys', '-l', '%end 1 1 1\r%exit!');
  await shown;
  expect(await client.command('capture-pane', '-p')).toEqual(
    expect.arrayContaining(['%end 1 1 1', '%exit!']),
  );
  expect(await say('next')).toEqual(['next']);
});

test('carries any string as one argument', async () => {
  const { server, client } = await open();
  const file = join(server.dir, 'buffer');
  const property = fc.asyncProperty(anyText, async (text) => {
    await client.command('set-buffer', '-b', 'b', '--', text);
    await client.command('save-buffer', '-b', 'b', file);
    expect(readFileSync(file, 'utf8')).toBe(text);
  });
  await fc.assert(property, { seed: 7, numRuns: 200, examples: [[';'], ['é'.repeat(100_000)]] });
});

test('keeps escaped text literal in a format', async () => {
  const { client } = await open();
  const text = fc.string({
    unit: fc.constantFrom(...'#{}[](),HS', '#{pid}', '#(exit)', '##['),
    minLength: 1,
  });
  const property = fc.asyncProperty(text, async (value) => {
    expect(await client.command('list-sessions', '-F', escapeFormat(value))).toEqual([value]);
  });
  await fc.assert(property, { seed: 8 });
});

test('keeps later commands behind one that takes several steps', async () => {
  const { client } = await open();
  const [, panes] = await Promise.all([
    client.command('new-session', '-d', '-s', 'made'),
    client.command('list-panes', '-t', '=made:', '-F', '#{session_name}'),
  ]);
  expect(panes).toEqual(['made']);
});

test('answers what was sent before close, and refuses what comes after', async () => {
  const { client, say } = await open();
  const early = say('early');
  await client.close();
  expect(await early).toEqual(['early']);
  await expect(say('late')).rejects.toMatchObject({ code: 'DISCONNECTED', sent: false });
});

test('refuses more arguments than tmux can parse', async () => {
  const { client } = await open();
  await expect(client.command('send-keys', ...Array(12_000).fill('a'))).rejects.toMatchObject({
    code: 'LIMIT',
  });
});
