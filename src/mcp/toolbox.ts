import { randomUUID } from 'node:crypto';
import type {
  CallToolRequestParams,
  CallToolResult,
  ServerContext,
  Tool as ToolDefinition,
} from '@modelcontextprotocol/server';
import type { Address } from '../service/rpc/address.ts';
import type { Caller } from '../service/rpc/protocol.ts';
import { ancestors } from './ancestors.ts';
import { JOB_TOOLS } from './job-tools.ts';
import { PANE_TOOLS } from './pane-tools.ts';
import { definitionOf, type Tool } from './tool.ts';
import { ToolCaller } from './tool-caller.ts';

/** The tools that one client is offered. */
export class Toolbox {
  readonly #tools: ReadonlyMap<string, Tool>;
  readonly #toolCaller: ToolCaller;

  constructor(address: Address, caller: Caller, maxWaitMs: number | undefined) {
    const all = Object.entries<Tool>({ ...PANE_TOOLS, ...JOB_TOOLS });
    this.#tools = new Map(all.filter(([, { annotations }]) => !caller.readOnly || annotations.readOnlyHint));
    const client = { ...caller, client: randomUUID(), ancestors: ancestors() };
    this.#toolCaller = new ToolCaller(address, client, maxWaitMs);
  }

  definitions(textOnly: boolean): ToolDefinition[] {
    return [...this.#tools].map(([name, tool]) => definitionOf(name, tool, !textOnly));
  }

  async call(
    params: CallToolRequestParams,
    { mcpReq }: ServerContext,
    textOnly: boolean,
  ): Promise<CallToolResult> {
    const tool = this.#tools.get(params.name);
    if (tool) return this.#toolCaller.call(tool, params.arguments, mcpReq, textOnly);
    const text = `There is no tool ${params.name}. There are: ${[...this.#tools.keys()].join(', ')}.`;
    return { content: [{ type: 'text', text }], isError: true };
  }
}
