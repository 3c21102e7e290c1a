// What the situations share: the steps of a conversation, each checked against the mock's records.

import { expect } from 'vitest';
import type { Activity } from '../../../src/index.ts';
import { TAG } from '../support/mock/server.ts';
import type { MockTurn, Step } from '../support/mock/turn.ts';
import { type RunningAgent, TIMEOUT } from '../support/running-agent.ts';
import type { Traits } from '../support/traits.ts';

export interface Trial {
  agent: RunningAgent;
  /** Milliseconds from each dialog, or end of a turn, being drawn to its report. */
  lags: number[];
}

export interface Situation {
  name: string;
  /** By default a situation gets an agent that is ready, and that earlier situations may have used. */
  start?: 'new' | 'first run';
  cols?: number;
  appliesTo?(traits: Traits): unknown;
  run(trial: Trial): Promise<void>;
}

export interface ScriptedTurn {
  turn: MockTurn;
  /** A short message that holds the turn's tag. */
  message: string;
  /** The last words of the reply, which no other turn has. */
  ending: string;
}

export const limit = (): AbortSignal => AbortSignal.timeout(TIMEOUT);
/** Agents wrap, indent and space paragraphs as they like. */
export const words = (text: string): string => text.trim().split(/\s+/).join(' ');

let replies = 0;

export function script({ agent }: Trial, ...steps: Step[]): ScriptedTurn {
  const ending = `Answer ${++replies} is ready.`;
  const turn = agent.mock.turn(...steps, { say: ending });
  return { turn, ending, message: `please do ${turn.tag} now` };
}

/** The agent sent the message to its model once, whole, and with no other message mixed in. */
export function expectDelivered(turn: MockTurn, message: string): void {
  expect(turn.messages, 'the messages that the model received').toEqual([expect.stringContaining(message)]);
  expect(turn.messages[0].match(TAG)).toEqual([turn.tag]);
}

/** Since that position the pane was reported `busy` once and then in that state: no early or passing verdict. */
export function expectOneChange({ agent }: Trial, since: number, state: string): void {
  const states = agent.trace.statesSince(since);
  // The pane may have been `busy` already.
  expect(states[0] === 'busy' ? states.slice(1) : states, 'the states after busy').toEqual([state]);
}

async function noteLag(
  { agent, lags }: Trial,
  turn: MockTurn,
  isDrawn: (screen: string) => boolean,
): Promise<void> {
  const lag = await agent.trace.lagOfLastReport(turn.requests.at(-1).at, isDrawn);
  if (lag !== undefined) lags.push(lag);
}

/** The result says `idle`, and the model had indeed finished by the time of that report. */
export async function expectEnded(
  trial: Trial,
  result: Activity,
  { turn, ending }: ScriptedTurn,
): Promise<void> {
  const { trace, traits } = trial.agent;
  expect(result.state).toBe('idle');
  expect(turn.endedAt, 'when the model finished').toBeLessThanOrEqual(trace.reports.at(-1).at);
  await noteLag(trial, turn, (screen) => screen.includes(ending) && !traits.working.test(screen));
}

/** One whole `ask`: delivered once, busy until the model had finished, and the reply just what the model said. */
export async function converse(trial: Trial, scripted: ScriptedTurn, message = scripted.message) {
  const start = trial.agent.trace.position;
  const result = await trial.agent.pane.ask(message, { timeout: 2 * TIMEOUT });
  expectDelivered(scripted.turn, message);
  await expectEnded(trial, result, scripted);
  expectOneChange(trial, start, 'idle');
  expect(result.truncated).toBeFalsy();
  return result;
}

export async function expectExactReply(
  trial: Trial,
  scripted: ScriptedTurn,
  message?: string,
): Promise<void> {
  const { reply } = await converse(trial, scripted, message);
  expect(words(reply)).toBe(words(scripted.turn.said));
}

/** The activity is a question with one choice selected, and a choice for each of these labels. */
export function expectDialog(activity: Activity, labels: RegExp[]): void {
  expect(activity).toMatchObject({ state: 'waiting', waitingIn: 'question' });
  const choices = activity.choices ?? [];
  for (const label of labels)
    expect(choices.map((choice) => choice.label)).toContainEqual(expect.stringMatching(label));
  expect(
    choices.filter(({ selected }) => selected),
    'the selected choices',
  ).toHaveLength(1);
}

/** Asks, and expects the turn to stop at a dialog with these choices. */
export async function askUntilDialog(trial: Trial, { turn, message }: ScriptedTurn, labels: RegExp[]) {
  const start = trial.agent.trace.position;
  const result = await trial.agent.pane.ask(message, { timeout: TIMEOUT });
  expectDelivered(turn, message);
  expect(
    turn.requests.map(({ call }) => Boolean(call)),
    'a call, and no result yet',
  ).toEqual([true]);
  expectDialog(result, labels);
  expectOneChange(trial, start, 'waiting');
  const [longest] = result.choices.map(({ label }) => label).sort((a, b) => b.length - a.length);
  await noteLag(trial, turn, (screen) => screen.includes(longest.slice(0, 20)));
  return result;
}

/** Chooses, and expects the turn to run on to its end. */
export async function chooseAndFinish(
  trial: Trial,
  scripted: ScriptedTurn,
  choice: string | RegExp,
): Promise<void> {
  const start = trial.agent.trace.position;
  const result = await trial.agent.pane.choose(choice, { timeout: TIMEOUT });
  await expectEnded(trial, result, scripted);
  expect(trial.agent.trace.statesSince(start).slice(-2)).toEqual(['busy', 'idle']);
  expect(trial.agent.trace.statesSince(start).filter((state) => state === 'idle')).toHaveLength(1);
  // The reply may also show the tool's work.
  expect(words(result.reply).slice(-scripted.ending.length)).toBe(scripted.ending);
  expect(result.reply).not.toContain(scripted.message);
}

/** The state does not change for longer than any of panewire's hold times. Only waiting can show that. */
export async function expectToStay({ agent }: Trial, state: string): Promise<void> {
  const start = agent.trace.position;
  expect(agent.pane.activity.state).toBe(state);
  await new Promise((done) => setTimeout(done, 1500));
  expect(agent.trace.statesSince(start).filter((reported) => reported !== state)).toEqual([]);
}
