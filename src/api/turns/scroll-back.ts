// Reads an agent's conversation above the screen, by scrolling the agent itself back and then forward again.

import { setTimeout as delay } from 'node:timers/promises';
import type { Position } from '../../model/screen/types.ts';
import type { Line, Page } from '../../model/turns/page.ts';
import { EarlierPages, hasScrolled, type JoinedLines, samePage } from '../../model/turns/pages.ts';
import type { InputWriter } from '../context.ts';
import { requireKey } from '../input/keys.ts';
import { turnWheel } from '../input/mouse.ts';
import { comesTrueBeforeRest, structureOf } from '../input/reaction.ts';

const PAGE_KEYS = { back: requireKey('PageUp'), forward: requireKey('PageDown') };
const ERASE_LINE = requireKey('Ctrl-u');
/** Few enough that the pages overlap, even in a program that scrolls several rows for each. */
const WHEEL_STEPS = 2;
const STEPS_TO_END = 5;
/** Most turns have nothing more to show, and each pays this much to find that out. */
const END_REST_MS = 200;
/** At 30 rows, some tens of thousands of lines. */
const MAX_PAGES = 2000;
/** A program that keeps working may never come to rest, so a scroll that it ignores is given up on after this long. */
const SCROLL_MS = 10_000;
/** A page counts once it has stayed the same for this long: some programs scroll in several frames. */
const PAGE_MS = 40;

type Direction = keyof typeof PAGE_KEYS;

/**
 * Turns the wheel until the page stops moving. An agent can end its turn with the last lines not yet scrolled into
 * view, and a person may have scrolled back. Only for a program that has asked for the mouse.
 */
export async function scrollToEnd(writer: InputWriter, readPage: () => Page | undefined): Promise<void> {
  for (let count = 0; count < MAX_PAGES; count++) {
    const page = readPage() ?? [];
    await turnWheel(writer, -STEPS_TO_END, pointerOver(writer, page));
    const hasMoved = (): boolean => !samePage(readPage() ?? page, page);
    if (!(await comesTrueBeforeRest(writer, hasMoved, { limitMs: SCROLL_MS, restMs: END_REST_MS }))) return;
    await delay(PAGE_MS);
  }
}

/** A cell of the conversation, clear of any side panel. */
function pointerOver({ pane }: InputWriter, page: Page): Position {
  return { x: pane.state.cols >> 2, y: page.length >> 1 };
}

/**
 * Scrolls until `isEnough` or the top. Gives nothing if the program does not scroll.
 * The page that shows now ends in a dialog of `dialogRows` rows.
 */
export async function scrollBack(
  writer: InputWriter,
  readPage: () => Page | undefined,
  isEnough: (lines: readonly Line[]) => boolean,
  dialogRows = 0,
): Promise<JoinedLines | undefined> {
  const { mirror } = writer.live;
  const last = readPage() ?? [];
  const conversation = last.slice(0, last.length - dialogRows);
  const wasEmpty = structureOf(mirror).inputBox?.text === '';
  const byKey = (direction: Direction): Promise<void> => writer.press(PAGE_KEYS[direction]);
  const byWheel = (direction: Direction): Promise<void> =>
    turnWheel(writer, direction === 'back' ? WHEEL_STEPS : -WHEEL_STEPS, pointerOver(writer, conversation));
  // In a dialog, the page keys may move the selection instead.
  const ways = !mirror.mouseEncoding ? [byKey] : dialogRows > 0 ? [byWheel, byKey] : [byKey, byWheel];

  /** Gives the page that shows next, unless it stays the same. */
  async function scroll(way: typeof byKey, direction: Direction, from: Page): Promise<Page | undefined> {
    await way(direction);
    const hasMoved = (): boolean => hasScrolled(readPage() ?? from, from);
    if (!(await comesTrueBeforeRest(writer, hasMoved, { limitMs: SCROLL_MS }))) return undefined;
    let page = from;
    for (let latest = readPage(), waited = 0; waited < SCROLL_MS; latest = readPage(), waited += PAGE_MS) {
      if (latest && samePage(latest, page)) break;
      page = latest ?? page;
      await delay(PAGE_MS);
    }
    return page;
  }

  for (const way of ways) {
    const pages = new EarlierPages(last, dialogRows);
    let [page, count] = [last, 0];
    for (; count < MAX_PAGES && !isEnough(pages.lines); count++) {
      const earlier = await scroll(way, 'back', page);
      if (!earlier) break;
      if (!pages.prepend(earlier, way === byKey)) {
        // The dialog took it, and has moved its selection.
        await scroll(way, 'forward', earlier);
        break;
      }
      page = earlier;
    }
    if (count === 0) continue;
    const uncertain = pages.uncertain || (!isEnough(pages.lines) && (count === MAX_PAGES || !pages.showsTop));

    for (let left = count + 2; left > 0 && hasScrolled(page, last); left--) {
      const later = await scroll(way, 'forward', page);
      // Among lines that are all alike, a scroll shows no change.
      if (!later && left <= 2) break;
      page = later ?? page;
    }
    return { lines: pages.lines, uncertain };
  }
  // A program that does not know the key may have taken it for text.
  if (wasEmpty && structureOf(mirror).inputBox?.text) await writer.press(ERASE_LINE);
  return undefined;
}
