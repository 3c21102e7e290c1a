import { z } from 'zod';
import {
  MAX_COMMAND_CHARS,
  MAX_NAME_CHARS,
  MAX_VISIBLE_PANES,
  NAMED_KEYS,
  type PageMessage,
} from './protocol.ts';

const key = z.int();
const id = z.int();
const index = z.int().min(0);
const text = z.string();
const name = text.max(MAX_NAME_CHARS);
const command = text.max(MAX_COMMAND_CHARS);
const stamp = name;

const schema: z.ZodType<PageMessage> = z.discriminatedUnion('type', [
  z.object({ type: z.literal('show'), keys: z.array(key).max(MAX_VISIBLE_PANES) }),
  z.object({ type: z.literal('drawn'), key }),
  z.object({ type: z.literal(['acknowledge', 'dismiss']), key, stamp }),
  z.object({ type: z.literal(['type', 'paste']), key, text }),
  z.object({ type: z.literal('press'), key, name: z.enum(NAMED_KEYS) }),
  z.object({ type: z.literal('answer'), id, key, stamp, reply: z.union([text, index]) }),
  z.object({ type: z.literal('start'), id, host: index, session: name, name, command, directory: command }),
  z.object({ type: z.literal('rename'), id, key, name }),
  z.object({ type: z.literal('close'), id, key, confirmed: z.boolean() }),
  z.object({ type: z.literal('history'), id, key }),
  z.object({ type: z.literal('find'), id, words: z.array(name.min(1)).max(MAX_NAME_CHARS / 2) }),
  z.object({ type: z.literal('search'), id, text: name.min(1) }),
]);

/** Undefined for anything that the page would not send. */
export function readPageMessage(json: string): PageMessage | undefined {
  try {
    return schema.safeParse(JSON.parse(json)).data;
  } catch {
    return undefined;
  }
}
