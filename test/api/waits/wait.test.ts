import { expect, test } from 'vitest';
import { connected } from '../../support/connected.ts';

const RUNAWAY = /^(\w+\s?)+ready$/m;
const SENTENCE = 'the quick brown fox jumps over the lazy dog and runs far away from here.';

const WAITS = {
  waitForText: (pane, options) => pane.waitForText('never', options),
  waitForOutput: (pane, options) => pane.waitForOutput('never', options),
  waitForStable: (pane, options) => pane.waitForStable({ quietMs: 60_000, ...options }),
  waitForIdle: (pane, options) => pane.waitForIdle(options),
  waitForExit: (pane, options) => pane.waitForExit(options),
};

test('no wait outlasts a program that ends, or has ended', async () => {
  const { tmux } = await connected();
  const pane = await tmux.spawn('read line; echo no; exit 1');
  const outcomes = (waits) => Promise.all(waits.map((wait) => wait(pane, { timeout: 0 }).catch((e) => e)));
  const { waitForText, waitForOutput, waitForStable, waitForExit } = WAITS;
  const waits = [waitForText, waitForOutput, waitForStable, waitForExit];
  const during = outcomes(waits);
  await pane.press('Enter');
  const gone = { code: 'PANE_GONE', message: expect.stringMatching(/status 1 without .*"never".*\nno$/s) };
  const expected = [gone, gone, { text: '\nno' }, { exitCode: 1 }];
  expect(await during).toMatchObject(expected);
  expect(await outcomes(waits)).toMatchObject(expected);
});

test("the connection's timeout is each wait's default, and the error's stack shows the caller", async () => {
  const { tmux } = await connected({}, { timeout: 50 });
  const pane = await tmux.spawn('sleep 600');
  for (const wait of Object.values(WAITS)) {
    const theCaller = () => wait(pane, {});
    await expect(theCaller()).rejects.toMatchObject({
      code: 'TIMEOUT',
      stack: expect.stringMatching(/^PanewireError: Timed out after 50 ms.*at theCaller .*wait\.test\.ts/s),
    });
  }
  await expect(pane.waitForText('never', { timeout: 1 })).rejects.toThrow('after 1 ms');
  await expect(connected({}, { timeout: -1 })).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
});

test('options that would be ignored give a warning that names them', async () => {
  const { tmux } = await connected({}, { timeout: 1 });
  const pane = await tmux.spawn('sleep 600');
  const warnings = [];
  tmux.on('warning', ({ message }) => warnings.push(message));
  await pane.waitForText('never', 300).catch(() => {});
  expect(warnings.splice(0)).toEqual([expect.stringMatching(/^waitForText ignores 300.*{ timeout: 300 }/)]);
  for (const [name, wait] of Object.entries(WAITS)) {
    await wait(pane, { timeout: 1, signal: undefined }).catch(() => {});
    await wait(pane, { timeOut: 5 }).catch(() => {});
    expect(warnings.splice(0)).toEqual([expect.stringMatching(`^${name} .*"timeOut".*timeout, signal`)]);
  }
});

test('a runaway pattern fails its own wait, by name, and no other', async () => {
  const { tmux } = await connected();
  const pane = await tmux.spawn(`read line; echo ${SENTENCE}; sleep 600`);
  const waits = () => [
    pane.waitForText(RUNAWAY, { timeout: 0 }),
    pane.waitForOutput(RUNAWAY, { timeout: 0 }),
    pane.waitForStable({ ignore: RUNAWAY, quietMs: 60_000, timeout: 0 }),
  ];
  const failures = (pending) => Promise.all(pending.map((wait) => wait.catch((error) => error)));
  const expected = Array(3).fill({ code: 'LIMIT', message: expect.stringContaining(String(RUNAWAY)) });
  const early = failures(waits());
  await pane.press('Enter');
  await pane.waitForText(/far away/);
  expect(await early).toMatchObject(expected);
  expect(await failures(waits())).toMatchObject(expected);
});
