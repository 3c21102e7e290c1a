import { expect, test } from 'vitest';
import { arrange } from '../../../src/dashboard/page/arrange.ts';
import { duration } from '../../../src/dashboard/page/labels.ts';
import { NOTHING_YET, updated } from '../../../src/dashboard/page/model.ts';

const shared = { name: 'shared', panes: [1, 2] };
const hosts = [
  {
    name: 'near',
    closed: [],
    sessions: [
      { name: 'one', windows: [shared] },
      { name: 'two', windows: [shared] },
    ],
  },
  {
    name: 'far',
    closed: [],
    sessions: [{ name: 'jobs', windows: [{ name: 'build', panes: [3, 4, 5, 6, 7] }] }],
  },
];
const panes = [
  { key: 1, state: 'idle', since: 1, unseen: true },
  { key: 2, state: 'busy', since: 2, program: 'cargo' },
  { key: 3, state: 'waiting', since: 9, waitingIn: 'question', prompt: 'Overwrite?' },
  { key: 4, state: 'waiting', since: 5, waitingIn: 'question' },
  { key: 5, state: 'exited', since: 3, exitCode: 2 },
  { key: 6, state: 'waiting', since: 1, waitingIn: 'repl', unseen: true },
  { key: 7, state: 'waiting', since: 1, waitingIn: 'question', ports: [5173] },
].map((pane) => ({ ports: [], ...pane }));
const model = updated(NOTHING_YET, { hosts, panes });

function keysShown(filter) {
  const { urgent, hosts } = arrange(model, filter);
  const calm = hosts.flatMap(({ sessions }) => sessions.flatMap(({ places }) => places));
  return [...urgent, ...calm].map(({ pane }) => pane.key);
}

test('the oldest question comes first, then failures and results, then the rest; a linked window shows once', () => {
  expect(keysShown('')).toEqual([4, 3, 5, 1, 2, 6, 7]);
});

test.each([
  ['FAR build', [4, 3, 5, 6, 7]],
  [':5173', [7]],
  ['is:waiting', [4, 3]],
  ['cargo', [2]],
  ['overwrite', [3]],
  ['is:done', [1]],
  ['is:failed', [5]],
  ['near overwrite', []],
])('the filter %j leaves %j', (filter, keys) => {
  expect(keysShown(filter)).toEqual(keys);
});

test('an update replaces only what it names, and panes go with their host', () => {
  const next = updated(model, { panes: [{ key: 2, state: 'idle' }] });
  expect(next.places.get(2).pane.state).toBe('idle');
  expect(next.places.get(1)).toBe(model.places.get(1));
  expect([...updated(next, { hosts: [hosts[0]], panes: [] }).places.keys()]).toEqual([1, 2]);
});

test('durations are short', () => {
  expect([-5, 59_999, 60_000, 3_720_000, 93_600_000].map(duration)).toEqual([
    '0s',
    '59s',
    '1m',
    '1h 2m',
    '1d 2h',
  ]);
});
