import { z } from 'zod';
import type { Address } from './address.ts';
import { log } from './log.ts';
import type { Call, Operation } from './operation.ts';
import { OPERATIONS } from './operations/index.ts';
import { type Request, UnknownMethod } from './peer.ts';
import { Failure } from './protocol.ts';
import { Workspace } from './workspace.ts';

const CALLER = z.strictObject({
  cwd: z.string().startsWith('/').optional(),
  env: z.record(z.string(), z.string()).optional(),
  readOnly: z.boolean().optional(),
});

const TABLE = new Map<string, Operation>(Object.entries(OPERATIONS));

/** Checks a request against the table of operations, runs it, and adds hints and warnings to what it gives. */
export class Dispatcher {
  readonly workspace: Workspace;

  constructor(address: Address) {
    this.workspace = new Workspace(address);
  }

  async answer({ method, params: { caller = {}, ...params }, ...request }: Request): Promise<object> {
    if (method === 'service.operations') return { operations: describeAll() };
    const operation = TABLE.get(method);
    if (!operation) {
      const message = `There is no operation ${JSON.stringify(method)}. There are: ${[...TABLE.keys()].join(', ')}.`;
      throw new UnknownMethod('INVALID_ARGUMENT', message);
    }
    const { workspace } = this;
    const call: Call = { ...request, workspace, caller: parse(CALLER, caller), hints: [], warnings: [] };
    const advice = (): object => ({
      hints: call.hints,
      warnings: [...call.warnings, ...workspace.takeWarnings()],
    });
    try {
      if (call.caller.readOnly && !operation.readOnly)
        throw new Failure('READ_ONLY', `Cannot ${method}: this caller is read-only.`);
      return { ...(await operation.run(parse(operation.schema, params), call)), ...advice() };
    } catch (error) {
      const { code, message, details } = Failure.from(error);
      if (code === 'INTERNAL') log(`${method}: ${error instanceof Error ? error.stack : message}`);
      if (details.hints) call.hints = details.hints;
      throw new Failure(code, message, { ...details, ...advice() });
    }
  }

  close(): Promise<void> {
    return this.workspace.close();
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
