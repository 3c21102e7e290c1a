import { z } from 'zod';
import { MAX_VISIBLE_PANES, NAMED_KEYS, type PageMessage } from './protocol.ts';

const key = z.int();
const text = z.string();

const schema: z.ZodType<PageMessage> = z.discriminatedUnion('type', [
  z.object({ type: z.literal('show'), keys: z.array(key).max(MAX_VISIBLE_PANES) }),
  z.object({ type: z.literal(['drawn', 'acknowledge']), key }),
  z.object({ type: z.literal(['type', 'paste']), key, text }),
  z.object({ type: z.literal('press'), key, name: z.enum(NAMED_KEYS) }),
  z.object({ type: z.literal('answer'), key, text, since: z.number(), prompt: text.optional() }),
]);

/** Undefined for anything that the page would not send. */
export function readPageMessage(json: string): PageMessage | undefined {
  try {
    return schema.safeParse(JSON.parse(json)).data;
  } catch {
    return undefined;
  }
}
