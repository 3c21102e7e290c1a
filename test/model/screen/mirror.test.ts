import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { atLeast } from '../../../src/control/protocol/version.ts';
import { startServer, tmuxVersion } from '../../support/server.ts';
import { next, shown, stage, summary, wire } from './support.ts';

describe('attach', () => {
  test('takes the modes and both screens of a full-screen program', async () => {
    const { play, join } = await stage();
    await play('shell\x1b[?1049h\x1b[Heditor\x1b[?1h\x1b[?25l\x1b[?1002h');
    const late = await join();
    expect(late.modes).toMatchObject({
      alternate: true,
      applicationCursor: true,
      cursorVisible: false,
      mouse: true,
    });
    expect(late.lines()).toMatchObject({ main: ['shell'], alternate: ['editor'] });
    expect((await play('\x1b[?1049l!', late)).text).toBe('shell!');
  });

  test('knows of bracketed paste only where tmux reports it', async () => {
    const { play, join, mirror } = await stage();
    await play('\x1b[?2004h');
    expect(mirror.modes.bracketedPaste).toBe(true);
    expect((await join()).modes.bracketedPaste).toBe(atLeast(tmuxVersion, '3.7') ? true : undefined);
  });

  test('knows of extended keys only where tmux reports them', async () => {
    const { play, join, mirror } = await stage({ config: 'set -s extended-keys on' });
    await play('\x1b[>4;2m');
    expect(mirror.modes.extendedKeys).toBe(2);
    expect((await join()).modes.extendedKeys).toBe(atLeast(tmuxVersion, '3.5') ? 2 : 0);
    await play('\x1b[>4m');
    expect(mirror.modes.extendedKeys).toBe(0);
  });

  test('finishes a sequence that began before it', async () => {
    const { write, play, join, mirror } = await stage();
    await Promise.all([next(mirror, 'output'), write('a\x1b[3')]);
    const screen = await play('1mb', await join());
    expect(screen.text).toBe('ab');
    expect(screen.cell(1, 0).fg).toBe(1);
  });

  test('recovers a character that began before it', async () => {
    const { write, join, mirror } = await stage();
    const bytes = Buffer.from('日');
    await Promise.all([next(mirror, 'output'), write(bytes.subarray(0, 1))]);
    const late = await join();
    await write(bytes.subarray(1));
    await shown(late, '日');
    expect(late.snapshot().cursor.x).toBe(2);
  });

  test('rejects for a pane that does not exist', async () => {
    const { mirrorOf } = await wire(startServer());
    await expect(mirrorOf('%99')).rejects.toMatchObject({ code: 'COMMAND_FAILED' });
  });

  test('on another connection tells of the gap, then shows what it missed', async () => {
    const { server, mirror, play, join } = await stage();
    const witness = await join();
    mirror.detach();
    await play('missed', witness);
    expect(mirror.snapshot().text).toBe('');

    const events = [];
    mirror.on('gap', () => events.push('gap')).on('seeded', () => events.push('seeded'));
    await mirror.attach((await wire(server)).connection);
    expect(events).toEqual(['gap', 'seeded']);
    expect(mirror.snapshot().text).toBe('missed');
  });
});

describe('a soft reseed', () => {
  test('keeps the pen, the saved cursor, the modes and half a character', async () => {
    const { write, play, mirror } = await stage();
    const bytes = Buffer.from('é');
    await play('\x1b[3;4H\x1b7\x1b[H\x1b[1;32m\x1b[?2004h');
    await Promise.all([next(mirror, 'output'), write(bytes.subarray(0, 1))]);
    await mirror.refresh();
    const screen = await play(Buffer.concat([bytes.subarray(1), Buffer.from('\x1b8x')]));
    expect(screen.lines).toEqual(['é', '', '   x']);
    expect(screen.cell(0, 0)).toMatchObject({ bold: true, fg: 2 });
    expect(mirror.modes.bracketedPaste).toBe(true);
  });

  test('follows a resize, which brings lines back from history', async () => {
    const { server, play, mirror, truth } = await stage();
    await play(`${'line\r\n'.repeat(8)}${'long '.repeat(9)}\r\n$ `);
    for (const [cols, rows] of [
      [50, 10],
      [12, 4],
      [20, 6],
    ]) {
      server.run('resize-window', '-x', `${cols}`, '-y', `${rows}`);
      mirror.resized(cols, rows);
      await next(mirror, 'seeded');
      expect(summary(mirror.snapshot())).toEqual(await truth());
    }
  });

  test('follows leaving an alternate screen that was resized', async () => {
    const { server, play, mirror, truth } = await stage();
    await play(`${'word '.repeat(7)}\r\n$ \x1b[?1049h`);
    server.run('resize-window', '-x', '50', '-y', '8');
    mirror.resized(50, 8);
    await next(mirror, 'seeded');
    await Promise.all([next(mirror, 'seeded'), play('\x1b[?1049l')]);
    expect(summary(mirror.snapshot())).toEqual(await truth());
  });

  test('follows bytes that are no UTF-8', async () => {
    const { play, mirror, truth } = await stage();
    await Promise.all([next(mirror, 'seeded'), play(Buffer.from([0x61, 0xff, 0x62, 0xe6, 0x63]))]);
    expect(summary(mirror.snapshot())).toEqual(await truth());
  });
});

