import type { Command } from 'commander';
import type { Result } from '../../service/operations/index.ts';
import { EXIT, type Invocation } from '../invocation.ts';
import { define, withTimeout } from '../options.ts';
import { textOf } from '../stdin-text.ts';
import { choiceLines, printable } from '../text.ts';

export function register(program: Command, cli: Invocation): void {
  const turn = (syntax: string, description: string, ...examples: string[]): Command =>
    withTimeout(define(program, syntax, description, ...examples), '10m');

  turn(
    'ask <pane> <text>',
    'give an agent or a REPL a message, and print its reply; - reads standard input',
    "ask agent 'Fix the failing test'",
    'ask agent - < task.md',
  ).action(async (pane: string, text: string, { timeout }) =>
    showTurn(cli, pane, cli.call('ask', { pane, text: await textOf(text), timeout })),
  );

  turn(
    'choose <pane> <label>',
    'pick a choice of a menu or a dialog, and print the reply',
    'choose agent Yes',
  ).action(async (pane: string, choice: string, { timeout }) =>
    showTurn(cli, pane, cli.call('choose', { pane, choice, timeout })),
  );

  turn(
    'reply <pane>',
    'go on waiting for a turn after its ask or choose has timed out',
    'reply agent',
  ).action(async (pane: string, { timeout }) => showTurn(cli, pane, cli.call('reply', { pane, timeout })));
}

/** Standard output gets the reply alone, so that a script can take it as it is. */
async function showTurn(cli: Invocation, pane: string, taking: Promise<Result<'ask'>>): Promise<void> {
  const turn = await cli.during(`waiting for pane ${pane} to reply`, taking);
  const { id, state, waitingIn, prompt = '', detail, choices, exitCode, hints } = turn;
  const isQuestion = state === 'waiting' && waitingIn !== 'repl';
  if (isQuestion) process.exitCode = EXIT.question;
  await cli.show(turn, ({ reply }) => printable(reply, { lines: true }));
  if (cli.structured) return;
  if (turn.truncated) cli.remark('warning: part of the reply could not be read.');
  if (state === 'exited')
    cli.remark(`the program in pane ${id} has exited, with status ${exitCode ?? 'unknown'}.`);
  if (!isQuestion) return;
  const heading = waitingIn === 'question' || prompt ? `asks: ${prompt}` : 'is waiting for input.';
  cli.remark([`pane ${id} ${heading}`, detail ?? [], choiceLines(choices)].flat().join('\n'), hints);
}
