import { z } from 'zod';
import { ignore } from '../../common/timing.ts';
import type { Pane } from '../../index.ts';
import { hasName } from '../targets/lookup.ts';
import { hintsFor, type PaneSummary, summarize } from '../targets/summary.ts';
import * as fields from './fields.ts';
import { afterOpening, placeFor } from './launching.ts';
import { activePane, findPane, idOf, locate } from './locate.ts';
import { type Call, directoryFor, operation } from './operation.ts';
import { keepExitOf } from './split-exits.ts';

const { pane } = fields;

export const paneOperations = {
  new: operation({
    description: 'Opens a pane in a new background window. It stays after its program has ended.',
    scoped: true,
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
      if (name !== undefined && (await call.scope.panes(tmux)).some(({ window }) => hasName(window, name)))
        call.warnings.push(`Another pane is named ${JSON.stringify(name)} too, so call both by their ids.`);
      const session = call.scope.sessionFor(options.session);
      const added = await tmux.spawn(command, { ...options, ...placeFor(call, { cwd, env }), session });
      await call.scope.claim(tmux, added.id);
      return opened(call, added, { command, env });
    },
  }),

  split: operation({
    description: 'Opens a pane beside another, in the same directory. The focus stays where it is.',
    scoped: true,
    schema: z.strictObject({
      pane,
      command: fields.command.optional(),
      direction: fields.direction.optional(),
      size: z.union([fields.count, z.templateLiteral([z.number(), '%'])]).optional(),
      ...fields.place,
    }),
    async run({ pane: wanted, cwd, env, ...options }, call) {
      const place = { ...placeFor(call, { env }), cwd: cwd && directoryFor(call, cwd) };
      const beside = await findPane(call, wanted);
      const tmux = await call.workspace.required();
      const added = await beside.split({ ...options, ...place });
      if (options.command) keepExitOf(call, tmux, added);
      // A command that is over at once takes its pane along, which is no failure of the split.
      await added.watch().catch(ignore);
      await call.scope.claim(tmux, added.id);
      return opened(call, added, { command: options.command, env });
    },
  }),

  respawn: operation({
    description: "Ends a pane's program, if it is running, and starts it or another afresh.",
    schema: z.strictObject({ pane, command: fields.command.optional(), ...fields.place }),
    async run({ pane: wanted, command, cwd, env }, call) {
      const found = await findPane(call, wanted);
      await found.watch();
      await found.respawn({ ...placeFor(call, { env }), cwd: cwd && directoryFor(call, cwd), command });
      return opened(call, found, { command, env });
    },
  }),

  kill: operation({
    description: 'Closes a pane and ends its program, or discards a suspended one.',
    scoped: true,
    schema: z.strictObject({ pane }),
    async run({ pane: wanted }, call) {
      const { live, suspended, suspensions } = await locate(call, wanted);
      await (live ? live.kill() : suspensions.discard(suspended.key));
      return { id: live ? live.id : idOf(suspended) };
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
      call.hints.push(`panewire read ${found.id} --in-view`);
      return { id: found.id };
    },
  }),

  project: operation({
    description: "Gives the directory's own shell pane, which is opened if there is none.",
    scoped: true,
    schema: z.strictObject({ cwd: fields.place.cwd }),
    async run({ cwd }, call) {
      const tmux = await call.workspace.open();
      const found = await call.workspace.projects.open(tmux, placeFor(call, { cwd }), call.scope);
      call.hints.push(...hintsFor(found));
      return summarize(found);
    },
  }),

  'project.find': operation({
    description: "Gives the id of the directory's own shell pane, if it has one.",
    readOnly: true,
    scoped: true,
    schema: z.strictObject({ cwd: fields.place.cwd }),
    async run({ cwd }, call) {
      const tmux = await call.workspace.existing();
      return {
        id: tmux && (await call.workspace.projects.find(tmux, directoryFor(call, cwd), call.scope))?.id,
      };
    },
  }),
};

async function opened(
  call: Call,
  added: Pane,
  params: Parameters<typeof afterOpening>[2],
): Promise<PaneSummary> {
  await afterOpening(call, added, params);
  call.hints.push(`panewire wait ${added.id} --idle`, `panewire read ${added.id}`);
  return summarize(added);
}
