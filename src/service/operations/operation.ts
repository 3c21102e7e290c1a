import { isAbsolute, resolve } from 'node:path';
import type { z } from 'zod';
import { DEFAULT_RUN_MS } from '../../common/timing.ts';
import type { Request } from '../rpc/peer.ts';
import type { Advice, Caller } from '../rpc/protocol.ts';
import type { Workspace } from '../state/workspace.ts';
import type { Scope } from '../targets/scope.ts';

/** One request being served: who asks, how to reach them, and what to tell them beside the result. */
export interface Call extends Pick<Request, 'signal' | 'notify' | 'drained'>, Advice {
  readonly workspace: Workspace;
  readonly caller: Caller;
  readonly scope: Scope;
}

export interface Operation<Schema extends z.ZodObject = z.ZodObject, Result extends object = object> {
  readonly description: string;
  /** It changes nothing in tmux and types nothing. */
  readonly readOnly?: boolean;
  /** It keeps to the caller's scope. A confined caller is refused every other operation. */
  readonly scoped?: boolean;
  readonly schema: Schema;
  /** How long it may take, in milliseconds; 0 for no limit. By default, its `timeout` or else that of a wait. */
  timeLimit?(params: z.output<Schema>): number;
  run(params: z.output<Schema>, call: Call): Promise<Result>;
}

export function operation<Schema extends z.ZodObject, Result extends object>(
  definition: Operation<Schema, Result>,
): Operation<Schema, Result> {
  return definition;
}

/** The `timeLimit` of an operation that waits as long as a run does. */
export function asLongAsRun({ timeout = DEFAULT_RUN_MS }: { timeout?: number }): number {
  return timeout;
}

/** Variables that describe the caller's terminal and shell; a new pane has its own. */
const NOT_INHERITED = /^(TMUX|TMUX_PANE|TERM|TERM_PROGRAM\w*|COLUMNS|LINES|PWD|OLDPWD|SHLVL|_)$|^$|=/;

/** A path as the caller meant it. */
export function callersPath({ caller }: Call, path = ''): string {
  return isAbsolute(path) ? path : resolve(caller.cwd ?? '', path);
}

/** Where a new program starts. The caller's directory means nothing on another machine. */
export function directoryFor(call: Call, cwd: string | undefined): string | undefined {
  return call.workspace.remote ? cwd : callersPath(call, cwd);
}

/** A new program gets the caller's variables, as if the caller had started it; but not on another machine. */
export function environmentFor({ caller, workspace }: Call, env: Caller['env']): Caller['env'] {
  const inherited = workspace.remote ? [] : Object.entries(caller.env ?? {});
  return { ...Object.fromEntries(inherited.filter(([name]) => !NOT_INHERITED.test(name))), ...env };
}
