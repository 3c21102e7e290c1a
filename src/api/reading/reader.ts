import { ignore } from '../../common/timing.ts';
import type { PaneContext } from '../context.ts';
import { Backlog } from './backlog.ts';
import { type Marked, mark } from './compare.ts';

const NOTHING_CHANGED = '[Nothing Changed]';

/** Tells what is new in a pane since its own last call. */
export interface PaneReader {
  /** New lines marked `!!`, with each run of old ones as a count. */
  glance(): Promise<string>;
  /** New lines marked `!!`, among the old ones. */
  view(): Promise<string>;
  /** Frees the lines that are kept for the next call. A later call starts afresh. */
  close(): void;
}

interface Look {
  readonly lines: Marked[];
  readonly changed: boolean;
}

/** Tells what is new in a pane since the last look. At the first, all of the screen is. */
export class Reader {
  readonly #pane: PaneContext;
  #backlog: Promise<Backlog> | undefined;
  #seenAlternate: readonly string[] | undefined;

  constructor(pane: PaneContext) {
    this.#pane = pane;
  }

  /** The same reader as plain functions, which can be passed around on their own. */
  toPublic(): PaneReader {
    return { glance: () => this.glance(), view: () => this.view(), close: () => this.close() };
  }

  close(): void {
    this.#backlog?.then((backlog) => backlog.dispose(), ignore);
    this.#backlog = this.#seenAlternate = undefined;
  }

  async glance(): Promise<string> {
    const { lines, changed } = await this.#look();
    return changed ? format(collapse(lines), '') || '[Empty screen]' : NOTHING_CHANGED;
  }

  async view(): Promise<string> {
    const { lines, changed } = await this.#look();
    return (
      [format(lines, '   '), changed ? '' : NOTHING_CHANGED].filter(Boolean).join('\n') || '[Empty screen]'
    );
  }

  async #look(): Promise<Look> {
    const { mirror } = this.#pane.live ?? (await this.#pane.watch());
    this.#backlog ??= Backlog.of(mirror);
    const [backlog] = await Promise.all([this.#backlog, mirror.verified()]);
    const { main, alternate } = mirror.lines();
    const { seen, left } = backlog.take(main);
    const seenAlternate = this.#seenAlternate;
    this.#seenAlternate = alternate;

    const entries = [...left, ...main];
    const lines = mark(seen, entries);
    const mainChanged = entries.length !== seen.length || lines.some(isNews);
    if (!alternate) {
      if (seenAlternate) lines.unshift({ note: 'The full-screen program has closed' });
      return { lines, changed: mainChanged || seenAlternate !== undefined };
    }
    const shown = mark(seenAlternate ?? [], alternate);
    const hidden = lines.some(isNews) ? [...lines, { note: 'A full-screen program shows' }] : [];
    const changed = hidden.length > 0 || alternate.length !== seenAlternate?.length || shown.some(isNews);
    return { lines: [...hidden, ...shown], changed };
  }
}

function isNews(line: Marked): boolean {
  return 'note' in line || line.isNew;
}

function collapse(lines: Marked[]): Marked[] {
  const collapsed: Marked[] = [];
  let run = 0;
  for (const [index, line] of lines.entries()) {
    const next = lines[index + 1];
    if (isNews(line)) collapsed.push(line);
    else if (next && !isNews(next)) run++;
    else {
      collapsed.push({ note: `${run + 1} unchanged ${run === 0 ? 'line' : 'lines'}` });
      run = 0;
    }
  }
  return collapsed;
}

function format(lines: Marked[], indent: string): string {
  return lines
    .map((entry) =>
      'note' in entry ? `[${entry.note}]` : `${entry.isNew ? '!! ' : indent}${entry.line}`.trimEnd(),
    )
    .join('\n');
}
