import { layoutPanes, parseLayout } from '../../control/protocol/layout.ts';
import type { Notification } from '../../control/protocol/messages.ts';
import type { Tree } from './state.ts';

type LayoutChange = Extract<Notification, { type: 'layout-change' }>;

/** The tree with a known window's new name. tmux renames windows by itself all day, so it is worth no listing. */
export function withRename(tree: Tree, news: Notification): Tree | undefined {
  if (news.type !== 'window-renamed' && news.type !== 'unlinked-window-renamed') return undefined;
  const window = tree.windows.get(news.windowId);
  return window && { ...tree, windows: new Map(tree.windows).set(window.id, { ...window, name: news.name }) };
}

/**
 * The tree with a new layout, so that screens have their size before the redraw arrives. It is left as it is
 * unless the pane sizes follow from the layout alone: the same panes, no zoom, no status line on the borders.
 */
export function withLayout(tree: Tree, news: LayoutChange): Tree {
  const window = tree.windows.get(news.windowId);
  if (!window || window.layoutText === news.layout || window.zoomed || news.flags.includes('Z')) return tree;
  const filledCells = layoutPanes(window.layout).every(
    ({ paneId, rows }) => tree.panes.get(paneId)?.rows === rows,
  );
  const layout = parseLayout(news.layout);
  const cells = layoutPanes(layout);
  const samePanes = cells.map(({ paneId }) => paneId).join() === window.paneIds.join();
  if (!filledCells || !samePanes) return tree;

  const panes = new Map(tree.panes);
  for (const { paneId, cols, rows } of cells) {
    const pane = panes.get(paneId);
    if (pane) panes.set(paneId, { ...pane, cols, rows });
  }
  const windows = new Map(tree.windows).set(window.id, { ...window, layout, layoutText: news.layout });
  return { ...tree, windows, panes };
}
