import { type InputBox, type Structure, viewOf } from '../../model/activity/structure/index.ts';
import type { Inspection } from '../../model/activity/types.ts';
import type { Mirror } from '../../model/screen/mirror.ts';
import {
  agentReply,
  fixturesOf,
  holdsTurn,
  mayBePinned,
  type Opening,
  reachesStart,
  showsEnd,
} from '../../model/turns/agent-reply.ts';
import { beforePrompt, beforeSamePrompt, type LineOpening, lineReply } from '../../model/turns/line-reply.ts';
import {
  type Line,
  type Page,
  readPage,
  readRows,
  widthBesideDialog,
  widthOfConversation,
} from '../../model/turns/page.ts';
import { FollowedPages, type JoinedLines } from '../../model/turns/pages.ts';
import { findEcho } from '../../model/turns/turn-start.ts';
import type { InputWriter, PaneContext } from '../context.ts';
import { comesTrueBeforeRest, structureOf } from '../input/reaction.ts';
import type { Backlog } from '../reading/backlog.ts';
import { scrollBack, scrollToEnd } from './scroll-back.ts';

export interface Reply {
  /** What the program said in this turn, as plain lines: no echo, input box, status line, prompt or earlier turn. */
  readonly reply: string;
  /** Part of the reply may be missing. */
  readonly truncated: boolean;
}

/** What one turn leaves for the next to know about the program's layout and its last message. */
export interface Layout {
  message: string | undefined;
  fixtures: Page;
  /** The end of the conversation when the last turn stopped at a dialog, which may cover it. */
  beforeDialog: Page;
  /** A REPL's prompt, without any output that stood before it on its line. */
  prompt: string;
  /** How many columns the conversation leaves free on its right. */
  sidePanel: number;
}

interface PlainLines {
  readonly lines: readonly string[];
  readonly uncertain: boolean;
}

/** One drawing can arrive in several pieces. A frame is read this long after the first. */
const FRAME_MS = 12;
/** A program that fills the screen leaves fewer rows than this empty under its footer. */
const EMPTY_FOOT_ROWS = 4;
/** An agent may take its status line away before it draws its reply. One that has said nothing gets this long. */
const LATE_REPLY = { restMs: 400, limitMs: 5000 };
/** A dialog that leaves fewer rows than this above it shows too little of the conversation to find that again. */
const FEWEST_ROWS = 4;
/** Enough lines of a conversation to reach above a dialog that is several screens tall. */
const LINES_BEFORE_DIALOG = 200;
/** Other input would change the screen before it has been read. */
const AHEAD_OF_ALL = { priority: Number.MAX_VALUE };

/** Follows a pane through one turn, and then tells what its program said. */
export class ReplyReader {
  readonly #pane: PaneContext;
  readonly #mirror: Mirror;
  readonly #backlog: Backlog;
  readonly #layout: Layout;
  readonly #opening: Opening;
  readonly #lineOpening: LineOpening;
  readonly #hasInputBox: boolean;
  readonly #followed: FollowedPages;
  readonly #releaseHold: () => void;
  #frameTimer: NodeJS.Timeout | undefined;

