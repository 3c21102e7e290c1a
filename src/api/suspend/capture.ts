import { randomBytes } from 'node:crypto';
import { unaliased } from '../../control/protocol/command-names.ts';
import type { Server } from '../../control/server/server.ts';
import type { ShellPane, ShellServer } from './context.ts';
import { assertAlone, assertIdleShell, assertNothingTyped } from './readiness.ts';
import { withScratch } from './scratch.ts';
import { readShellState } from './shell-state.ts';
import { FORMAT_VERSION, type SavedShell } from './store.ts';

/** A restored pane's earlier ids and keys. Kept in tmux, they outlast the service and end with the server. */
export const ALIASES_OPTION = '@panewire-was';

/** Collects all that it takes to restore a shell. Refuses if closing the pane would lose anything else. */
export async function capture(
  tmux: ShellServer,
  server: Server,
  pane: ShellPane,
  serverRun: string,
): Promise<{ saved: SavedShell; scrollback: string }> {
  await assertIdleShell(pane);
  const scrollback = await pane.history({ ansi: true });
  await assertNothingTyped(pane);
  const shell = await withScratch(server, (scratch) => readShellState(pane, scratch));
  assertAlone(pane, shell);

  const format = `#{automatic-rename} #{window-size} #{${ALIASES_OPTION}}`;
  const [line = ''] = await tmux.command(unaliased('display-message'), '-p', '-t', pane.id, format);
  const [autoNamed, sizing, ...aliases] = line.trim().split(' ');
  const { window } = pane;
  const saved: SavedShell = {
    version: FORMAT_VERSION,
    key: `s${randomBytes(4).toString('hex')}`,
    serverRun,
    aliases: [pane.id, ...aliases],
    windowId: window.id,
    name: autoNamed === '1' ? undefined : window.name,
    session: window.sessions[0]?.name,
    size: sizing === 'manual' ? { cols: pane.cols, rows: pane.rows } : undefined,
    suspendedAt: Date.now(),
    argv: shell.argv as SavedShell['argv'],
    cwd: shell.cwd,
    variables: shell.variables,
    umask: shell.umask,
    options: await ownOptions(tmux, pane),
  };
  return { saved, scrollback };
}

/** The pane options in which panewire has noted something about this pane, such as whose it is. */
async function ownOptions(tmux: ShellServer, { id }: ShellPane): Promise<Record<string, string>> {
  const names = (await tmux.command(unaliased('show-options'), '-p', '-t', id))
    .flatMap((line) => /^@panewire-[\w-]+(?= )/.exec(line) ?? [])
    .filter((name) => name !== ALIASES_OPTION);
  const entryFor = async (name: string): Promise<[string, string]> => [
    name,
    (await tmux.command(unaliased('show-options'), '-pv', '-t', id, name)).join('\n'),
  ];
  return Object.fromEntries(await Promise.all(names.map(entryFor)));
}
