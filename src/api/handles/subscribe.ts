import { randomBytes } from 'node:crypto';
import { PanewireError } from '../../common/errors.ts';
import type { Engine } from '../engine/engine.ts';
import { formatOnlyReads } from '../engine/read-only.ts';
import { callSafely, type Listener, listenerFailure } from './listeners.ts';
import { Pane } from './pane.ts';
import { Session } from './session.ts';
import { Window } from './window.ts';

export interface SubscribeOptions {
  /**
   * What the format is expanded for: one pane, window or session (or its id), or all of a kind in the whole
   * server (`'%*'`, `'@*'`, `'$*'`). By default it is expanded once, for the attached session.
   */
  scope?: Pane | Window | Session | string;
}

export interface SubscriptionEvent {
  readonly value: string;
  readonly pane?: Pane;
  readonly window?: Window;
  readonly session?: Session;
}

/** tmux's own scopes cover only the attached session; these loops cover the server. */
const LOOPS: Record<string, { field: string; around: (body: string) => string }> = {
  $: { field: 'session_id', around: (body) => `#{S:${body}}` },
  '@': { field: 'window_id', around: (body) => `#{S:#{W:${body}}}` },
  '%': { field: 'pane_id', around: (body) => `#{S:#{W:#{P:${body}}}}` },
};

export async function subscribe(
  engine: Engine,
  format: string,
  listener: Listener<SubscriptionEvent>,
  { scope }: SubscribeOptions,
): Promise<() => void> {
  if (!formatOnlyReads(format)) engine.assertWritable('subscribe to a format that can run a shell command');
  const id = typeof scope === 'object' ? scope.id : scope;
  const subject = id === undefined ? undefined : subjectOf(engine, id);
  if (id !== undefined && !/^[$@%]\*$/.test(id) && !subject) {
    throw new PanewireError(
      'NOT_FOUND',
      `The scope ${id} is no pane, window or session, nor '%*', '@*' or '$*'.`,
    );
  }
  await engine.ready();

  const mark = `<${randomBytes(6).toString('hex')}>`;
  const listenerFailed = (error: unknown): void => engine.warn(listenerFailure(error), error);
  let last = new Map<string, string>();
  const subscription = engine.subscribe(scoped(format, id, mark), (text) => {
    const before = last;
    last = new Map(text.split(mark).slice(1).map(splitId));
    for (const [owner, value] of last) {
      if (before.get(owner) !== value) report(owner, value).catch(listenerFailed);
    }
  });
  let ended = false;
  const report = async (owner: string, value: string): Promise<void> => {
    // The report can be ahead of the model.
    if (owner && !subjectOf(engine, owner)) await engine.refresh();
    const found = subjectOf(engine, owner);
    // After a restart, the id of the one that was asked for may be another's.
    const isOurs = !subject || Object.values(subject)[0] === Object.values(found ?? {})[0];
    if (isOurs && !ended) callSafely(listener, { value, ...found }, listenerFailed);
  };
  await subscription.started;
  return () => {
    ended = true;
    subscription.end();
  };
}

function scoped(format: string, id: string | undefined, mark: string): string {
  const loop = id === undefined ? undefined : LOOPS[id.charAt(0)];
  if (!loop) return `${mark} ${nestable(format)}`;
  const record = `${mark}#{${loop.field}} ${nestable(format)}`;
  return loop.around(id?.endsWith('*') ? record : `#{?#{==:#{${loop.field}},${id}},${record},}`);
}

/** Inside another format, a comma or a closing brace of the text's own would end it early. */
function nestable(format: string): string {
  let depth = 0;
  const nested = format.replace(/#[{#,}]|[,}]|#$/g, (token) => {
    if (token === '#{') depth++;
    else if (token === '}' && depth > 0) depth--;
    else if (token.length === 1 && depth === 0) return `#${token}`;
    return token;
  });
  if (depth === 0) return nested;
  throw new PanewireError(
    'INVALID_ARGUMENT',
    `The format ${JSON.stringify(format)} has a "#{" that is never closed.`,
  );
}

function splitId(record: string): [id: string, value: string] {
  const space = record.indexOf(' ');
  return [record.slice(0, space), record.slice(space + 1)];
}

function subjectOf(engine: Engine, id: string): Omit<SubscriptionEvent, 'value'> | undefined {
  const pane = Pane.withId(engine, id);
  const window = Window.withId(engine, id);
  const session = Session.withId(engine, id);
  return (pane && { pane }) ?? (window && { window }) ?? (session && { session });
}
