import { z } from 'zod';
import { unaliased } from '../../control/protocol/command-names.ts';
import type { Session, Window, WindowJson } from '../../index.ts';
import { keepSecrets } from '../state/secrets.ts';
import { findSession, findWindow } from '../targets/lookup.ts';
import * as fields from './fields.ts';
import { placeFor } from './launching.ts';
import { type Call, directoryFor, operation } from './operation.ts';

const window = z
  .string()
  .min(1)
  .describe('A window: its id, such as "@2", its exact name, session:index, or a pane in it.');
const session = z.string().min(1).describe('A session: its id, such as "$1", or its exact name.');
const name = z.string().min(1);
const LAYOUTS = ['even-horizontal', 'even-vertical', 'main-horizontal', 'main-vertical', 'tiled'] as const;

export const windowOperations = {
  'window.rename': operation({
    description: 'Renames a window.',
    schema: z.strictObject({ window, name }),
    run: (params, call) => changeWindow(call, params.window, (found) => found.rename(params.name)),
  }),

  'window.select': operation({
    description: "Makes a window its session's current one.",
    schema: z.strictObject({ window, session: session.optional() }),
    run: (params, call) => changeWindow(call, params.window, (found) => found.select(params.session)),
  }),

  'window.move': operation({
    description: 'Moves a window to another session or index.',
    schema: z.strictObject({ window, session: session.optional(), index: fields.count.optional() }),
    run: ({ window: wanted, ...to }, call) => changeWindow(call, wanted, (found) => found.move(to)),
  }),

  'window.rotate': operation({
    description: "Moves each of a window's panes to its neighbour's place.",
    schema: z.strictObject({ window, direction: z.enum(['up', 'down']).optional() }),
    run: (params, call) => changeWindow(call, params.window, (found) => found.rotate(params.direction)),
  }),

  'window.resize': operation({
    description: 'Gives a window a fixed size.',
    schema: z.strictObject({ window, ...fields.size }),
    run: ({ window: wanted, ...size }, call) => changeWindow(call, wanted, (found) => found.resize(size)),
  }),

  'window.layout': operation({
    description: "Arranges a window's panes in one of tmux's preset layouts.",
    schema: z.strictObject({ window, layout: z.enum(LAYOUTS) }),
    run: (params, call) =>
      changeWindow(call, params.window, async ({ id }) => {
        const tmux = await call.workspace.required();
        await tmux.command(unaliased('select-layout'), '-t', id, params.layout);
        await tmux.sync();
      }),
  }),

  'window.kill': operation({
    description: 'Closes a window and all its panes.',
    schema: z.strictObject({ window }),
    run: (params, call) => changeWindow(call, params.window, (found) => found.kill()),
  }),

  'session.new': operation({
    description: 'Creates a session in the background.',
    schema: z.strictObject({
      name: name.optional(),
      command: fields.command.optional(),
      ...fields.place,
      ...fields.size,
    }),
    async run({ cwd, ...options }, call) {
      const tmux = await call.workspace.open();
      const created = await tmux.newSession({
        ...options,
        cwd: directoryFor(call, cwd),
        umask: placeFor(call, {}).umask,
      });
      await keepSecrets(tmux, created, options.env);
      call.hints.push(`panewire attach '${created.id}'`, `panewire new --session '${created.id}'`);
      return created.toJSON();
    },
  }),

  'session.rename': operation({
    description: 'Renames a session.',
    schema: z.strictObject({ session, name }),
    async run(params, call) {
      const found = await sessionFor(call, params.session);
      await found.rename(params.name);
      return found.toJSON();
    },
  }),

  'session.kill': operation({
    description: 'Ends a session and the windows that are in no other.',
    schema: z.strictObject({ session }),
    async run(params, call) {
      const found = await sessionFor(call, params.session);
      await found.kill();
      return { id: found.id, name: found.name };
    },
  }),
};

async function changeWindow(
  call: Call,
  wanted: string,
  change: (window: Window) => Promise<void>,
): Promise<WindowJson> {
  const found = findWindow(await call.workspace.existing(), wanted);
  await change(found);
  return found.toJSON();
}

async function sessionFor(call: Call, wanted: string): Promise<Session> {
  return findSession(await call.workspace.existing(), wanted);
}
