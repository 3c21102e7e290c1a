// The token and the port of a link that is to stay valid when the dashboard restarts.

import { readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { PanewireError, stateDirectory } from '../index.ts';

export interface KeptLink {
  readonly token: string;
  readonly port: number;
}

const VERSION = 1;
const schema = z.object({
  version: z.literal(VERSION),
  token: z.string().regex(/^[\w-]{32,}$/),
  port: z.int().min(1).max(65_535),
});

/** Undefined if none has been kept. With `renewing`, so is one that cannot be used, as it is about to be replaced. */
export function readKeptLink(renewing: boolean): KeptLink | undefined {
  const path = pathOfLink();
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return undefined;
  const link = parse(readFileSync(path, 'utf8'));
  if (renewing || (link && (stats.mode & 0o077) === 0)) return link;
  const fault = link ? 'can be read by other users' : 'is damaged, or of a later version';
  throw new PanewireError('INVALID_ARGUMENT', `${path} ${fault}. Make a new link with --renew-link.`);
}

export function keepLink({ token, port }: KeptLink): void {
  const path = pathOfLink();
  const draft = `${path}.${process.pid}`;
  writeFileSync(draft, `${JSON.stringify({ version: VERSION, token, port })}\n`, { mode: 0o600 });
  renameSync(draft, path);
}

function pathOfLink(): string {
  return join(stateDirectory(), 'dashboard.json');
}

function parse(json: string): KeptLink | undefined {
  try {
    return schema.parse(JSON.parse(json));
  } catch {
    return undefined;
  }
}
