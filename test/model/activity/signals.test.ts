import { expect, test } from 'vitest';
import { parseSignal } from '../../../src/model/activity/signals.ts';

test.each([
  [133, 'A;cl=m;aid=7', { type: 'mark', mark: 'prompt' }],
  [133, 'P;k=s', { type: 'mark', mark: 'continuation' }],
  [133, 'C', { type: 'mark', mark: 'command' }],
  [633, 'D;130', { type: 'mark', mark: 'prompt', exitCode: 130 }],
  [633, 'P;Cwd=/tmp', undefined],
  [633, 'E;ls;nonce', undefined],
  [2, 'a;b', { type: 'title', title: 'a;b' }],
  [9, '4;1;50', { type: 'progress', active: true }],
  [9, '4;3', { type: 'progress', active: true }],
  [9, '4;1;100', { type: 'progress', active: false }],
  [9, '4;0;', { type: 'progress', active: false }],
  [9, '9;/tmp', undefined],
  [9, '42 tests passed', { type: 'notification', notification: { body: '42 tests passed' } }],
  [777, 'notify;Build;a;b', { type: 'notification', notification: { title: 'Build', body: 'a;b' } }],
  [99, 'i=1:e=1;aGk=', { type: 'notification', notification: { body: 'hi' } }],
  [99, 'i=1:p=?;', undefined],
])('OSC %i;%s', (code, payload, signal) => {
  expect(parseSignal(code, payload)).toEqual(signal);
});
