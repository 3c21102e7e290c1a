import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tmuxPath } from '../../support/server.ts';
import { numbers, untilPrinted, withJobs } from './support.ts';

const logsOf = (job) => readdirSync(job.directory).filter((name) => name.endsWith('.log'));

async function collect(texts) {
  let all = '';
  for await (const text of texts) all += text;
  return all;
}

test.each([
  ['here', {}],
  ['on another machine', { via: ['env'], tmuxPath }],
])('a log of several files reads as one, %s', async (_where, options) => {
  const { jobs } = await withJobs(options);
  const job = await jobs.start('seq 200000', { logSize: 600_000 });
  expect((await collect(job.follow())) === `${numbers(1, 200_000)}\n`).toBe(true);
  expect(logsOf(job)).toHaveLength(3);
  expect((await job.log()) === numbers(1, 200_000)).toBe(true);
  expect(await job.log({ tail: 0 })).toBe('');
  expect((await job.log({ tail: 50_000 })) === numbers(150_001, 200_000)).toBe(true);
  expect(await job.log({ tail: 2, raw: true })).toBe('199999\r\n200000\r\n');
  expect(await collect(job.follow({ tail: 2 }))).toBe('199999\n200000\n');
});

test('rotation keeps the first file and the latest three, and marks the hole', async () => {
  const { jobs } = await withJobs();
  const job = await (await jobs.start('seq 3000', { logSize: 2000 })).wait();
  expect(logsOf(job)).toEqual([1, 7, 8, 9].map((part) => `output.${part}.log`));
  expect(logsOf(job).map((name) => statSync(join(job.directory, name)).size)).toEqual([
    2000, 2000, 2000, 893,
  ]);
  const shape = /^1\n2\n[\d\n]+\[\.\.\. the log was rotated.*\n[\d\n]+2999\n3000\n?$/;
  expect(await job.log()).toMatch(shape);
  expect(await collect(job.follow())).toMatch(shape);
});

test('the log ends with the last byte of the job, wherever in a file that falls', async () => {
  const { jobs } = await withJobs();
  const checks = [0, 1016, 1017, 1020, 1024, 1025].map(async (size) => {
    const job = await (await jobs.start(`printf '%${size}s' ''`, { logSize: 1024 })).wait();
    expect(
      logsOf(job)
        .map((name) => readFileSync(join(job.directory, name)))
        .join(''),
    ).toBe(' '.repeat(size));
  });
  await Promise.all(checks);
});

test('clearing the screen wipes nothing from the log, and full-screen drawing stays out of it', async () => {
  const { jobs } = await withJobs();
  const drawing = String.raw`\033[?1049h\033[H\033[2Jmenu\033[?1049l`;
  const job = await jobs.start(`echo one; clear; echo two; printf '${drawing}\\033c'; echo three`);
  expect(await (await job.wait()).log()).toBe('one\ntwo\nthree');
});

test('following stops at its signal, and the job goes on', async () => {
  const { jobs } = await withJobs();
  const job = await jobs.start('echo ready; read _');
  await untilPrinted(job, /ready/);
  const signal = AbortSignal.timeout(50);
  await expect(collect(job.follow({ signal }))).rejects.toSatisfy((reason) => reason === signal.reason);
  expect((await job.refresh()).state).toBe('running');
  await job.cancel();
});
