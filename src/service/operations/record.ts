import { join } from 'node:path';
import { z } from 'zod';
import type { Pane, Recording } from '../../index.ts';
import { Failure } from '../rpc/protocol.ts';
import { asId, hasName } from '../targets/lookup.ts';
import * as fields from './fields.ts';
import { findPane } from './locate.ts';
import { type Call, callersPath, operation } from './operation.ts';

const recorded = fields.pane.optional().describe('The recorded pane; needed only if there are several.');

export const recordOperations = {
  'record.start': operation({
    description: "Starts a transcript of a pane's screens, in a new timestamped folder.",
    schema: z.strictObject({
      pane: fields.pane,
      name: z.string().min(1).optional(),
      directory: z.string().min(1).optional().describe('Where the new folder goes.'),
    }),
    async run({ pane: wanted, name, directory }, call) {
      const { recordings } = call.workspace;
      const pane = await findPane(call, wanted);
      call.hints.push(`panewire record snapshot ${pane.id} LABEL`, `panewire record finish ${pane.id}`);
      if (recordings.has(pane)) throw new Failure('PANE_BUSY', `Pane ${pane.id} is being recorded already.`);
      const starting = pane.record({ name, directory: directory && callersPath(call, directory) });
      recordings.set(pane, starting);
      starting.catch(() => recordings.delete(pane));
      return describe(pane, await starting);
    },
  }),

  'record.snapshot': operation({
    description: 'Adds the screen to the transcript.',
    schema: z.strictObject({ pane: recorded, label: z.string().optional() }),
    async run({ pane: wanted, label }, call) {
      const [pane, starting] = findRecording(call, wanted);
      const recording = await starting;
      return { ...describe(pane, recording), screen: await recording.snapshot(label) };
    },
  }),

  'record.finish': operation({
    description: 'Adds the final screen and the report. The pane may have closed.',
    schema: z.strictObject({ pane: recorded }),
    async run({ pane: wanted }, call) {
      const [pane, starting] = findRecording(call, wanted);
      call.workspace.recordings.delete(pane);
      const recording = await starting;
      const report = await recording.finish().catch((error) => {
        // The caller can try again once the disk has room.
        call.workspace.recordings.set(pane, starting);
        throw error;
      });
      return { ...report, ...describe(pane, recording) };
    },
  }),
};

/** Among the recorded panes only, as those that have closed are no longer in the tree. */
function findRecording({ workspace }: Call, wanted: string | undefined): [Pane, Promise<Recording>] {
  const all = [...workspace.recordings];
  const matches = ([pane]: [Pane, unknown]): boolean =>
    wanted === undefined || pane.id === asId('%', wanted) || hasName(pane.window, wanted);
  const [found, other] = all.filter(matches);
  if (found && !other) return found;
  const names = all.map(([pane]) => `${pane.id} (${pane.window.name})`).join(', ');
  const message =
    all.length > 0
      ? `Name one of the panes that are being recorded: ${names}.`
      : 'No pane is being recorded.';
  throw new Failure('NOT_FOUND', message, { hints: ['panewire record start PANE'] });
}

function describe(
  pane: Pane,
  { directory }: Recording,
): { paneId: string; directory: string; transcript: string; cast: string } {
  return {
    paneId: pane.id,
    directory,
    transcript: join(directory, 'transcript.md'),
    cast: join(directory, 'session.cast'),
  };
}
