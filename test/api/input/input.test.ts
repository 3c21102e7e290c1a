import { expect, test } from 'vitest';
import { connected, connectTo } from '../../support/connected.ts';
import { fixture } from '../../support/processes.ts';
import { startRecorder } from '../../support/recorder.ts';

const BRACKETS_ON = '\x1b[?2004h';
const node = (program) => [process.execPath, fixture(`programs/${program}`)];

test.each([
  ['classic', 'off', ''],
  ['forced extended', 'always', ''],
  ['extended', 'on', '\x1b[>4;2m'],
])('types exact bytes to a program with %s keys', async (_, option, preamble) => {
  const { server, tmux } = await connected({ config: `set -s extended-keys ${option}` });
  const { pane, finish } = await startRecorder(tmux, { preamble });
  const everyControl = String.fromCharCode(...Array(128).keys());
  const texts = [
    'a;',
    '--x',
    'Enter',
    '~',
    '$HOME',
    '#{pid}',
    `'"\\`,
    'é日本',
    'A\r\t\x1b[A',
    everyControl.slice(1, -1),
    everyControl,
    'é😀\n\x1b'.repeat(25_000),
  ];
  for (const text of texts) await pane.type(text);
  await pane.send('\\xff\\x00'.repeat(200));
  expect(
    (await finish()).equals(Buffer.concat([Buffer.from(texts.join('')), Buffer.alloc(400, 'ff00', 'hex')])),
  ).toBe(true);
  expect(server.run('list-buffers')).toBe('');
});

test("keys follow the pane's cursor-key mode, also when it was set before we joined", async () => {
  const { server, tmux } = await connected();
  const { pane, finish } = await startRecorder(tmux, { preamble: '\x1b[?1h' });
  await (await connectTo(server)).pane(pane.id).press('Up', 'Ctrl-Shift-Up');
  await expect(pane.press('Up', 'Nonsense')).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  expect(`${await finish()}`).toBe('\x1bOA\x1b[1;6A');
});

test('named keys are paced for a program that takes each read as one key', async () => {
  const { tmux } = await connected();
  const pane = await tmux.spawn(node('strict-menu.mjs'));
  await pane.waitForText('on red');
  await pane.send('{Down}{Down}');
  await pane.press('Enter');
  expect((await pane.waitForText('chose')).text).toBe('chose blue');
});

test('output that would have come anyway does not hurry the key after Escape', async () => {
  const { tmux } = await connected();
  const pane = await tmux.spawn('while :; do echo working; sleep 0.02; done');
  await pane.waitForText('working');
  const started = performance.now();
  await pane.press('Escape', 'Escape');
  expect(performance.now() - started).toBeGreaterThan(190);
});

test('keyDelay sets the pause', async () => {
  const { tmux } = await connected();
  const { pane } = await startRecorder(tmux);
  const started = performance.now();
  await pane.press('a', 'b', 'c', { keyDelay: 200 });
  expect(performance.now() - started).toBeGreaterThan(390);
});

test('50 messages reach a program that ignores Enter after a burst', async () => {
  const { tmux } = await connected();
  const pane = await tmux.spawn(node('burst-chat.mjs'), { rows: 120 });
  await pane.waitForIdle();
  const numbers = Array.from({ length: 50 }, (_, index) => index + 1);
  const results = await Promise.all(numbers.map((number) => pane.submit(`text ${number}`)));
  const { lines } = await pane.waitForText('<text 50>');
  expect(lines.filter((line) => line.startsWith('message'))).toEqual(
    numbers.map((n) => `message ${n} is <text ${n}>`),
  );
  expect(results).toEqual(numbers.map(() => ({ confirmed: true })));
});

test.each(['from the start', 'late'])('submit is one paste, then one Enter (watching %s)', async (when) => {
  const { server, tmux } = await connected();
  const { pane, finish } = await startRecorder(tmux, { preamble: BRACKETS_ON });
  const sender = when === 'late' ? (await connectTo(server)).pane(pane.id) : pane;
  await sender.submit('one\ntwo\x1b[201~\nthree');
  expect(`${await finish()}`).toBe('\x1b[200~one\ntwo^[[201~\nthree\x1b[201~\r');
});

