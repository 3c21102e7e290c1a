import { z } from 'zod';
import { ignore } from '../../common/timing.ts';
import type { Pane } from '../../index.ts';
import { hasName } from '../lookup.ts';
import { type Call, directoryFor, environmentFor, operation } from '../operation.ts';
import { hintsFor, type PaneSummary, summarize } from '../summary.ts';
import { activePane, findPane, idOf, locate } from '../targets.ts';
import * as fields from './fields.ts';

const { pane } = fields;

export const paneOperations = {
  new: operation({
    description: 'Opens a pane in a new background window. It stays after its program has ended.',
    schema: z.strictObject({
      command: fields.command.optional(),
      name: z.string().min(1).optional().describe('A name to call the pane by.'),
      session: z.string().min(1).optional().describe('Created if missing; "panewire" by default.'),
      ...fields.place,
      ...fields.size,
    }),
    async run({ command, cwd, env, ...options }, call) {
      const tmux = await call.workspace.open();
      const { name } = options;
      if (name !== undefined && tmux.windows.some((window) => hasName(window, name)))
        call.warnings.push(`Another pane is named ${JSON.stringify(name)} too, so call both by their ids.`);
      const place = { cwd: directoryFor(call, cwd), env: environmentFor(call, env) };
      return opened(call, await tmux.spawn(command, { ...options, ...place }), env);
    },
  }),

  split: operation({
    description: 'Opens a pane beside another, in the same directory. The focus stays where it is.',
    schema: z.strictObject({
      pane,
      command: fields.command.optional(),
      direction: fields.direction.optional(),
      size: z.union([fields.count, z.templateLiteral([z.number(), '%'])]).optional(),
      ...fields.place,
    }),
    async run({ pane: wanted, cwd, env, ...options }, call) {
      const place = { cwd: cwd && directoryFor(call, cwd), env: environmentFor(call, env) };
      const added = await (await findPane(call, wanted)).split({ ...options, ...place });
      // A command that is over at once takes its pane along, which is no failure of the split.
      await added.watch().catch(ignore);
      return opened(call, added, env);
    },
  }),

  kill: operation({
    description: 'Closes a pane and ends its program, or discards a suspended one.',
    schema: z.strictObject({ pane }),
    async run({ pane: wanted }, call) {
      const { live, asleep, suspensions } = await locate(call, wanted);
      await (live ? live.kill() : suspensions.discard(asleep.key));
      return { id: live ? live.id : idOf(asleep) };
    },
  }),

  focus: operation({
    description: 'Selects a pane and its window, or the neighbour of a pane (the active one by default).',
    schema: z
      .strictObject({ pane: pane.optional(), direction: fields.direction.optional() })
      .refine((params) => params.pane ?? params.direction, 'Give a pane or a direction.'),
    async run({ pane: wanted, direction }, call) {
      const from = wanted === undefined ? await activePane(call) : await findPane(call, wanted);
      await from.focus(direction);
      return summarize(from.window.activePane ?? from);
    },
  }),

  zoom: operation({
    description: 'Makes a pane fill its window, or stop doing so. It toggles by default.',
    schema: z.strictObject({ pane, zoomed: z.boolean().optional() }),
    async run({ pane: wanted, zoomed }, call) {
      const found = await findPane(call, wanted);
      await found.zoom(zoomed);
      return { ...summarize(found), zoomed: found.window.zoomed };
    },
  }),

  resize: operation({
    description: 'Sets the size of a pane, or of its window if it is alone there.',
    schema: z.strictObject({ pane, ...fields.size }),
    async run({ pane: wanted, ...size }, call) {
      const found = await findPane(call, wanted);
      await found.resize(size);
      if (found.cols !== (size.cols ?? found.cols) || found.rows !== (size.rows ?? found.rows))
        call.warnings.push(`Its window left room for ${found.cols}x${found.rows} only.`);
      return summarize(found);
    },
  }),

  scroll: operation({
    description: 'Scrolls what a person sees: back by so many lines, forward if negative, or to an end.',
    schema: z.strictObject({ pane, amount: z.union([z.number().int(), z.enum(['top', 'bottom'])]) }),
    async run({ pane: wanted, amount }, call) {
      const found = await findPane(call, wanted);
      await found.scroll(amount);
      return { id: found.id };
    },
  }),

  project: operation({
    description: "Gives the directory's own shell pane, which is opened if there is none.",
    schema: z.strictObject({ cwd: fields.place.cwd }),
    async run({ cwd }, call) {
      const tmux = await call.workspace.open();
      const found = await call.workspace.projects.open(
        tmux,
        directoryFor(call, cwd),
        environmentFor(call, {}),
      );
      call.hints.push(...hintsFor(found));
      return summarize(found);
    },
  }),

  'project.find': operation({
    description: "Gives the id of the directory's own shell pane, if it has one.",
    readOnly: true,
    schema: z.strictObject({ cwd: fields.place.cwd }),
    async run({ cwd }, call) {
      const tmux = await call.workspace.existing();
      return { id: tmux && (await call.workspace.projects.find(tmux, directoryFor(call, cwd)))?.id };
    },
  }),
};

function opened(call: Call, added: Pane, env: Record<string, string> | undefined): PaneSummary {
  call.workspace.journal.keepSecret(added, env);
  call.hints.push(`panewire wait ${added.id} --idle`, `panewire read ${added.id}`);
  return summarize(added);
}
