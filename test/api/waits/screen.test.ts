import { describe, expect, test } from 'vitest';
import { publicStage } from '../../model/screen/support.ts';
import { connected, nextEvent } from '../../support/connected.ts';

const FILLER = 'filler\r\n'.repeat(30);

describe('waitForText', () => {
  test.each([
    ['a string', 'say hello', 'hello'],
    ['a RegExp', 'took 12 ms', /took \d+ ms/],
    ['text that wraps', `${'.'.repeat(36)}one two three`, 'one two three'],
    ['text that wraps at a blank', `${'.'.repeat(36)}one two`, 'one two'],
    ['a row of a wrapped line', `${'.'.repeat(40)}row`, /^row$/m],
    ['several lines', 'one  \r\ntwo', 'one\ntwo'],
    ['a prompt with its blank', 'Python\r\n>>> ', '>>> '],
    ['a prompt without it', 'Python\r\n>>> ', />>>$/],
    ['a global, sticky RegExp', 'say hello', /hello/gy],
  ])('finds %s, before or after it appears', async (_, output, pattern) => {
    const { pane, print } = await publicStage();
    const [early] = await Promise.all([pane.waitForText(pattern), print(output)]);
    expect((await pane.waitForText(pattern)).text).toBe(early.text);
  });

  test.each([
    ['scrolled off', `gone\r\n${FILLER}`, 'gone'],
    ['wrapped and scrolled off', `${'.'.repeat(38)}gone\r\n${FILLER}`, 'gone'],
    ['on two lines that scrolled off', `go\r\nne\r\n${FILLER}`, 'go\nne'],
    ['longer than the screen', `go${'.'.repeat(500)}ne\r\n${FILLER}`, /go\.+ne/],
    ['overwritten', 'gone\rxxxx', 'gone'],
    ['one of many overwritten', Array.from({ length: 101 }, (_, n) => `\r${n}% done`).join(''), '77% done'],
    ['erased', 'gone\r\x1b[K', 'gone'],
    ['on two lines that were erased', 'go\r\nne\x1b[2K\x1b[A\x1b[2K', 'go\nne'],
    ['cleared', 'gone\x1b[H\x1b[2J', 'gone'],
    ['on an alternate screen that closed', '\x1b[?1049hgone\x1b[?1049l', 'gone'],
    ['scrolled off an alternate screen', `\x1b[?1049hgone\r\n${FILLER}`, 'gone'],
  ])('finds text that is %s in the same write', async (_, output, pattern) => {
    const { pane, print } = await publicStage();
    await Promise.all([pane.waitForText(pattern), print(output)]);
    expect((await pane.screen()).text).not.toMatch(pattern);
  });

  test('finds text that one write finishes and overwrites', async () => {
    const { pane, print } = await publicStage();
    const found = pane.waitForText('ready');
    await print('rea');
    await print('dy\rX');
    expect((await found).text).toBe('Xeady');
  });

  test('finds nothing in text that had gone, nor in a half-done redraw', async () => {
    const { pane, print } = await publicStage();
    await print(`gone\r\n${FILLER}19`);
    const controller = new AbortController();
    const waits = Promise.allSettled(
      ['gone', '29'].map((text) => pane.waitForText(text, { signal: controller.signal })),
    );
    await print('\r\x1b[1m2\x1b[m0\r\n');
    controller.abort('stop');
    expect(await waits).toEqual(Array(2).fill({ status: 'rejected', reason: 'stop' }));
  });

  test('times out with the screen', async () => {
    const { pane, print } = await publicStage();
    await print('something else');
    await expect(pane.waitForText('never', { timeout: 20 })).rejects.toMatchObject({
      code: 'TIMEOUT',
      screen: 'something else',
      message: expect.stringContaining('"never"'),
    });
  });

  test('refuses what is no pattern', async () => {
    const { pane } = await publicStage();
    await expect(pane.waitForText(undefined)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  });

  test('reads the last screen of a pane that has ended, and then of one that is gone', async () => {
    const { tmux } = await connected();
    const pane = await tmux.spawn('echo last words');
    await pane.waitForExit();
    expect((await pane.waitForText('last words')).text).toBe('last words');
    await pane.kill().catch(() => {});
    expect((await pane.waitForText('last words')).text).toBe('last words');
    expect((await pane.waitForStable()).text).toBe('last words');
    await expect(pane.waitForText('more')).rejects.toMatchObject({ code: 'PANE_GONE' });
  });
});

describe('waitForStable', () => {
  const looping = async (body) => {
    const { tmux } = await connected();
    const pane = await tmux.spawn(['bash', '-c', `for ((n = 0; ; n++)); do ${body}; sleep 0.1; done`]);
    await pane.waitForText('status');
    return pane;
  };

  test('resolves while the same text is drawn again and again', async () => {
    const pane = await looping(String.raw`printf '\r\033[K\033[3%dmstatus: ok' $((n % 8))`);
    expect((await pane.waitForStable({ quietMs: 350 })).text).toBe('status: ok');
  });

  test('resolves past a spinner and a growing counter that it is told to ignore', async () => {
    const pane = await looping(
      String.raw`s='|/-+'; printf '\r%s status %d ms' "${'$'}{s:n%4:1}" $((n * 333))`,
    );
    const screen = await pane.waitForStable({ quietMs: 350, ignore: [/^[|/+-]/, /\d+/, 'ms'] });
    expect(screen.text).toMatch(/^. status \d+ ms$/);
  });

  test.each([
    ['a change', ({ print }) => print('changed')],
    ['input', ({ pane }) => pane.type('x')],
  ])('counts again from %s', async (_, disturb) => {
    const staged = await publicStage();
    const quietMs = 400;
    const stable = staged.pane.waitForStable({ quietMs }).then(() => performance.now());
    const early = await Promise.race([
      stable,
      staged.pane.waitForText('never', { timeout: 100 }).catch(() => {}),
    ]);
    const disturbedAt = performance.now();
    await disturb(staged);
    const landedAt = performance.now();
    const stableAt = early ?? (await stable);
    // On a stalled machine the wait may end before the disturbance lands.
    expect(stableAt <= landedAt || stableAt - disturbedAt >= quietMs - 5).toBe(true);
  });

  test('waits for input that is still queued', async () => {
    const { tmux } = await connected();
    const pane = await tmux.spawn('cat');
    const echoed = nextEvent(pane, 'output', ({ data }) => data.includes(0x7a));
    const sent = pane.send('{Space}{Space}{Space}z', { keyDelay: 150 });
    await pane.waitForStable({ quietMs: 0 });
    expect(await Promise.race([sent.then(() => 'sent'), new Promise(setImmediate)])).toBe('sent');
    await echoed;
  });

  test.each([{ quietMs: -1 }, { quietMs: Number.NaN }, { ignore: 5 }])('refuses %o', async (options) => {
    const { pane } = await publicStage();
    await expect(pane.waitForStable(options)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  });
});