  /** Begins with the screen as it is now. `input` is the message, or with `menu` the label that is chosen. */
  constructor(
    pane: PaneContext,
    mirror: Mirror,
    backlog: Backlog,
    layout: Layout,
    { input, menu }: Pick<LineOpening, 'input' | 'menu'>,
    isAgent: boolean,
  ) {
    this.#pane = pane;
    this.#mirror = mirror;
    this.#backlog = backlog;
    this.#layout = layout;
    const shown = this.#page();
    const isCovered = menu && layout.message !== undefined && shown.length < FEWEST_ROWS;
    const before = isCovered && layout.beforeDialog.length > 0 ? layout.beforeDialog : shown;
    const { main, alternate } = mirror.lines();
    backlog.take(main);
    this.#opening = { message: layout.message, isAnswer: menu !== undefined, before };
    this.#lineOpening = { before: main, prompt: alternate ? '' : mirror.text().beforeCursor, input, menu };
    const { prompt } = this.#lineOpening;
    if (beforeSamePrompt(prompt, layout.prompt) === undefined) layout.prompt = prompt;
    const { inputBox, dialog } = structureOf(mirror);
    // A dialog hides the box, but not a question on one line, which is asked by agents that have none.
    this.#hasInputBox = inputBox !== undefined || (isAgent && dialog?.pickBy === 'arrows');
    this.#followed = new FollowedPages(shown);
    this.#releaseHold = mirror.hold();
    mirror.on('output', this.#onOutput);
  }

  /** Call as the turn ends, before anything is awaited: other input may be waiting for that moment. */
  async read(end: Inspection): Promise<Reply> {
    const { inputBox, dialog } = structureOf(this.#mirror);
    this.#mirror.off('output', this.#onOutput);
    const hasBox = inputBox ?? (dialog && this.#hasInputBox);
    if (!end.agent || !hasBox) return this.#readLines(end, dialog);

    const page = this.#page();
    const hasReply = (shown: Page): boolean => agentReply(shown, this.#opening, this.#layout.fixtures) !== '';
    if (!inputBox || this.#opening.isAnswer || hasReply(page)) return this.#readAgent(page, inputBox);

    const look = (): Page => this.#wholePage(inputBox) ?? page;
    const awaitReply = async (writer: InputWriter): Promise<{ reply: Promise<Reply> }> => {
      await comesTrueBeforeRest(writer, () => hasReply(look()), LATE_REPLY);
      // Not awaited here, because scrolling takes a turn of its own in the queue.
      return { reply: this.#readAgent(look(), inputBox) };
    };
    return (await this.#pane.enqueue(awaitReply, AHEAD_OF_ALL)).reply;
  }

  dispose(): void {
    clearTimeout(this.#frameTimer);
    this.#mirror.off('output', this.#onOutput);
    this.#backlog.dispose();
    this.#releaseHold();
  }

  readonly #onOutput = (): void => {
    if (!this.#hasInputBox) return;
    this.#frameTimer ??= setTimeout(() => {
      this.#frameTimer = undefined;
      this.#followed.append(this.#wholePage() ?? []);
    }, FRAME_MS);
  };

  #page(structure = structureOf(this.#mirror)): Page {
    const view = viewOf(this.#mirror);
    // This takes the view's snapshot, from which the page reads its styles later on.
    const cols = view.width?.() ?? 0;
    if (structure.inputBox) this.#layout.sidePanel = cols - widthOfConversation(view, structure);
    return readPage(view, structure, cols - this.#layout.sidePanel);
  }

  /** A screen with neither an input box nor a dialog is only half drawn. `known` is the box, if nothing is typed into it. */
  #wholePage(known?: InputBox): Page | undefined {
    const { inputBox, dialog } = structureOf(this.#mirror);
    // Framed text that is scrolled up against the box can read as part of it.
    if (inputBox && known && inputBox.text !== known.text) return this.#page({ inputBox: known });
    return inputBox || dialog ? this.#page() : undefined;
  }

  async #readAgent(page: Page, inputBox: InputBox | undefined): Promise<Reply> {
    this.#followed.append(page);
    const { lines, uncertain } = this.#mirror.modes.alternate
      ? await this.#aboveAlternate(page, inputBox)
      : this.#aboveMain(page);
    this.#layout.beforeDialog = inputBox ? [] : lines.slice(-LINES_BEFORE_DIALOG);
    return this.#replyIn(lines, uncertain);
  }

  /** The conversation from the start of the turn, where the alternate screen shows its last `page`. */
  async #aboveAlternate(page: Page, inputBox: InputBox | undefined): Promise<JoinedLines> {
    const isEnough = (lines: readonly Line[]): boolean => reachesStart(lines, this.#opening);
    const mayHideEnd = inputBox !== undefined && this.#mirror.mouseEncoding !== undefined && !showsEnd(page);
    if (this.#hasRoomBelow() || (isEnough(page) && !mayHideEnd)) return { lines: page, uncertain: false };

    const look = (): Page | undefined => this.#wholePage(inputBox);
    const scroll = async (writer: InputWriter): Promise<JoinedLines> => {
      if (mayHideEnd) await scrollToEnd(writer, look);
      const last = look() ?? page;
      if (isEnough(last)) return { lines: last, uncertain: false };
      const scrolled = inputBox
        ? await scrollBack(writer, look, isEnough)
        : await this.#scrollFromDialog(writer, last, isEnough);
      if (scrolled) return scrolled;
      if (mayBePinned(last, this.#opening)) return this.#followed;
      return holdsTurn(last, this.#opening) ? { lines: last, uncertain: false } : this.#fromFrames();
    };
    return this.#pane.enqueue(scroll, AHEAD_OF_ALL);
  }

  /** A dialog may scroll out of sight with the `page` above it, so here a page is the whole screen. */
  #scrollFromDialog(
    writer: InputWriter,
    page: Page,
    isEnough: (lines: readonly Line[]) => boolean,
  ): Promise<JoinedLines | undefined> {
    const { cols, rows } = this.#pane.state;
    const width = widthBesideDialog(viewOf(this.#mirror), page.length, cols - this.#layout.sidePanel);
    const look = (): Page => readRows(viewOf(this.#mirror), rows, width);
    // A part of the dialog would be reported as another question.
    return writer.live.tracker.frozenDuring(() => scrollBack(writer, look, isEnough, rows - page.length));
  }

  /**
   * The conversation from the start of the turn, on the main screen.
   * An agent that clears it draws its conversation afresh, or else only the last page.
   */
  #aboveMain(page: Page): JoinedLines {
    const { main } = this.#mirror.lines();
    const { sinceClear: left, cleared } = this.#scrolledOff();
    // The screen's first line may have begun above it.
    const shown = page.map((line, y) => (y === 0 ? { text: main[0] ?? line.text } : line));
    const lines = [...left.lines.map((text) => ({ text })), ...shown];
    const isWhole =
      (!cleared && left.lines.length > 0) ||
      this.#hasRoomBelow() ||
      holdsTurn(lines, this.#opening) ||
      reachesStart(lines, this.#opening);
    return isWhole ? { lines, uncertain: left.uncertain } : this.#fromFrames();
  }

  #fromFrames(): JoinedLines {
    const { lines, uncertain } = this.#followed;
    return { lines, uncertain: uncertain && !findEcho(lines, this.#opening.message) };
  }

  /** A conversation that leaves the foot of the screen empty has not scrolled. */
  #hasRoomBelow(): boolean {
    return this.#mirror
      .text()
      .rows.slice(-EMPTY_FOOT_ROWS)
      .every((row) => row === '');
  }

  #replyIn(lines: readonly Line[], truncated: boolean): Reply {
    const opening = this.#opening;
    if (!opening.isAnswer) this.#layout.fixtures = fixturesOf(lines, opening);
    return { reply: agentReply(lines, opening, this.#layout.fixtures), truncated };
  }

  #readLines({ activity, agent }: Inspection, dialog: Structure['dialog']): Reply {
    const { main, cursorLine, alternate } = this.#mirror.lines();
    const { all, sinceClear, cleared } = this.#scrolledOff();
    let shown = main;
    if (!alternate && activity.state !== 'exited') {
      const { wrapped, beforeCursor } = this.#mirror.text();
      shown = dialog
        ? main.slice(0, wrapped.slice(0, dialog.top).filter((continues) => !continues).length)
        : [
            ...beforePrompt(main, cursorLine, activity),
            beforeSamePrompt(beforeCursor, this.#layout.prompt) ?? '',
          ];
    }
    // The rest of what a pager shows is for whoever pages through it. Its last line is its prompt.
    const isPaged = activity.waitingIn === 'pager';
    if (isPaged && alternate) shown = [...main, ...alternate.slice(0, -1)];
    // A program that clears the screen to draw its whole conversation again repeats the message too.
    const redrawn = cleared ? [...sinceClear.lines, ...shown].map((text) => ({ text })) : [];
    const hasEcho = findEcho(redrawn, this.#opening.message) !== undefined;
    if (cleared && (agent || hasEcho))
      return this.#replyIn(redrawn, sinceClear.uncertain || !(hasEcho || this.#hasRoomBelow()));
    return {
      reply: lineReply([...all.lines, ...shown], this.#lineOpening),
      truncated: all.uncertain || isPaged,
    };
  }

  /** The lines that have left the main screen in this turn. Where some are missing, a line says so. */
  #scrolledOff(): { all: PlainLines; sinceClear: PlainLines; cleared: boolean } {
    const { left, sinceClear } = this.#backlog.take([]);
    const plain = (entries: typeof left): PlainLines => ({
      lines: entries.map((line) => (typeof line === 'string' ? line : `[${line.note}]`)),
      uncertain: entries.some((line) => typeof line !== 'string'),
    });
    const start = Math.max(0, left.length - (sinceClear ?? left.length));
    return { all: plain(left), sinceClear: plain(left.slice(start)), cleared: sinceClear !== undefined };
  }
}
