import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { connectTo, nextEvent } from '../../support/connected.ts';
import { inState, program, restingPane } from './panes.ts';

const agent = (...args) => ['node', program('agent.mjs'), ...args];
const NO_RULES = { builtInRules: false };
const finish = (server) => writeFileSync(join(server.dir, 'finish'), '');

describe.each(['claude', 'codex', 'gemini', 'qwen', 'opencode', 'copilot', 'pi', 'aider'])(
  'an imitation of %s',
  (name) => {
    test('is idle, busy, waiting and idle again, and is forgotten when it exits', async () => {
      const { server, pane } = await restingPane();
      await pane.submit(`node '${program('agent.mjs')}' ${name}`);
      expect(await pane.waitForIdle()).toMatchObject({ state: 'idle', evidence: 'rule', program: name });

      await pane.send('edit{Enter}');
      const asking = await pane.waitForIdle();
      expect(asking).toMatchObject({ state: 'waiting', evidence: 'rule', program: name });
      expect(asking.prompt).toMatch(/\?|Permission required/);

      const working = inState(pane, 'busy');
      await pane.press('Enter');
      const done = pane.waitForIdle();
      expect(await working).toMatchObject({ program: name });
      writeFileSync(join(server.dir, 'finish'), '');
      expect(await done).toMatchObject({ state: 'idle', evidence: 'rule', unseen: true });
      expect((await pane.screen()).text).toContain('Finished the task.');

      await pane.press('Ctrl-c');
      await pane.waitForText(/^\$$/m);
      await pane.submit('sleep 0.2');
      expect(await pane.waitForIdle()).not.toHaveProperty('program');
    });
  },
);

describe.each(['claude', 'codex', 'gemini', 'qwen', 'opencode', 'copilot', 'pi', 'novel'])(
  'with no rules, %s',
  (name) => {
    test('shows its dialog, its work and its end, and its own words change nothing', async () => {
      const { server, pane, states } = await restingPane(agent(name), NO_RULES);
      expect(pane.activity).toMatchObject({ state: 'idle', evidence: 'output' });

      await pane.send('edit{Enter}');
      const asking = await pane.waitForIdle();
      expect(asking).toMatchObject({
        state: 'waiting',
        waitingIn: 'question',
        prompt: 'Run this command?',
        promptKind: 'menu',
      });
      expect(asking.detail).toContain('rm -r build');
      expect(asking.choices.map(({ selected }) => selected).slice(0, 2)).toEqual([true, false]);

      await pane.press('Enter');
      const done = pane.waitForIdle();
      await pane.waitForText(/Pondering|Working|Thinking|Counting|interrupt$|Denke/m);
      finish(server);
      expect((await done).state).toBe('idle');
      expect((await pane.screen()).text).toContain('Finished the task.');

      await pane.type(
        String.raw`say Proceed?\n❯ 1. Yes\n  2. No\n\nEsc to cancel\n⠋ Working (3s • esc to interrupt)`,
      );
      await pane.press('Enter');
      expect((await pane.waitForIdle()).state).toBe('idle');
      expect((await pane.screen()).text).toMatch(/^ +2\. No$/m);
      expect(states).toEqual(['busy', 'waiting', 'busy', 'idle', 'busy', 'idle']);
    });
  },
);

test.each([
  ['claude', 'Press esc to interrupt a build.'],
  ['claude', String.raw`Do you want to proceed?\n1. Yes\n2. No`],
  ['codex', String.raw`Like this:\n› 1. Yes\n  2. No\nPress enter to confirm or esc to cancel`],
  ['gemini', String.raw`Press esc to cancel, or\n1. Allow once`],
])('the rule for %s is not fooled by the reply %s', async (name, reply) => {
  const { pane, states } = await restingPane(agent(name));
  await pane.type(`say ${reply}`);
  await pane.press('Enter');
  expect(await pane.waitForIdle()).toMatchObject({ state: 'idle', program: name });
  expect(states).toEqual(['busy', 'idle']);
});

test('an agent that is slow to show work is not idle meanwhile', async () => {
  const { server, pane, states } = await restingPane(agent('claude'));
  finish(server);
  await pane.send('late 4000{Enter}');
  await pane.waitForIdle();
  expect((await pane.screen()).text).toContain('Finished the task.');
  expect(states).toEqual(['busy', 'idle']);
});

test('a title that means ready does not hide a first-run dialog', async () => {
  const { pane } = await restingPane(agent('claude', '--trust'));
  expect(pane.activity).toMatchObject({ state: 'waiting', prompt: 'Trust this folder?', program: 'claude' });
  await pane.press('Enter');
  expect((await pane.waitForIdle()).state).toBe('idle');
});

