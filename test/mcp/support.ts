import { Client as CurrentClient } from '@modelcontextprotocol/client';
import { StdioClientTransport as CurrentTransport } from '@modelcontextprotocol/client/stdio';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { onTestFinished } from 'vitest';
import { BIN } from '../cli/support.ts';

/**
 * A client of `panewire mcp`, from version 1 of the SDK unless `current`. It has listed the tools, so it checks
 * each result against its output schema.
 */
export async function mcp(context, options = {}) {
  const {
    flags = [],
    server = ['-S', context.socketPath],
    name = 'test',
    cwd = context.dir,
    env,
    current,
  } = options;
  const start = {
    command: process.execPath,
    args: [BIN, ...server, 'mcp', ...flags],
    cwd,
    env: { ...context.env, ...env },
  };
  const info = { name, version: '1' };
  const client = current
    ? new CurrentClient(info, { versionNegotiation: { mode: { pin: '2026-07-28' } } })
    : new Client(info);
  await client.connect(current ? new CurrentTransport(start) : new StdioClientTransport(start));
  onTestFinished(() => client.close());
  const { tools } = await client.listTools();
  const raw = (tool, input = {}, more = {}) =>
    client.callTool({ name: tool, arguments: input }, ...(current ? [more] : [undefined, more]));
  return { client, tools, raw, use: async (...call) => (await raw(...call)).structuredContent };
}