test('a paste has no brackets unless the program asked', async () => {
  const { tmux } = await connected();
  const { pane, finish } = await startRecorder(tmux);
  await pane.paste('a\nb');
  expect(`${await finish()}`).toBe('a\nb');
});

test.each([
  ['in copy mode', ['copy-mode']],
  ['with synchronize-panes on', ['set-option', '-w', 'synchronize-panes', 'on']],
])('input reaches that pane only, %s', async (_, [name, ...args]) => {
  const { server, tmux } = await connected();
  const target = await startRecorder(tmux, { preamble: BRACKETS_ON });
  const sibling = await startRecorder(tmux, { start: (command) => target.pane.split({ command }) });
  server.run(name, '-t', target.pane.id, ...args);
  await target.pane.send('f{Enter}');
  await target.pane.paste('p');
  await target.pane.press('Ctrl-Space');
  expect(`${await target.finish()}`).toBe('f\r\x1b[200~p\x1b[201~\0');
  expect(`${await sibling.finish()}`).toBe('');
  expect(server.run('show-options', '-pq', '-t', target.pane.id, 'synchronize-panes')).toBe('');
});

test('input that a pane would discard is an error', async () => {
  const { server, tmux } = await connected();
  server.run('select-pane', '-d');
  await expect(tmux.panes[0].type('x')).rejects.toMatchObject({ code: 'PANE_BUSY' });
});

test('a program that reads late gets one copy, unconfirmed', async () => {
  const { server, tmux } = await connected();
  const pane = await tmux.spawn('echo asleep; until [ -e go ]; do sleep 0.1; done; sed "s/^/got /"', {
    cwd: server.dir,
  });
  await pane.waitForText('asleep');
  expect(await pane.submit('hello')).toEqual({ confirmed: false });
  await tmux.exec('touch go', { cwd: server.dir });
  await pane.press('Ctrl-d');
  await pane.waitForExit();
  expect((await pane.screen()).lines).toEqual(['asleep', 'hello', 'got hello']);
});

test('a line too long for a terminal in line mode is refused, whole or in parts', async () => {
  const { tmux } = await connected();
  const pane = await tmux.spawn('echo counting; wc -c');
  await pane.waitForText('counting');
  await expect(pane.submit('x'.repeat(6000))).rejects.toMatchObject({ code: 'LIMIT' });
  await pane.type('x'.repeat(3000));
  await expect(pane.type('x'.repeat(3000))).rejects.toMatchObject({ code: 'LIMIT' });
  await pane.press('Enter', 'Ctrl-d');
  await pane.waitForText('3001');
});

test('the queue goes by priority, then arrival, and never interleaves', async () => {
  const { tmux } = await connected();
  const { pane, finish } = await startRecorder(tmux);
  const withdrawn = new AbortController();
  const sends = [
    pane.send('a{Tab}a{Tab}'),
    pane.send('b{Tab}b'),
    pane.type('never', { signal: withdrawn.signal }).catch((reason) => reason),
    pane.type('c'),
    pane.type('URGENT', { priority: 1 }),
  ];
  withdrawn.abort('withdrawn');
  expect((await Promise.all(sends))[2]).toBe('withdrawn');
  expect(`${await finish()}`).toBe('a\ta\tURGENTb\tbc');
});

test('override cancels what is waiting, and says so', async () => {
  const { tmux } = await connected();
  const { pane, finish } = await startRecorder(tmux);
  const outcomes = await Promise.allSettled([
    pane.send('a{Tab}'),
    pane.type('b'),
    pane.type('c', { override: true }),
  ]);
  expect(outcomes.map(({ reason }) => reason?.code)).toEqual([undefined, 'PANE_BUSY', undefined]);
  expect(`${await finish()}`).toBe('a\tc');
});

test('a Windows line end is one Enter, and a byte-order mark is no key, on every route', async () => {
  const { tmux } = await connected();
  const { pane, finish } = await startRecorder(tmux);
  for (const route of ['type', 'paste', 'send', 'submit']) await pane[route]('\ufeffa\r\nb\r\n');
  await pane.send('\\r\\n');
  expect(`${await finish()}`).toBe('a\nb\na\nb\na\nb\na\nb\r\r\n');
});
