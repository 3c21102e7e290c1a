// Each shell's script only passes on the words typed so far. What fits there is read from the commands'
// own definitions, so it cannot fall behind them.

import { readFileSync } from 'node:fs';
import type { Command } from 'commander';
import { ServiceClient } from '../../service/process/client.ts';
import { addressOf } from '../../service/rpc/address.ts';
import { usage } from '../options.ts';

const SHELLS = ['bash', 'zsh', 'fish'];
const DIRECTIONS = ['left', 'right', 'up', 'down'];
const SERVER_FLAGS = {
  '-L': 'socketName',
  '-S': 'socketPath',
  '--ssh': 'ssh',
  '--via': 'via',
  '--tmux': 'tmux',
};

type Source = (service: () => Promise<ServiceClient>) => string[] | Promise<string[]>;

const panes: Source = async (service) =>
  (await (await service()).call('status.all', {})).panes.flatMap(({ id, name }) => [name, id]);

const sessions: Source = async (service) =>
  (await (await service()).call('ls', {})).sessions.map(({ name }) => name);

/** The values of an argument or an option, by its name in the command's definition. */
const VALUES: Record<string, Source> = {
  pane: panes,
  session: sessions,
  window: async (service) =>
    (await (await service()).call('ls', {})).sessions.flatMap(({ windows }) =>
      windows.flatMap(({ id, name }) => [name, id]),
    ),
  job: async (service) => (await (await service()).call('job.ls', {})).jobs.map(({ id, name }) => name ?? id),
  'session-or-pane': async (service) => [...(await sessions(service)), ...(await panes(service))],
  'pane-or-direction': async (service) => [...DIRECTIONS, ...(await panes(service))],
  'own|session': async (service) => ['own', ...(await sessions(service))],
  direction: () => DIRECTIONS,
  where: () => ['up', 'down', 'top', 'bottom'],
  layout: () => ['tiled', 'even-horizontal', 'even-vertical', 'main-horizontal', 'main-vertical'],
  state: () => ['busy', 'waiting', 'idle'],
  shell: () => SHELLS,
};

export function completionScript(shell: string): string {
  if (!SHELLS.includes(shell)) throw usage(`There is completion for bash, zsh and fish, not for ${shell}.`);
  return readFileSync(new URL(`./panewire.${shell}`, import.meta.url), 'utf8').trimEnd();
}

/** The words that complete the last of `words`, which start with the command's own name. */
export async function candidates(program: Command, words: string[]): Promise<string[]> {
  const before = words.slice(1, -1);
  const typed = words.at(-1) ?? '';
  const fitting = await wordsAfter(program, before, typed.startsWith('-'));
  return [...new Set(fitting)].filter((word) => word.startsWith(typed) && !/\p{Cc}/u.test(word));
}

async function wordsAfter(program: Command, before: string[], wantsOption: boolean): Promise<string[]> {
  let command = program;
  let operands = 0;
  const options = [...program.options];
  const target: Record<string, string | undefined> = {};
  for (let index = 0; index < before.length; index++) {
    const word = before[index] as string;
    if (word === '--') return [];
    const option = options.find(({ short, long }) => word === short || word === long);
    const child = operands === 0 && command.commands.find((each) => each.name() === word);
    if (option?.required && index === before.length - 1)
      return valuesOf(/<(.*)>/.exec(option.flags)?.[1], target);
    if (option?.required) index++;
    if (word in SERVER_FLAGS) target[SERVER_FLAGS[word as keyof typeof SERVER_FLAGS]] = before[index];
    if (child) {
      command = child;
      options.push(...child.options);
    } else if (!word.startsWith('-')) operands++;
  }
  if (wantsOption) return ['--help', ...options.flatMap(({ short, long }) => long ?? short ?? [])];
  if (command.commands.length > 0) return operands === 0 ? command.commands.map((child) => child.name()) : [];
  const last = command.registeredArguments.at(-1);
  return valuesOf(
    (command.registeredArguments[operands] ?? (last?.variadic ? last : undefined))?.name(),
    target,
  );
}

/** Completion must never complain, so a server that cannot be asked has no names. */
async function valuesOf(name = '', target: object): Promise<string[]> {
  let client: ServiceClient | undefined;
  const service = async (): Promise<ServiceClient> => {
    client ??= await ServiceClient.reach(addressOf(target), { readOnly: true });
    return client;
  };
  try {
    return (await VALUES[name]?.(service)) ?? [];
  } catch {
    return [];
  } finally {
    client?.close();
  }
}
