import type { LayoutCell, LayoutView } from '../protocol.ts';

export interface Extent {
  readonly width: number;
  readonly height: number;
}

export function cellsOf(layout: LayoutView): LayoutCell[] {
  return layout.type === 'pane' ? [layout] : layout.children.flatMap(cellsOf);
}

export function isTiled(layout: LayoutView): boolean {
  return layout.type !== 'pane' || !layout.floating;
}

/** The room that a layout takes, given each pane's and the gap between them. Floating panes take none. */
export function extentOf(layout: LayoutView, paneExtent: (cell: LayoutCell) => Extent, gap: number): Extent {
  if (layout.type === 'pane') return paneExtent(layout);
  const parts = layout.children.filter(isTiled).map((child) => extentOf(child, paneExtent, gap));
  const sum = (side: keyof Extent): number => parts.reduce((total, part) => total + part[side] + gap, -gap);
  const most = (side: keyof Extent): number => Math.max(0, ...parts.map((part) => part[side]));
  return layout.type === 'horizontal'
    ? { width: sum('width'), height: most('height') }
    : { width: most('width'), height: sum('height') };
}
