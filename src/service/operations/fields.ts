// Parameters that several operations share.

import { z } from 'zod';

export const pane = z.string().min(1).describe('A pane: its id, such as "%3", or its exact name.');

export const command = z
  .union([z.string().min(1), z.array(z.string()).min(1)])
  .describe('A string goes through the shell; an array is a program and its literal arguments.');

export const milliseconds = z.number().min(0);

export const timeout = milliseconds.optional().describe('In milliseconds; 0 means none.');

export const count = z.number().int().min(0);

export const direction = z.enum(['left', 'right', 'up', 'down']);

export const size = { cols: count.optional(), rows: count.optional() };

export const place = {
  cwd: z.string().min(1).optional().describe("The directory; the caller's by default."),
  env: z.record(z.string(), z.string()).optional().describe('More environment variables.'),
};