describe('verified', () => {
  test('catches a reset that makes no output', async () => {
    const { server, play, mirror } = await stage();
    await play('before');
    server.run('send-keys', '-R');
    expect(mirror.snapshot().text).toBe('before');
    expect((await mirror.verified()).text).toBe('');
  });

  test('leaves a right screen alone', async () => {
    const { play, mirror } = await stage();
    await play('\x1b[44ma\tb\x1b[K\r\n日本\x1b(0q\x1b(B\x1b]8;;https://example.com\x1b\\link\x1b]8;;\x1b\\');
    let seeds = 0;
    mirror.on('seeded', () => seeds++);
    expect((await mirror.verified()).lines).toEqual(['a       b', '日本─link']);
    expect(seeds).toBe(0);
  });

  test('gives the last screen once tmux is gone', async () => {
    const { server, play, mirror } = await stage();
    await play('last');
    server.stop();
    expect((await mirror.verified()).text).toBe('last');
  });
});

test('restart forgets the old program and skips nothing of the new one', async () => {
  const { connection, play, mirror, truth } = await stage();
  await play('\x1b[?1049h\x1b[?2004h\x1b[31mold');
  const output = [];
  mirror.on('gap', () => output.push('GAP')).on('output', (data) => output.push(Buffer.from(data)));
  const flow = (state) => ['refresh-client', '-A', `%0:${state}`];
  connection.send([flow('pause'), ['respawn-pane', '-k', 'seq 3; exec sleep 600'], flow('continue')], () =>
    mirror.restart(),
  );
  await shown(mirror, '3');
  expect(summary(mirror.snapshot())).toEqual(await truth());
  expect(output.join('')).toBe('1\r\n2\r\n3\r\n');
  expect(mirror.modes).toMatchObject({ alternate: false, bracketedPaste: false });
});

test('a paused pane gives a gap, then a right screen, then its output again', async () => {
  const { connection, write, play, mirror } = await stage();
  await connection.request(['refresh-client', '-A', '%0:pause']);
  await write('unseen');
  const events = Promise.all([next(mirror, 'gap'), shown(mirror, 'unseen')]);
  mirror.paused();
  await events;
  expect((await play('!')).text).toBe('unseen!');
});

test('the alternate screen is not entered where tmux is told to refuse it', async () => {
  const { play, truth } = await stage({ config: 'set -g alternate-screen off' });
  expect(summary(await play('shell\x1b[?1049h editor'))).toEqual(await truth());
});

test.each([
  [
    'vim',
    'vim -u NONE -N -n -c "syntax on" -c "set number" file.c',
    ['G', 'C-b', 'C-e', 'o', 'typed', 'Escape', 'ggdd', 'Go', 'MARK'],
  ],
  ['less', 'less file.c', ['Space', 'k', 'k', 'j', 'b', '/', 'MARK']],
  ['nano', 'nano -I file.c', ['C-v', 'C-k', 'Down', 'C-y', 'Enter', 'Up', 'MARK']],
])('a session of %s is emulated with no help from captures', async (_, command, keys) => {
  const server = startServer();
  const lines = Array.from(
    { length: 90 },
    (_, n) => `int line${n} = ${n}; /* 日本 ${'wide '.repeat(n % 23)}*/`,
  );
  writeFileSync(join(server.dir, 'file.c'), `${lines.join('\n')}\n`);
  const { mirrorOf, truthOf } = await wire(server);
  const mirror = await mirrorOf('%0');
  const showing = (text) => next(mirror, 'output', () => mirror.snapshot().text.includes(text));
  let seeds = 0;
  mirror.on('seeded', () => seeds++);

  await Promise.all([showing('line0'), server.run('send-keys', command, 'Enter')]);
  await Promise.all([showing('MARK'), server.run('send-keys', ...keys)]);
  // The program may still be drawing, and then the two are read at different moments.
  await expect
    .poll(async () => JSON.stringify(await truthOf('%0')) === JSON.stringify(summary(mirror.snapshot())), {
      timeout: 30_000,
    })
    .toBe(true);
  expect(seeds).toBe(0);
});
