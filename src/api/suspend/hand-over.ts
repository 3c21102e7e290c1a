// A shell is restored in a window with a temporary name. One tmux command then marks its pane as the saved
// shell's successor. Whenever the restoring process dies, the next one can therefore tell what to do: an
// unmarked pane is closed, as the record still holds everything, and a marked one takes its place.

import { ignore } from '../../common/timing.ts';
import { unaliased } from '../../control/protocol/command-names.ts';
import { escapeFormat, quoteArgument } from '../../control/protocol/quote.ts';
import { ALIASES_OPTION } from './capture.ts';
import type { ShellPane, ShellServer } from './context.ts';
import type { SavedShell } from './store.ts';

const TEMPORARY_NAME = /^restoring-(s[0-9a-f]{8})-(\d+)-\d+$/;

/** The temporary names that this process is using now. */
const inUse = new Set<string>();
let restores = 0;

export async function withTemporaryName<T>(
  { key }: SavedShell,
  restore: (name: string) => Promise<T>,
): Promise<T> {
  const name = `restoring-${key}-${process.pid}-${++restores}`;
  inUse.add(name);
  try {
    return await restore(name);
  } finally {
    inUse.delete(name);
  }
}

/** Each restored pane, and the ids and keys that it has had. */
export async function successors<Pane extends ShellPane>(
  tmux: ShellServer<Pane>,
): Promise<Map<Pane, string[]>> {
  const filter = ['-f', `#{${ALIASES_OPTION}}`, '-F', `#{pane_id} #{${ALIASES_OPTION}}`];
  const lines = await tmux.command(unaliased('list-panes'), '-a', ...filter);
  return new Map(
    lines.flatMap((line) => {
      const [id = '', ...aliases] = line.split(' ');
      const pane = tmux.pane(id);
      return pane ? [[pane, aliases] as const] : [];
    }),
  );
}

/** `sameRun` says that the server has not restarted since the shell was saved, so its old ids still count. */
export async function markSuccessor(
  tmux: ShellServer,
  { id }: ShellPane,
  saved: SavedShell,
  sameRun: boolean,
): Promise<void> {
  for (const [name, value] of Object.entries(saved.options ?? {}))
    await tmux.command(unaliased('set-option'), '-p', '-t', id, name, value);
  const aliases = [saved.key, ...saved.aliases.filter((alias) => sameRun || !alias.startsWith('%'))];
  // tmux checks in the same step that no other process has restored this shell meanwhile.
  const marks = `#{S:#{W:#{P:#{${ALIASES_OPTION}} }}}`;
  const mark = ['set-option', '-p', '-t', id, ALIASES_OPTION, aliases.join(' ')].map(quoteArgument).join(' ');
  await tmux.command(unaliased('if-shell'), '-F', `#{?#{m:*${saved.key}*,${marks}},0,1}`, mark);
}

/** Moves a marked pane beside `neighbour`, or else gives its window the saved name. Repeating it is harmless. */
export async function takePlace(
  tmux: ShellServer,
  pane: ShellPane,
  { name }: SavedShell,
  neighbour: ShellPane | undefined,
): Promise<void> {
  if (!TEMPORARY_NAME.test(pane.window.name)) return;
  const target = ['-t', pane.id];
  // The old window may have no room left.
  if (
    neighbour &&
    (await tmux.command(unaliased('join-pane'), '-d', '-s', pane.id, '-t', neighbour.id).catch(ignore))
  ) {
    // Like any other split, it closes when its shell exits.
    await tmux.command(unaliased('set-option'), '-pu', ...target, 'remain-on-exit');
  } else {
    await tmux.command(unaliased('rename-window'), ...target, '--', escapeFormat(name ?? pane.command));
    if (name === undefined) await tmux.command(unaliased('set-option'), '-wu', ...target, 'automatic-rename');
  }
  if (name === undefined) await tmux.command(unaliased('set-option'), '-pu', ...target, 'allow-rename');
  await tmux.sync();
}

/** Closes what is left of restores of this shell that were cut short; with `all`, of those under way too. */
export async function closeUnfinished(tmux: ShellServer, { key }: SavedShell, all: boolean): Promise<void> {
  const unfinished = tmux.panes.filter(({ window: { name } }) => {
    const [, itsKey, pid] = TEMPORARY_NAME.exec(name) ?? [];
    return (
      itsKey === key && (all || !(Number(pid) === process.pid ? inUse.has(name) : isRunning(Number(pid))))
    );
  });
  if (unfinished.length === 0) return;
  const marked = await successors(tmux);
  for (const pane of unfinished) if (!marked.has(pane)) await pane.kill().catch(ignore);
}

/** Records are kept on the caller's machine, so whoever restores one is a process there. */
function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
