// Parameters that several operations share.

import { z } from 'zod';
import { cleanCommand } from '../../common/words.ts';

export const pane = z
  .string()
  .min(1)
  .describe('A pane: its id, such as "%3", its exact name, or session:window.pane.');

/** Text to type, without the byte-order mark of a file that it may have come from. */
export const text = z.string().overwrite((value) => value.replace(/^\ufeff/, ''));

/** One message. `"$(cat FILE)"` leaves half of a last CRLF, which would be a second Enter. */
export const message = text.overwrite((value) => value.replace(/\r$/, ''));

export const runId = z
  .string()
  .min(1)
  .optional()
  .describe('The id of a detached run here, to get its result.');

export const command = z
  .union([z.string().min(1).overwrite(cleanCommand), z.array(z.string()).min(1)])
  .describe('A string goes through the shell; an array is a program and its literal arguments.');

export const milliseconds = z.number().min(0);

export const timeout = milliseconds.optional().describe('In milliseconds; 0 means none.');

export const count = z.number().int().min(0);

export const direction = z.enum(['left', 'right', 'up', 'down']);

export const until = z.enum(['idle', 'stable', 'text', 'output', 'exit', 'port']);

export const size = { cols: count.optional(), rows: count.optional() };

export const place = {
  cwd: z.string().min(1).optional().describe("The directory; the caller's by default."),
  env: z.record(z.string(), z.string()).optional().describe('More environment variables.'),
};
