import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { connected, connectTo } from '../../support/connected.ts';
import { startServer } from '../../support/server.ts';
import { publicStage } from './support.ts';

const cursorOf = (server, id) => {
  const [x, y] = server.run('display', '-p', '-t', id, '#{cursor_x} #{cursor_y}').split(' ').map(Number);
  return { x, y };
};

test('a character written in two parts is one character, and an invalid byte is no failure', async () => {
  const { server, pane, print } = await publicStage();
  const bytes = Buffer.from('日');
  await print(bytes.subarray(0, 2));
  expect((await pane.screen()).text).toBe('');
  await print(bytes.subarray(2));
  expect((await pane.waitForText('日')).text).toBe('日');
  await print(Buffer.from([0x61, 0xff, 0x62]));
  expect((await pane.screen()).text).toBe(server.run('capture-pane', '-p').trimEnd());
});

test('connecting while less is open, then quitting it, brings back the shell’s screen', async () => {
  const server = startServer();
  writeFileSync(join(server.dir, 'file'), 'page\n'.repeat(100));
  server.run('send-keys', 'echo before-$((1+1)); less file; echo after-$((1+2))', 'Enter');
  await expect.poll(() => server.run('capture-pane', '-p'), { timeout: 30_000 }).toContain('page');

  const pane = (await connectTo(server)).pane('%0');
  expect((await pane.screen()).alternate).toBe(true);
  await pane.type('q');
  const screen = await pane.waitForText('after-3');
  expect(screen.alternate).toBe(false);
  expect(screen.text).toContain('before-2\nafter-3');
});

test('connecting midway through counted lines, beside a flood, gives no gap and no repeat', async () => {
  const count = [
    'import os, time',
    'n = 0',
    // It is still counting when we join, however long that takes.
    'while n < 1500 or not os.path.exists("joined"): n += 1; print(n, flush=True); time.sleep(0.0005)',
    'print("end", flush=True); time.sleep(600)',
  ];
  const server = startServer({ command: ['python3', '-c', count.join('\n')] });
  server.run('new-window', '-d', 'while :; do seq 20000; sleep 0.02; done');
  await expect.poll(() => server.run('capture-pane', '-p', '-t', '%0'), { timeout: 30_000 }).toMatch(/\d/);

  const tmux = await connectTo(server);
  await tmux.pane('%1').screen();
  const pane = tmux.pane('%0');
  const broken = [];
  const ended = pane.waitForText('end', { timeout: 0 });
  // The empty text matches at once, so this reads the screen as emulated, with no check against tmux.
  pane.on('output', async () => {
    const numbers = (await pane.waitForText('')).lines.slice(0, -1).map(Number);
    if (numbers.some((number, y) => number !== numbers[0] + y)) broken.push(numbers);
  });
  await pane.screen();
  writeFileSync(join(server.dir, 'joined'), '');
  await ended;

  const screen = await pane.screen();
  expect(broken).toEqual([]);
  expect(screen.text).toBe(server.run('capture-pane', '-p', '-t', '%0').trimEnd());
  expect(screen.cursor).toEqual(cursorOf(server, '%0'));
});

test('a program that asks for the cursor position gets exactly one answer', async () => {
  const { server, tmux } = await connected();
  const script = String.raw`stty raw -echo; printf '\033[6nasked'; dd bs=1 count=7 of=got 2>/dev/null; echo ' done'; sleep 600`;
  const pane = await tmux.spawn(script, { cwd: server.dir });
  await pane.waitForText('asked');
  await pane.type('.');
  await pane.waitForText('done');
  expect(readFileSync(join(server.dir, 'got'), 'utf8')).toBe('\x1b[1;1R.');
});

test('text placed by cursor moves after emoji and CJK is in tmux’s columns', async () => {
  const { server, pane, print } = await publicStage();
  await print('😀日本語❤\ufe0f👍🏽a\x1b[20Gb\x1b[5Gc\x1b[2;1H👨‍👩‍👧d\x1b[3De!');
  const screen = await pane.waitForText('!');
  expect(screen.text).toBe(server.run('capture-pane', '-p').trimEnd());
  expect(screen.cursor).toEqual(cursorOf(server, '%0'));
  expect(screen.cell(19, 0).char).toBe('b');

  const seeded = await (await connectTo(server)).pane('%0').screen();
  expect([seeded.text, seeded.cell(19, 0).char]).toEqual([screen.text, 'b']);
});

test('a screen-style title is not shown', async () => {
  const { tmux } = await connected();
  const pane = await tmux.spawn(String.raw`printf '\033kTITLE\033\\body\n'; sleep 600`);
  expect((await pane.waitForText('body')).text).toBe('body');
});

test('dim text shows in its cells, and words apart by a cursor move match', async () => {
  const { pane, write } = await publicStage();
  await write('> \x1b[2mTry\x1b[Cthis\x1b[12Gnow\x1b[m');
  const screen = await pane.waitForText('Try this now');
  expect([screen.cell(0, 0).dim, screen.cell(2, 0).dim]).toEqual([false, true]);
});

test('the screen after a resize is tmux’s', async () => {
  const { server, pane, print } = await publicStage();
  await print(`${'a long line that will have to wrap\r\n'.repeat(9)}$ `);
  await pane.window.resize({ cols: 25, rows: 10 });
  const screen = await pane.screen();
  expect([screen.cols, screen.rows, screen.text]).toEqual([
    25,
    10,
    server.run('capture-pane', '-p').trimEnd(),
  ]);
});
