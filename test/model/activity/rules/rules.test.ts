import { expect, test } from 'vitest';
import { compileRules } from '../../../../src/model/activity/rules/index.ts';
import { recognise, signThatHolds } from '../../../../src/model/activity/rules/match.ts';

const rules = compileRules();
const ruleFor = (program) => rules.find((rule) => rule.program === program);
const stateByRule = (rule, shown) => signThatHolds(rule, shown)?.state;
const match = { command: 'x' };

test.each([
  ['nonsense', 'rules must be a list'],
  [[null], 'rules[0] must be an object'],
  [[{ match }], 'rules[0].program must be a name'],
  [[{ program: 'x', match: {} }], 'rules[0].match needs at least one of'],
  [[{ program: 'x', match: { command: '(' } }], 'rules[0].match.command is not a valid pattern'],
  [[{ program: 'x', match, bussy: [] }], 'rules[0].bussy is not one of'],
  [[{ program: 'x', match, busy: [{ screen: 3 }] }], 'rules[0].busy[0].screen must be a string or a RegExp'],
  [
    [{ program: 'x', match, idle: [{ screen: 'a', lines: 0 }] }],
    'rules[0].idle[0].lines must be a whole number',
  ],
  [[{ program: 'x', match, atRest: 'busy' }], 'rules[0].atRest must be'],
])('a bad rule is refused by its path: %j', (given, message) => {
  expect(() => compileRules(given)).toThrow(
    expect.objectContaining({ code: 'INVALID_ARGUMENT', message: expect.stringContaining(message) }),
  );
});

test("a user's rule replaces a built-in one, and a global pattern matches every time", () => {
  const all = compileRules([{ program: 'mine', match: { command: /^claude$/g } }]);
  for (const _ of [1, 2]) expect(recognise(all, ['claude'], { title: '', rows: [] })?.program).toBe('mine');
});

test('the same title means different things in different agents', () => {
  const shown = { title: '✳ project', rows: [] };
  expect(stateByRule(ruleFor('claude'), shown)).toBeUndefined();
  expect(stateByRule(ruleFor('qwen'), shown)).toBe('waiting');
  expect(recognise(rules, ['node', 'qwen'], shown)?.program).toBe('qwen');
});

test('a sign far above the bottom is only history', () => {
  const rows = ['esc to interrupt', ...Array(12).fill('more text'), '────', '❯'];
  expect(stateByRule(ruleFor('claude'), { title: '', rows })).toBe('idle');
});

test('an ordinary program matches no rule', () => {
  const shown = { title: 'me@box: ~/claude', rows: ['We use Claude Code and aider.', '> '] };
  expect(recognise(rules, ['vim'], shown)).toBeUndefined();
});
