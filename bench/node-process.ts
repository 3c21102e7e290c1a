import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { type BenchServer, timed } from './support.ts';

const MANIFEST = new URL('../package.json', import.meta.url);

/** The built command. */
export const BIN = fileURLToPath(new URL(JSON.parse(readFileSync(MANIFEST, 'utf8')).bin.panewire, MANIFEST));
export const BARE_NODE = 'node -e 0';

export function environmentFor({ folder }: BenchServer): NodeJS.ProcessEnv {
  // These would add the same time to every start of Node, and so flatter the ratio.
  const { NODE_OPTIONS: _options, NODE_EXTRA_CA_CERTS: _certificates, ...inherited } = process.env;
  return { ...inherited, PANEWIRE_HOME: join(folder, 'state') };
}

/** How long a new Node process takes, from its start to its end. */
export function timeNode(server: BenchServer, ...args: string[]): Promise<number> {
  const env = environmentFor(server);
  return timed(() => promisify(execFile)(process.execPath, args, { env }));
}
