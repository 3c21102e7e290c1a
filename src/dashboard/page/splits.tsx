import type { JSX, RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { LayoutCell, LayoutView, PaneKey, PaneView } from '../protocol.ts';
import { focusTile } from './focus.ts';
import { cellsOf, type Extent, extentOf, isTiled } from './layout.ts';
import { openPane } from './opened.ts';
import { Badge, Facts, Timeline } from './pane-parts.tsx';
import { largestFont } from './terminal/appearance.ts';
import { Console } from './terminal/console.tsx';
import { phone } from './view.ts';

/** The font is fitted to the browser, because the tmux window is never resized. Below the smallest size, the view scrolls. */
const FONT_SIZES = [8, 16] as const;
const PHONE_FONT_SIZES = [12, 16] as const;
/** What enlarged.css adds around a terminal, and between two tiles. */
const TILE_CHROME: Extent = { width: 18, height: 50 };
const GAP = 8;

interface Props {
  layout: LayoutView;
  /** By tmux's id. */
  panes: ReadonlyMap<string, PaneView>;
  selected: PaneKey;
}

type PartProps = Props & { fontSize: number };

/** A window's panes, split as tmux has them. */
export function Splits(props: Props): JSX.Element {
  const stage = useRef<HTMLDivElement>(null);
  const room = useExtent(stage);
  const fontSize = largestFont(phone.matches ? PHONE_FONT_SIZES : FONT_SIZES, (char) => {
    const tile = (cell: LayoutCell): Extent => {
      const { cols, rows } = props.panes.get(cell.paneId) ?? cell;
      return {
        width: Math.ceil(cols * char.width) + TILE_CHROME.width,
        height: rows * char.height + TILE_CHROME.height,
      };
    };
    const { width, height } = extentOf(props.layout, tile, GAP);
    return width <= room.width && height <= room.height;
  });
  const floating = cellsOf(props.layout).filter((cell) => !isTiled(cell));
  return (
    <div class="stage" ref={stage}>
      <div class="splits">
        {isTiled(props.layout) && <Part {...props} fontSize={fontSize} />}
        {floating.map((cell) => (
          <div
            key={cell.paneId}
            class="floating"
            style={{ left: share(cell.x, props.layout.cols), top: share(cell.y, props.layout.rows) }}
          >
            <Part {...props} layout={cell} fontSize={fontSize} />
          </div>
        ))}
      </div>
    </div>
  );
}

function Part(props: PartProps): JSX.Element | null {
  const { layout, panes } = props;
  if (layout.type === 'pane') {
    const pane = panes.get(layout.paneId);
    return pane ? <Tile {...props} key={pane.key} pane={pane} /> : null;
  }
  return (
    <div class={`split ${layout.type}`}>
      {layout.children.filter(isTiled).map((child) => (
        <Part {...props} key={cellsOf(child)[0]?.paneId} layout={child} />
      ))}
    </div>
  );
}

function Tile({ pane, selected, fontSize }: PartProps & { pane: PaneView }): JSX.Element {
  const tile = useRef<HTMLElement>(null);
  const isSelected = pane.key === selected;
  // The focus is set after the dialog has opened, because opening takes it.
  useLayoutEffect(() => {
    if (isSelected) queueMicrotask(() => tile.current && focusTile(tile.current));
  }, [isSelected]);
  return (
    <section
      ref={tile}
      class={isSelected ? 'tile selected' : 'tile'}
      tabIndex={-1}
      aria-label={`Pane ${pane.id}`}
      data-key={pane.key}
      data-pane={pane.id}
      onFocusIn={() => isSelected || openPane(pane.key)}
    >
      <header>
        <Badge pane={pane} />
        <Facts pane={pane} />
        <Timeline pane={pane} />
      </header>
      <Console pane={pane} fontSize={fontSize} />
    </section>
  );
}

function share(part: number, whole: number): string {
  return `${(100 * Math.max(0, part)) / whole}%`;
}

function useExtent(element: RefObject<HTMLElement | null>): Extent {
  const [extent, setExtent] = useState<Extent>({ width: innerWidth, height: innerHeight });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => entry && setExtent(entry.contentRect));
    observer.observe(element.current as HTMLElement);
    return () => observer.disconnect();
  }, []);
  return extent;
}
