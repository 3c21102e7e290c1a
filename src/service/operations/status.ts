import { z } from 'zod';
import { type Pane, type SessionJson, type Suspension, storedSuspensions, type Tmux } from '../../index.ts';
import { hintsFor, type PaneSummary, summarize } from '../targets/summary.ts';
import * as fields from './fields.ts';
import { findPane, locate, summarizeSuspended } from './locate.ts';
import { type Call, operation } from './operation.ts';

/** Hints are for the first few panes that need someone. */
const MOST_HINTED = 3;

/** Given to a caller that is a client, or has a scope. */
export interface Ownership {
  /** A client in the caller's directory opened the pane. */
  own?: boolean;
  /** The caller itself runs in it. */
  self?: true;
}

export const statusOperations = {
  ls: operation({
    description: 'Gives the tree of sessions, windows and panes, and the suspended shells.',
    readOnly: true,
    schema: z.strictObject({}),
    async run(_, call): Promise<{ version?: string; sessions: SessionJson[]; suspended: PaneSummary[] }> {
      const { tmux, suspended } = await everyPane(call);
      return { sessions: [], ...tmux?.toJSON(), suspended: suspended.map(summarizeSuspended) };
    },
  }),

  'status.all': operation({
    description: 'Says what every pane is doing.',
    readOnly: true,
    scoped: true,
    schema: z.strictObject({}),
    async run(_, call): Promise<{ panes: (PaneSummary & Ownership)[] }> {
      const { scope } = call;
      const { tmux, panes, suspended } = await everyPane(call);
      const owned = tmux && (await scope.owned(tmux));
      const ownership = (own = false, self = false): Ownership =>
        scope.ownerTag === undefined ? {} : { own, self: self || undefined };
      return {
        panes: [
          ...panes.map((pane) => ({
            ...summarize(pane),
            ...ownership(owned?.has(pane.id), scope.runsIn(pane)),
          })),
          ...suspended.map((each) => ({
            ...summarizeSuspended(each),
            ...ownership(scope.ownsSuspended(each)),
          })),
        ],
      };
    },
  }),

  status: operation({
    description: 'Says what a pane is doing.',
    readOnly: true,
    scoped: true,
    schema: z.strictObject({
      pane: fields.pane,
      explain: z.boolean().optional().describe('Add why it has that state, as text for a bug report.'),
    }),
    async run({ pane, explain }, call): Promise<PaneSummary & { explanation?: string }> {
      const { live, suspended } = await locate(call, pane);
      if (!live) return summarizeSuspended(suspended);
      await live.watch({ shallow: !explain });
      call.hints.push(...hintsFor(live));
      const explanation = explain ? await live.explain() : undefined;
      return { ...summarize(live), explanation };
    },
  }),

  report: operation({
    description: "States a pane's state for its program, until the screen or the process contradicts it.",
    schema: z.strictObject({
      pane: fields.pane,
      state: z.enum(['busy', 'waiting', 'idle']),
      prompt: z.string().optional().describe('With waiting: the question.'),
    }),
    async run({ pane, state, prompt }, call) {
      const found = await findPane(call, pane);
      await found.report(state, { prompt });
      return { id: found.id };
    },
  }),

  ack: operation({
    description: 'Marks a pane that has stopped working as seen.',
    schema: z.strictObject({ pane: fields.pane }),
    async run({ pane }, call) {
      const { live, suspended } = await locate(call, pane);
      await live?.watch({ shallow: true });
      await live?.dismiss();
      return live ? summarize(live) : summarizeSuspended(suspended);
    },
  }),
};

/** Judges every pane afresh, without attaching to any session. */
async function everyPane({
  workspace,
  hints,
  warnings,
  scope,
}: Call): Promise<{ tmux?: Tmux; panes: Pane[]; suspended: Suspension[] }> {
  const inScope = (all: Suspension[]): Suspension[] => all.filter((each) => scope.includesSuspended(each));
  const tmux = await workspace.existing();
  if (!tmux) {
    const left = workspace.remote ? [] : inScope(await storedSuspensions(workspace.address.server));
    if (left.length > 0)
      warnings.push(
        `Suspended shells wait for input: ${left.map(({ key, name }) => name ?? key).join(', ')}.`,
      );
    hints.push('panewire new');
    return { panes: [], suspended: [] };
  }
  const [, suspended] = await Promise.all([tmux.watch({ shallow: true }), tmux.suspensions.list()]);
  const panes = await scope.panes(tmux);
  const needy = panes.filter(({ activity }) => activity.state === 'waiting' || activity.unseen);
  hints.push(...needy.slice(0, MOST_HINTED).flatMap((pane) => hintsFor(pane).slice(0, 1)));
  if (hints.length === 0) hints.push('panewire read PANE', 'panewire run -- COMMAND');
  return { tmux, panes, suspended: inScope(suspended) };
}
