import type { ToolAnnotations, Tool as ToolDefinition } from '@modelcontextprotocol/server';
import { z } from 'zod';
import type { Method, Params, Result } from '../service/operations/index.ts';
import type { Limit } from './bounds.ts';

/** What one call of a tool has to work with. */
export interface ToolContext {
  /** Calls an operation of the service. */
  call<Name extends Method>(method: Name, params: Params<Name>): Promise<Result<Name>>;
  /** The timeout that was asked for, or less, so that the call returns before the client gives up on it. */
  timeLeft(timeout: number): number;
  readonly limit: Limit;
}

/** What a tool gives. `output`, `text` or `reply` is a terminal's text, and `next` says what to do now. */
export interface ToolResult {
  output?: string;
  text?: string;
  reply?: string;
  next?: string;
  [field: string]: unknown;
}

export interface Tool<Schema extends z.ZodObject = z.ZodObject> {
  readonly title: string;
  readonly description: string;
  readonly schema: Schema;
  /** The main fields of its result. */
  readonly gives: readonly (keyof typeof RESULT_FIELDS)[];
  readonly annotations: ToolAnnotations;
  run(params: z.output<Schema>, context: ToolContext): Promise<ToolResult>;
}

const RESULT_FIELDS = {
  id: 'string',
  paneId: 'string',
  runId: 'string',
  name: 'string',
  state: 'string',
  prompt: 'string',
  output: 'string',
  text: 'string',
  reply: 'string',
  match: 'string',
  exitCode: 'integer',
  nextOffset: 'integer',
  timedOut: 'boolean',
  closed: 'boolean',
  choices: 'array',
  ports: 'array',
  panes: 'array',
  jobs: 'array',
} as const;

export const READS = { readOnlyHint: true, destructiveHint: false, openWorldHint: false };
/** A command can do anything. */
export const RUNS_COMMANDS = { readOnlyHint: false, destructiveHint: true, openWorldHint: true };
export const CLOSES = {
  readOnlyHint: false,
  destructiveHint: true,
  idempotentHint: true,
  openWorldHint: false,
};

/** Many clients give up on a call after a minute. */
const DEFAULT_TIMEOUT_MS = 50_000;

export function tool<Schema extends z.ZodObject>(definition: Tool<Schema>): Tool<Schema> {
  return definition;
}

export function timeoutField(usual = DEFAULT_TIMEOUT_MS): z.ZodDefault<z.ZodNumber> {
  return z.number().min(0).default(usual).describe('Milliseconds.');
}

/** The tool as `tools/list` gives it. No result field is required, because a failure has `error` in their place. */
export function definitionOf(name: string, described: Tool, withOutputSchema: boolean): ToolDefinition {
  const { title, description, schema, gives, annotations } = described;
  const properties = Object.fromEntries(gives.map((field) => [field, { type: RESULT_FIELDS[field] }]));
  const outputSchema = withOutputSchema ? { type: 'object' as const, properties } : undefined;
  return { name, title, description, inputSchema: shortJsonSchema(schema), outputSchema, annotations };
}

/** The definitions are in every request to a model, so they leave out the bounds that go without saying. */
function shortJsonSchema(schema: z.ZodObject): ToolDefinition['inputSchema'] {
  const obvious = ['$schema', 'minimum', 'maximum', 'minLength', 'minItems', 'propertyNames'];
  const full = z.toJSONSchema(schema, { io: 'input' });
  return JSON.parse(JSON.stringify(full, (key, value) => (obvious.includes(key) ? undefined : value)));
}
