import { z } from 'zod';
import * as fields from './fields.ts';
import { idOf, locate, summarizeSuspended } from './locate.ts';
import { operation } from './operation.ts';

export const suspendOperations = {
  suspend: operation({
    description:
      "Saves an idle shell's directory, variables and scrollback, and closes it until its next input.",
    schema: z.strictObject({ pane: fields.pane }),
    async run({ pane }, call) {
      const { live, suspended } = await locate(call, pane);
      if (!live) return summarizeSuspended(suspended);
      const tmux = await call.workspace.open();
      // The server would end with its last pane, and the pane's id would then mean nothing.
      const standIn = tmux.panes.length === 1 ? await tmux.spawn() : undefined;
      const saved = await call.workspace.autoSuspend.suspendNow(tmux, live).catch(async (error) => {
        await standIn?.kill();
        throw error;
      });
      if (standIn)
        call.warnings.push(`It was the last pane, so ${standIn.id} now keeps the tmux server running.`);
      call.hints.push(`panewire read ${idOf(saved)}`, `panewire run --pane ${idOf(saved)} -- COMMAND`);
      return summarizeSuspended(saved);
    },
  }),

  'suspend.after': operation({
    description:
      'Suspends every shell that has been idle and silent this long, for as long as the service runs.',
    schema: z.strictObject({ after: fields.milliseconds.describe('In milliseconds; 0 turns it off.') }),
    async run({ after }, { workspace }) {
      workspace.autoSuspend.suspendAfter(await workspace.required(), after);
      return { after };
    },
  }),
};
