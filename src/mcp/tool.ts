import type { RequestHandlerExtra } from '@modelcontextprotocol/sdk/shared/protocol.js';
import type {
  CallToolResult,
  ServerNotification,
  ServerRequest,
  ToolAnnotations,
} from '@modelcontextprotocol/sdk/types.js';
import type { z } from 'zod';
import { ignore } from '../common/timing.ts';
import type { Address } from '../service/address.ts';
import { ServiceClient } from '../service/client.ts';
import { lastDrawn } from '../service/drawn.ts';
import type { Method, Notice, Params, Result } from '../service/operations/index.ts';
import { type Caller, Failure } from '../service/protocol.ts';
import { ends } from './bounds.ts';

type Extra = RequestHandlerExtra<ServerRequest, ServerNotification>;

/** Calls an operation of the service, on behalf of one use of a tool. */
export type Ask = <Name extends Method>(method: Name, params: Params<Name>) => Promise<Result<Name>>;

/** What a tool gives. `output` or `text` is a terminal's text, and `next` says what to do now. */
export interface Answer {
  output?: string;
  text?: string;
  next?: string;
  [field: string]: unknown;
}

export interface Tool<Schema extends z.ZodObject = z.ZodObject> {
  readonly title: string;
  readonly description: string;
  readonly schema: Schema;
  readonly annotations: ToolAnnotations;
  use(params: z.output<Schema>, ask: Ask): Promise<Answer>;
}

export const LOOKS = { readOnlyHint: true, destructiveHint: false, openWorldHint: false };
/** A command can do anything. */
export const ACTS = {
  readOnlyHint: false,
  destructiveHint: true,
  idempotentHint: false,
  openWorldHint: true,
};
export const ENDS = {
  readOnlyHint: false,
  destructiveHint: true,
  idempotentHint: true,
  openWorldHint: false,
};

/** Many clients give up on a call after a minute. */
export const DEFAULT_TIMEOUT_MS = 50_000;
const PROGRESS_MS = 1000;
const PROGRESS_CHARACTERS = 200;

export function tool<Schema extends z.ZodObject>(definition: Tool<Schema>): Tool<Schema> {
  return definition;
}

/** Each use has its own connection, so an idle client never keeps the service alive. */
export async function callTool(
  { use }: Tool,
  params: Record<string, unknown>,
  extra: Extra,
  { address, caller }: { address: Address; caller: Caller },
): Promise<CallToolResult> {
  const warnings: string[] = [];
  let printed = '';
  const onNotice = (notice: Notice): void => {
    if (notice.method === 'output') printed = (printed + notice.text).slice(-PROGRESS_CHARACTERS);
  };
  const stopProgress = reportProgress(extra, () => lastDrawn(printed).trimEnd().split('\n').at(-1));
  let client: ServiceClient | undefined;
  const ask: Ask = async (method, args) => {
    client ??= await ServiceClient.reach(address, caller);
    const result = await client.call(method, args, { signal: extra.signal, onNotice });
    warnings.push(...result.warnings);
    return result;
  };

  try {
    const answer = await use(params, ask);
    return present(warnings.length > 0 ? { ...answer, warnings } : answer);
  } catch (error) {
    const { code, message } = Failure.from(error);
    return { ...present({ error: { code, message: ends(message).text } }), isError: true };
  } finally {
    stopProgress();
    client?.close();
  }
}

/** The terminal's text follows the fields as it is, where JSON's escapes would only make it harder to read. */
function present(answer: Answer): CallToolResult {
  const { output, text, ...fields } = answer;
  const shown = [JSON.stringify(fields), output, text].filter(Boolean).join('\n');
  return { content: [{ type: 'text', text: shown }], structuredContent: answer };
}

function reportProgress({ _meta, sendNotification }: Extra, latest: () => string | undefined): () => void {
  const progressToken = _meta?.progressToken;
  if (progressToken === undefined) return ignore;
  let progress = 0;
  const timer = setInterval(() => {
    const params = { progressToken, progress: ++progress, message: latest() || `Waiting for ${progress} s` };
    sendNotification({ method: 'notifications/progress', params }).catch(ignore);
  }, PROGRESS_MS);
  return () => clearInterval(timer);
}
