import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { questionCall, shellCall, writeCall } from '../support/mock/tools.ts';
import {
  askUntilDialog,
  chooseAndFinish,
  converse,
  expectDelivered,
  expectDialog,
  expectEnded,
  expectToStay,
  type Situation,
  script,
  type Trial,
  words,
} from './checks.ts';

let files = 0;

/** A turn in which the model runs a command. The file that it makes shows whether the command ran. */
export function scriptCommand(trial: Trial, silentSeconds = 0) {
  const name = `made${++files}`;
  const command = `touch ${name}; sleep ${silentSeconds}`;
  const hasRun = (): boolean => existsSync(join(trial.agent.project, name));
  return { ...script(trial, { call: shellCall(command) }), command, hasRun };
}

export async function askUntilPermission(trial: Trial, silentSeconds = 0) {
  const { approve, refuse } = trial.agent.traits.permission;
  const scripted = scriptCommand(trial, silentSeconds);
  const { detail = '' } = await askUntilDialog(trial, scripted, [approve, refuse]);
  expect(words(detail)).toContain(scripted.command);
  expect(scripted.hasRun()).toBe(false);
  return scripted;
}

async function approveCommand(trial: Trial, silentSeconds = 0): Promise<void> {
  const scripted = await askUntilPermission(trial, silentSeconds);
  await expectToStay(trial, 'waiting');
  await chooseAndFinish(trial, scripted, trial.agent.traits.permission.approve);
  expect(scripted.hasRun()).toBe(true);
}

const asksPermission: Situation['appliesTo'] = (traits) => traits.permission;

export const DIALOGS: Situation[] = [
  { name: 'permission given', appliesTo: asksPermission, run: (trial) => approveCommand(trial, 3) },
  { name: 'permission at 40 columns', appliesTo: asksPermission, cols: 40, run: approveCommand },
  {
    name: 'command that needs no permission',
    appliesTo: (traits) => !traits.permission,
    async run(trial) {
      const scripted = scriptCommand(trial, 3);
      expect((await converse(trial, scripted)).reply).toContain(scripted.ending);
      expect(scripted.hasRun()).toBe(true);
    },
  },
  {
    name: 'permission after a tall reply',
    appliesTo: asksPermission,
    async run(trial) {
      const { pane, traits, trace } = trial.agent;
      const items = Array.from({ length: 50 }, (_, index) => `item${index}`);
      const say = items.map((item) => `- ${item}`).join('\n');
      const scripted = script(trial, { say }, { call: shellCall(`touch made${++files}`) });
      const start = trace.position;
      const { reply, truncated, choices } = await pane.ask(scripted.message);
      const read = reply.match(/item\d+/g) ?? [];
      expect(read).toEqual(truncated ? items.slice(items.length - read.length) : items);
      expect(truncated).toBe(traits.dialogStopsScrolling === true && read.length < items.length);
      const questions = trace.reports.slice(start).filter(({ state }) => state !== 'busy');
      expect(questions.map((question) => question.choices)).toEqual([choices]);
      await chooseAndFinish(trial, scripted, traits.permission.approve);
    },
  },
  {
    name: 'permission refused',
    appliesTo: asksPermission,
    async run(trial) {
      const { pane, traits } = trial.agent;
      const scripted = await askUntilPermission(trial);
      expect((await pane.choose(traits.permission.refuse)).state).toBe('idle');
      await expectToStay(trial, 'idle');
      expect(scripted.hasRun()).toBe(false);
    },
  },
  {
    name: 'message at a dialog',
    appliesTo: asksPermission,
    async run(trial) {
      const { pane, traits } = trial.agent;
      const scripted = await askUntilPermission(trial);
      const { choices } = pane.activity;
      const next = script(trial);
      const message = `now write the docs for ${next.turn.tag}`;
      await expect(pane.submit(message)).rejects.toMatchObject({ code: 'PANE_BUSY' });
      await expect(pane.ask(message)).rejects.toMatchObject({ code: 'PANE_BUSY' });
      const held = pane.submit(message, { when: 'idle' });
      // A failure below must not leave this rejection unhandled.
      held.catch(() => {});
      await expectToStay(trial, 'waiting');
      expect(pane.activity.choices).toEqual(choices);
      expect(scripted.hasRun()).toBe(false);

      await pane.choose(traits.permission.approve);
      expect(await held).toMatchObject({ confirmed: true });
      await expectEnded(trial, await pane.waitForIdle(), next);
      expect(scripted.hasRun()).toBe(true);
      expectDelivered(next.turn, message);
    },
  },
  {
    name: 'edit dialog',
    appliesTo: asksPermission,
    async run(trial) {
      const { project, traits } = trial.agent;
      const path = join(project, `edited${++files}.txt`);
      const scripted = script(trial, { call: writeCall(path, 'first line\nsecond line\n') });
      const { prompt, detail } = await askUntilDialog(trial, scripted, Object.values(traits.permission));
      expect(`${prompt} ${detail}`.replace(/\s/g, '')).toContain(`edited${files}.txt`);
      expect(existsSync(path)).toBe(false);
      await chooseAndFinish(trial, scripted, traits.permission.approve);
      expect(readFileSync(path, 'utf8')).toBe('first line\nsecond line\n');
    },
  },
  {
    name: 'question to the user',
    appliesTo: (traits) => traits.asksQuestions,
    async run(trial) {
      const scripted = script(trial, { call: questionCall('Which colour do you like?', ['Red', 'Blue']) });
      const { prompt, detail } = await askUntilDialog(trial, scripted, [/^Red/, /^Blue/]);
      expect(`${prompt} ${detail}`).toContain('Which colour do you like?');
      await chooseAndFinish(trial, scripted, 'blue');
      const { toolResult } = scripted.turn.requests[1];
      expect(toolResult).toContain('Blue');
      expect(toolResult).not.toContain('Red');
    },
  },
  {
    name: 'picker',
    async run(trial) {
      const { pane, traits } = trial.agent;
      expectDialog(await pane.ask(traits.picker.command), [traits.picker.label]);
      await expectToStay(trial, 'waiting');
      await pane.press('Escape');
      expect((await pane.waitForIdle()).state).toBe('idle');
    },
  },
];
