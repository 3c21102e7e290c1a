import { randomBytes } from 'node:crypto';
import type { Pane, Tmux } from '../../index.ts';
import { assertAlone, assertIdleShell, assertNothingTyped } from './readiness.ts';
import { FORMAT_VERSION, type SavedShell } from './store.ts';
import { withSurvey } from './survey.ts';

/** A restored pane's earlier ids and keys. Kept in tmux, they outlast the service and end with the server. */
export const ALIASES_OPTION = '@panewire-was';

/** All that it takes to bring the shell back. Refuses if closing it would lose anything more. */
export async function capture(
  tmux: Tmux,
  pane: Pane,
  serverRun: string,
): Promise<{ saved: SavedShell; scrollback: string }> {
  await assertIdleShell(pane);
  const scrollback = await pane.history({ ansi: true });
  await assertNothingTyped(pane);
  const survey = await withSurvey(tmux, pane, async (found) => found);
  assertAlone(pane, survey);

  const format = `#{automatic-rename} #{window-size} #{${ALIASES_OPTION}}`;
  const [line = ''] = await tmux.command('display-message', '-p', '-t', pane.id, format);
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
    argv: survey.argv as SavedShell['argv'],
    cwd: survey.cwd,
    variables: survey.variables,
  };
  return { saved, scrollback };
}
