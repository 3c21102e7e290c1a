import { z } from 'zod';
import type { Pane, TmuxEvent } from '../../index.ts';
import * as fields from './fields.ts';
import { findPane } from './locate.ts';
import { operation } from './operation.ts';

const TYPES = [
  ...(['session-added', 'session-changed', 'session-removed'] as const),
  ...(['window-added', 'window-changed', 'window-removed'] as const),
  ...(['pane-added', 'pane-changed', 'pane-removed'] as const),
  ...(['layout', 'activity', 'exit', 'bell', 'notification', 'gap', 'output'] as const),
  ...(['disconnected', 'reconnected', 'warning'] as const),
] satisfies TmuxEvent['type'][];

export const eventOperations = {
  events: operation({
    description: 'Sends "event" notifications, the first of type "ready", until the server is gone.',
    readOnly: true,
    schema: z.strictObject({
      types: z.array(z.enum(TYPES)).min(1).optional().describe('All but "output" by default.'),
      output: z.boolean().optional().describe('Add what the panes print.'),
      pane: fields.pane.optional().describe('Only the events of this pane, until it is gone.'),
    }),
    timeLimit: () => 0,
    async run({ types = TYPES.filter((type) => type !== 'output'), output, pane: wanted }, call) {
      const tmux = await call.workspace.required();
      const only = wanted === undefined ? undefined : await findPane(call, wanted);
      const shown = new Set<TmuxEvent['type']>(output ? [...types, 'output' as const] : types);
      if (shown.has('output')) shown.add('gap');
      await tmux.watch();
      const events = tmux.events({ types: [...shown, 'pane-removed'], signal: call.signal });
      const decoders = new WeakMap<Pane, InstanceType<typeof TextDecoder>>();

      call.notify('event', { event: { type: 'ready', time: Date.now() } });
      for await (const event of events) {
        if (only && 'pane' in event ? event.pane !== only : only) continue;
        if (shown.has(event.type)) call.notify('event', { event: toJson(event, decoders) });
        if (only && event.type === 'pane-removed') break;
        await call.drained();
      }
      return {};
    },
  }),
};

/** Handles write themselves as JSON; bytes and errors do not. A character may be split between two outputs. */
function toJson(event: TmuxEvent, decoders: WeakMap<Pane, InstanceType<typeof TextDecoder>>): object {
  const time = Date.now();
  if (event.type === 'warning') return { type: event.type, message: event.message, time };
  if (event.type === 'disconnected')
    return { ...event, error: { code: event.error.code, message: event.error.message }, time };
  if (event.type !== 'output') return { ...event, time };

  const decoder = decoders.get(event.pane) ?? new TextDecoder();
  decoders.set(event.pane, decoder);
  return {
    type: event.type,
    pane: { id: event.pane.id },
    data: decoder.decode(event.data, { stream: true }),
    time,
  };
}
