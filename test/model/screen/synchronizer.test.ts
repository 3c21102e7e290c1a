import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { scriptedMirror } from './scripted.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

async function recorded() {
  const scripted = await scriptedMirror();
  const events = [];
  scripted.mirror.on('gap', () => events.push('gap')).on('seeded', () => events.push('seeded'));
  scripted.mirror.on('output', (data) => events.push(Buffer.from(data).toString()));
  return { ...scripted, events };
}

/** Lets `rounds` captures go out, each crossed by output, and stops early at a pause. */
async function chatter({ channel, feed }, rounds) {
  for (let round = 0; round < rounds && channel.waiting.length === 0; round++) {
    await vi.runOnlyPendingTimersAsync();
    feed('\r.');
    channel.reply('different');
  }
}

test('an idle mirror has no timer and sends nothing', async () => {
  const { channel, feed } = await recorded();
  feed('hello');
  expect([vi.getTimerCount(), channel.waiting]).toEqual([0, []]);
});

test('a seed drops output from before the pause and applies output that overtook the capture after it', async () => {
  const { mirror, channel, feed, events } = await recorded();
  feed('stale', 1500);
  feed('also stale');
  channel.reply();
  feed(' later');
  channel.reply('captured');
  expect(mirror.snapshot().text).toBe('captured later');
  expect(events).toEqual(['gap', 'seeded', ' later']);
});

test('lagging output is replayed while anyone holds the stream', async () => {
  const { mirror, feed, events } = await recorded();
  const [first, second] = [mirror.hold(), mirror.hold()];
  first();
  first();
  feed('kept', 4000);
  second();
  feed('skipped', 4000);
  expect(events).toEqual(['kept', 'gap']);
});

test('a capture that output crossed is dropped, and a later one is taken', async () => {
  const { mirror, channel, feed, events } = await recorded();
  void mirror.refresh();
  await vi.advanceTimersByTimeAsync(0);
  feed('new');
  channel.reply('old');
  expect(mirror.snapshot().text).toBe('new');
  await vi.runOnlyPendingTimersAsync();
  channel.reply('truth');
  expect(mirror.snapshot().text).toBe('truth');
  expect([events, vi.getTimerCount()]).toEqual([['new', 'seeded'], 0]);
});

test('after a resize, a pane that is never quiet is paused for its capture', async () => {
  const scripted = await recorded();
  scripted.mirror.resized(30, 4);
  await chatter(scripted, 20);
  expect(scripted.events.at(-1)).toBe('gap');
  expect(scripted.channel.waiting[0].commands).toEqual([['refresh-client', '-A', '%0:pause']]);
});

test.each([
  ['while the stream is held', (mirror) => [mirror.hold(), mirror.resized(30, 4)]],
  ['after a restart', (mirror) => mirror.restart()],
])('nothing is skipped for a capture %s', async (_, begin) => {
  const scripted = await recorded();
  begin(scripted.mirror);
  await chatter(scripted, 20);
  expect(scripted.events).toEqual(Array(20).fill('\r.'));
  scripted.mirror.dispose();
  expect(vi.getTimerCount()).toBe(0);
});

test('a pause that was part of a respawn is no gap', async () => {
  const { mirror, channel, events } = await recorded();
  mirror.paused();
  mirror.restart();
  channel.reply();
  expect(events).toEqual([]);
});

test('a restart noticed late does not leave a paused pane paused', async () => {
  const { mirror, channel } = await recorded();
  mirror.paused();
  mirror.restart({ late: true });
  channel.reply();
  channel.reply();
  expect(channel.waiting[0].commands.at(-1)).toEqual(['refresh-client', '-A', '%0:continue']);
});

test('a restart noticed late makes modes unknown and keeps the screen', async () => {
  const { mirror, feed } = await recorded();
  feed('\x1b[?2004h$ ');
  mirror.restart({ late: true });
  expect([mirror.modes.bracketedPaste, mirror.snapshot().text]).toEqual([undefined, '$']);
});

test('detaching rejects an attach under way and ignores its replies', async () => {
  const { mirror, channel, feed } = await recorded();
  feed('last');
  const attached = mirror.attach(channel);
  mirror.detach();
  channel.reply();
  await expect(attached).rejects.toMatchObject({ code: 'DISCONNECTED' });
  expect([(await mirror.verified()).text, channel.waiting]).toEqual(['last', []]);
});

test('a failed capture leaves the last screen', async () => {
  const { mirror, channel, feed } = await recorded();
  feed('last');
  const verified = mirror.verified();
  await vi.advanceTimersByTimeAsync(0);
  channel.fail();
  expect((await verified).text).toBe('last');
});
