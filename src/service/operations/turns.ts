import { z } from 'zod';
import type { Pane, Turn, WaitOptions } from '../../index.ts';
import { Failure } from '../rpc/protocol.ts';
import { hintsFor, type PaneSummary, summarize } from '../targets/summary.ts';
import * as fields from './fields.ts';
import { findOrRestorePane, findPane } from './locate.ts';
import { asLongAsRun, type Call, operation } from './operation.ts';

export type TurnResult = PaneSummary & Turn;

const common = z.strictObject({ pane: fields.pane, timeout: fields.timeout });
const LAST_REPLIES = new WeakMap<Pane, string>();

export const turnOperations = {
  ask: operation({
    description: 'Gives an agent or a REPL a message once it is ready, and gives its reply or its question.',
    scoped: true,
    schema: common.extend({ text: fields.message }),
    timeLimit: asLongAsRun,
    run: async ({ pane, text, timeout }, call) =>
      takeTurn(call, await findOrRestorePane(call, pane), timeout, (found, options) =>
        found.ask(text, options),
      ),
  }),

  choose: operation({
    description:
      "Picks one of a menu's or a dialog's choices, and gives the reply or the question that follows.",
    scoped: true,
    schema: common.extend({
      choice: fields.text.min(1).describe('Its label, or the start of it, in any case.'),
    }),
    timeLimit: asLongAsRun,
    run: async ({ pane, choice, timeout }, call) =>
      takeTurn(call, await findOrRestorePane(call, pane), timeout, (found, options) =>
        found.choose(choice.trim(), options),
      ),
  }),

  reply: operation({
    description: 'Goes on waiting for the turn that ask or choose began, and gives its reply.',
    readOnly: true,
    scoped: true,
    schema: common,
    timeLimit: asLongAsRun,
    run: async ({ pane, timeout }, call) =>
      takeTurn(call, await findPane(call, pane), timeout, (found, options) => found.waitForReply(options)),
  }),
};

export function lastReplyIn(pane: Pane): string {
  const reply = LAST_REPLIES.get(pane);
  if (reply !== undefined) return reply;
  throw new Failure('NOT_FOUND', `No turn has ended in pane ${pane.id} since the service started.`);
}

async function takeTurn(
  call: Call,
  pane: Pane,
  timeout: number | undefined,
  act: (pane: Pane, options: WaitOptions) => Promise<Turn>,
): Promise<TurnResult> {
  try {
    const turn = await act(pane, { timeout, signal: call.signal });
    LAST_REPLIES.set(pane, turn.reply);
    const isQuestion = turn.state === 'waiting';
    call.hints.push(
      ...(isQuestion || turn.state === 'exited' ? hintsFor(pane) : [`panewire ask ${pane.id} TEXT`]),
    );
    return { ...summarize(pane, turn), reply: turn.reply, truncated: turn.truncated };
  } catch (error) {
    const { code, details } = Failure.from(error);
    const goesOn = code === 'TIMEOUT' && details.sent;
    if (goesOn) call.warnings.push('The input was delivered, and the turn goes on. Do not send it again.');
    call.hints.push(...(goesOn ? [`panewire reply ${pane.id}`] : hintsFor(pane)));
    throw error;
  }
}
