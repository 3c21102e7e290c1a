import type { CallToolResult, ServerContext } from '@modelcontextprotocol/server';
import { z } from 'zod';
import { printable, toJson } from '../cli/text.ts';
import { lastDrawn } from '../common/last-drawn.ts';
import { ignore } from '../common/timing.ts';
import type { Notice } from '../service/operations/index.ts';
import { ServiceClient } from '../service/process/client.ts';
import type { Address } from '../service/rpc/address.ts';
import { type Caller, Failure } from '../service/rpc/protocol.ts';
import { AGENT_LIMIT, headAndTail, USUAL_LIMIT } from './bounds.ts';
import type { Tool, ToolContext, ToolResult } from './tool.ts';

type Request = ServerContext['mcpReq'];

/** Most clients give up on a call after a minute, and none says so beforehand. */
const USUAL_MAX_WAIT_MS = 55_000;
const PROGRESS_MS = 1000;
const PROGRESS_CHARACTERS = 200;

/** Runs one client's calls. Each has its own connection, so an idle client never keeps the service alive. */
export class ToolCaller {
  readonly #address: Address;
  readonly #caller: Caller;
  readonly #maxWaitMs: number;

  constructor(address: Address, caller: Caller, maxWaitMs = USUAL_MAX_WAIT_MS) {
    this.#address = address;
    this.#caller = caller;
    this.#maxWaitMs = maxWaitMs || Infinity;
  }

  /** With `textOnly`, the result has no `structuredContent`, and fits the limits of coding agents. */
  async call(tool: Tool, input: unknown, request: Request, textOnly: boolean): Promise<CallToolResult> {
    const startedAt = performance.now();
    const limit = textOnly ? AGENT_LIMIT : USUAL_LIMIT;
    const warnings: string[] = [];
    const progress = reportProgress(request);
    const cancelled = new AbortController();
    let client: ServiceClient | undefined;

    request.signal.addEventListener('abort', () => {
      // To cancel interrupts a running command, and to disconnect leaves it. A client's timeout is no wish to stop it.
      if (isClientTimeout(request.signal.reason)) client?.close();
      else cancelled.abort();
    });
    const context: ToolContext = {
      limit,
      call: async (method, params) => {
        client ??= await ServiceClient.reach(this.#address, this.#caller);
        request.signal.throwIfAborted();
        const result = await client.call(method, params, {
          signal: cancelled.signal,
          onNotice: progress.note,
        });
        warnings.push(...result.warnings);
        return result;
      },
      timeLeft: (timeout) => {
        const left = Math.max(1, Math.round(startedAt + this.#maxWaitMs - performance.now()));
        return left === Infinity ? timeout : Math.min(timeout || left, left);
      },
    };

    try {
      const result = await tool.run(parse(tool.schema, input), context);
      return present(warnings.length > 0 ? { ...result, warnings } : result, textOnly);
    } catch (error) {
      const { code, message } = Failure.from(error);
      return {
        ...present({ error: { code, message: headAndTail(message, limit).text } }, textOnly),
        isError: true,
      };
    } finally {
      progress.stop();
      client?.close();
    }
  }
}

/** The reason is the client's own text, such as "Request timed out". */
function isClientTimeout(reason: unknown): boolean {
  return /timed? ?out/i.test(String(reason));
}

function parse(schema: z.ZodObject, input: unknown): Record<string, unknown> {
  const { success, data, error } = schema.safeParse(input ?? {});
  if (success) return data;
  throw new Failure('INVALID_ARGUMENT', z.prettifyError(error));
}

/** The terminal's text follows the fields as it is, where JSON's escapes would only make it harder to read. */
function present(result: ToolResult, textOnly: boolean): CallToolResult {
  const { output, text, reply, ...fields } = result;
  const shown = [toJson(fields), output, text, reply].filter(Boolean).join('\n');
  const content = [{ type: 'text' as const, text: printable(shown, { lines: true }) }];
  return textOnly ? { content } : { content, structuredContent: result };
}

/** If the client asked for it, says each second what the command printed last. */
function reportProgress({ _meta, notify }: Request): { note(notice: Notice): void; stop(): void } {
  const progressToken = _meta?.progressToken;
  if (progressToken === undefined) return { note: ignore, stop: ignore };
  let printed = '';
  let progress = 0;
  const timer = setInterval(() => {
    progress++;
    const message = lastDrawn(printed).trimEnd().split('\n').at(-1) || `Waiting for ${progress} s`;
    notify({ method: 'notifications/progress', params: { progressToken, progress, message } }).catch(ignore);
  }, PROGRESS_MS);
  return {
    note(notice): void {
      if (notice.method === 'output') printed = (printed + notice.text).slice(-PROGRESS_CHARACTERS);
    },
    stop: () => clearInterval(timer),
  };
}
