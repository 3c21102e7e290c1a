import { networkInterfaces } from 'node:os';

export interface InstalledAgent {
  name: string;
  version: string;
  /** The folder that holds its command. */
  bin: string;
}

interface Settings {
  /** The folder of the Node that the agents run on. */
  nodeBin: string;
  agents: InstalledAgent[];
  /** Unless this is given, all situations are tried with the rules, and a few without. */
  rules?: 'on' | 'off' | 'both';
  messages: number;
  busyCore: boolean;
  keep?: string;
}

function read(): Settings {
  const json = process.env.PANEWIRE_TEST_AGENTS;
  const isOffline = Object.keys(networkInterfaces()).join() === 'lo';
  if (!json || !isOffline)
    throw new Error('Coding agents run only in the namespace that "npm run test:agents" makes.');
  return JSON.parse(json);
}

/** What scripts/test-agents.mjs installed and was asked for. Loading this file anywhere else fails. */
export const settings = read();
