import { z } from 'zod';
import { DEFAULT_WAIT_MS } from '../../common/timing.ts';
import { OPERATIONS } from '../operations/index.ts';
import type { Call, Operation } from '../operations/operation.ts';
import type { Address } from '../rpc/address.ts';
import { log } from '../rpc/log.ts';
import { type Request, UnknownMethod } from '../rpc/peer.ts';
import { Failure } from '../rpc/protocol.ts';
import { Workspace } from '../state/workspace.ts';
import { Scope } from '../targets/scope.ts';
import { withinDeadline } from './deadline.ts';

const CALLER = z.strictObject({
  cwd: z.string().startsWith('/').optional(),
  env: z.record(z.string(), z.string()).optional(),
  readOnly: z.boolean().optional(),
  client: z.string().min(1).optional(),
  scope: z.string().min(1).optional(),
  ancestors: z.array(z.int()).optional(),
  umask: z.int().min(0).max(0o777).optional(),
});

const TABLE = new Map<string, Operation>(Object.entries(OPERATIONS));

/** Checks a request against the table of operations, runs it, and adds hints and warnings to what it gives. */
export class Dispatcher {
  readonly workspace: Workspace;

  constructor(address: Address) {
    this.workspace = new Workspace(address);
  }

  async answer({ method, params: { caller: given = {}, ...params }, ...request }: Request): Promise<object> {
    if (method === 'service.operations') return { operations: describeAll() };
    const operation = TABLE.get(method);
    if (!operation) {
      const message = `There is no operation ${JSON.stringify(method)}. There are: ${[...TABLE.keys()].join(', ')}.`;
      throw new UnknownMethod('INVALID_ARGUMENT', message);
    }
    const { workspace } = this;
    workspace.reloadRules();
    const caller = parse(CALLER, given);
    const scope = new Scope(caller, workspace.address);
    const call: Call = { ...request, workspace, caller, scope, hints: [], warnings: [] };
    const advice = (): object => ({
      hints: call.hints,
      warnings: [...call.warnings, ...workspace.takeWarnings()],
    });
    try {
      if (call.caller.readOnly && !operation.readOnly)
        throw new Failure('READ_ONLY', `Cannot ${method}: this caller is read-only.`);
      if (scope.confined && !operation.scoped)
        throw new Failure('INVALID_ARGUMENT', `Cannot ${method}: this caller is confined to a scope.`);
      const checked = parse(operation.schema, params);
      const limit = operation.timeLimit?.(checked) ?? Number(checked.timeout ?? DEFAULT_WAIT_MS);
      const deadline = { limit, signal: request.signal, tmuxAnswers: () => workspace.tmuxAnswers() };
      const result = await withinDeadline(deadline, (signal) =>
        workspace.streams.during(!operation.readOnly, () => operation.run(checked, { ...call, signal })),
      );
      return { ...result, ...advice() };
    } catch (error) {
      const { code, message, details } = Failure.from(error);
      if (code === 'INTERNAL') log(`${method}: ${error instanceof Error ? error.stack : message}`);
      if (details.hints) call.hints = details.hints;
      throw new Failure(code, message, { ...details, ...advice() });
    }
  }
}

function parse<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const { success, data, error } = schema.safeParse(value);
  if (success) return data;
  const problems = error.issues.map(({ path, message }) =>
    path.length ? `${path.join('.')}: ${message}` : message,
  );
  throw new Failure('INVALID_ARGUMENT', problems.join('; '));
}

function describeAll(): object[] {
  return [...TABLE].map(([name, { description, readOnly = false, schema }]) => ({
    name,
    description,
    readOnly,
    params: z.toJSONSchema(schema, { io: 'input' }),
  }));
}
