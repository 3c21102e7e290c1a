import { z } from 'zod';
import type { SessionJson, Tmux } from '../../index.ts';
import { type Call, operation } from '../operation.ts';
import { sleepersWithoutServer } from '../sleepers.ts';
import { hintsFor, type PaneSummary, summarize } from '../summary.ts';
import { locate, summarizeAsleep } from '../targets.ts';
import * as fields from './fields.ts';

/** Hints are for the first few panes that need someone. */
const MOST_HINTED = 3;

export const statusOperations = {
  ls: operation({
    description: 'Gives the tree of sessions, windows and panes, and the suspended shells.',
    readOnly: true,
    schema: z.strictObject({}),
    async run(_, call): Promise<{ version?: string; sessions: SessionJson[]; suspended: PaneSummary[] }> {
      const { tmux, suspended } = await survey(call);
      return { sessions: [], ...tmux?.toJSON(), suspended };
    },
  }),

  'status.all': operation({
    description: 'Says what every pane is doing.',
    readOnly: true,
    schema: z.strictObject({}),
    async run(_, call) {
      const { tmux, suspended } = await survey(call);
      return { panes: [...(tmux?.panes ?? []).map(summarize), ...suspended] };
    },
  }),

  status: operation({
    description: 'Says what a pane is doing.',
    readOnly: true,
    schema: z.strictObject({ pane: fields.pane }),
    async run({ pane }, call) {
      const { live, asleep } = await locate(call, pane);
      if (!live) return summarizeAsleep(asleep);
      await live.watch();
      call.hints.push(...hintsFor(live));
      return summarize(live);
    },
  }),

  ack: operation({
    description: 'Marks a pane that has stopped working as seen.',
    schema: z.strictObject({ pane: fields.pane }),
    async run({ pane }, call) {
      const { live, asleep } = await locate(call, pane);
      await live?.watch();
      live?.acknowledge();
      return live ? summarize(live) : summarizeAsleep(asleep);
    },
  }),
};

/** Watches every pane from now on, which the first call pays for. */
async function survey({
  workspace,
  hints,
  warnings,
}: Call): Promise<{ tmux?: Tmux; suspended: PaneSummary[] }> {
  const tmux = await workspace.existing();
  if (!tmux) {
    const left = workspace.remote ? [] : await sleepersWithoutServer(workspace.address.server);
    if (left.length > 0)
      warnings.push(
        `Suspended shells wait for input: ${left.map(({ key, name }) => name ?? key).join(', ')}.`,
      );
    hints.push('panewire new');
    return { suspended: [] };
  }
  const [, suspended] = await Promise.all([tmux.watch(), workspace.sleepers.of(tmux).list()]);
  const needy = tmux.panes.filter(({ activity }) => activity.state === 'waiting' || activity.unseen);
  hints.push(...needy.slice(0, MOST_HINTED).flatMap((pane) => hintsFor(pane).slice(0, 1)));
  if (hints.length === 0) hints.push('panewire read PANE', 'panewire run -- COMMAND');
  return { tmux, suspended: suspended.map(summarizeAsleep) };
}