test('a wait after Escape does not give the dialog that Escape closes', async () => {
  const { pane } = await restingPane(agent('claude'), NO_RULES);
  await pane.send('edit{Enter}');
  expect((await pane.waitForIdle()).state).toBe('waiting');
  await pane.press('Escape');
  expect((await pane.waitForIdle()).state).toBe('idle');
});

test('a ready title with nothing drawn yet is not idle', async () => {
  const late = `printf '\\033]0;◇  Ready (project)\\007'; sleep 1.5; exec node '${program('agent.mjs')}' gemini`;
  const { pane } = await restingPane(late);
  expect((await pane.screen()).text).toContain('Type your message');
});

test('moving the selection changes the choices, with no event', async () => {
  const { pane, states } = await restingPane(agent('opencode', '--trust'));
  await pane.press('Right');
  expect((await pane.waitForIdle()).choices).toEqual([
    { label: 'Allow once', selected: false },
    { label: 'Allow always', selected: true },
    { label: 'Reject', selected: false },
  ]);
  expect(states).toEqual([]);
});

test('a draft is not work, and Escape ends work', async () => {
  const { pane, states } = await restingPane(agent('pi'), NO_RULES);
  await pane.type('⠋ Working... (esc to interrupt)');
  expect((await pane.waitForIdle()).state).toBe('idle');
  expect(states).toEqual([]);
  await pane.press('Enter');
  await pane.waitForText(/Working\.\.\.$/m);
  await pane.press('Escape');
  await pane.waitForIdle();
  expect((await pane.screen()).text).toContain('Interrupted.');
});

test.each([{}, { probe: false }])(
  'an agent at work is busy to a late watcher with no rules: %j',
  async (options) => {
    const { server, pane } = await restingPane(agent('gemini'));
    await pane.send('work{Enter}');
    await pane.waitForText('Thinking');
    const late = (await connectTo(server, { ...NO_RULES, ...options })).pane(pane.id);
    await late.watch();
    expect(late.activity.state).toBe('busy');
    finish(server);
    expect((await late.waitForIdle()).state).toBe('idle');
    expect((await late.screen()).text).toContain('Finished the task.');
  },
);

test('a run does not take an agent with no rule for a shell', async () => {
  const { pane } = await restingPane(agent('gemini'), NO_RULES);
  await expect(pane.run('echo hello')).rejects.toMatchObject({ code: 'PANE_BUSY' });
  expect((await pane.screen()).text).toContain('Type your message');
});

test('explain names the evidence, the rule, its sign and the processes, but no arguments', async () => {
  const { pane } = await restingPane(agent('codex', 'hunter2'));
  await pane.send('work{Enter}');
  await pane.waitForText('Working');
  const text = await pane.explain();
  expect(text).toMatch(/^state: busy\nevidence: rule\n/);
  expect(text).toMatch(/^rule: codex\nsign: busy\[0\] title /m);
  expect(text).toMatch(/^processes: *\n +\d+ "node"/m);
  expect(text).not.toContain('hunter2');
});

test('new rules apply at once to a pane at rest, and bad ones change nothing', async () => {
  const { tmux, pane } = await restingPane(agent('novel'));
  const named = nextEvent(pane, 'activity');
  tmux.setRules([{ program: 'mine', match: { command: '^agent$' }, busy: [{ screen: 'Hilfe' }] }]);
  expect(await named).toMatchObject({ state: 'busy', evidence: 'rule', program: 'mine' });
  expect(() => tmux.setRules([{ program: 'bad' }])).toThrow('rules[0].match');
  expect(await pane.explain()).toContain('rule: mine');
  tmux.setRules([]);
  expect(await pane.waitForIdle()).not.toHaveProperty('program');
});

test('no rule hides a dialog', async () => {
  const rules = [{ program: 'mine', match: { command: '^agent$' }, idle: [{ screen: 'Willkommen' }] }];
  const { pane } = await restingPane(agent('novel', '--trust'), { rules });
  expect(pane.activity).toMatchObject({ state: 'waiting', prompt: 'Trust this folder?', program: 'mine' });
});

test('a runaway pattern in a rule is dropped with a warning', async () => {
  const { tmux, pane } = await restingPane([
    'sh',
    '-c',
    'echo an ordinary sentence that goes on for quite a good long while.; cat',
  ]);
  const warned = nextEvent(tmux, 'warning');
  tmux.setRules([
    { program: 'slow', match: { command: '^cat$' }, busy: [{ screen: String.raw`^(\w+\s?)+ready$` }] },
  ]);
  expect((await warned).message).toMatch(/^rules\[0\]\.busy\[0\]\.screen is ignored from now on.*\+ready/);
  expect(await pane.waitForIdle()).toMatchObject({ state: 'waiting', program: 'slow' });
});
