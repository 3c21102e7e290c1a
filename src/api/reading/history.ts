import type { PaneContext } from '../pane-context.ts';

export interface HistoryOptions {
  /** Only the last so many lines. */
  lines?: number;
  /** Keep colours and styles. */
  ansi?: boolean;
}

export async function history(pane: PaneContext, { lines, ansi }: HistoryOptions = {}): Promise<string> {
  const [rows = []] = await pane.request(['capture-pane', ansi ? '-peJ' : '-pJ', '-S', '-', '-t', pane.id]);
  const all = rows.map((row) => row.trimEnd());
  while (all.at(-1) === '') all.pop();
  return all.slice(Math.max(0, all.length - (lines ?? all.length))).join('\n');
}
