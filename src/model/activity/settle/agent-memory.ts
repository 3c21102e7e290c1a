import type { ScreenText } from '../../screen/types.ts';
import { viewerOf } from '../classify/viewers.ts';
import type { KnownAgent, Sample } from '../facts.ts';
import { interactiveShell, takesNoInput, watchesTerminal } from '../programs.ts';
import { readStructure, type StatusLine } from '../structure/index.ts';

/** A status line that has moved still counts when it then freezes for this long, as on a loaded machine. */
const MOVED_FROZEN_MS = 10_000;
/** One that is certain by its place counts until the whole screen has been still this long. */
const CERTAIN_FROZEN_MS = 30_000;

/**
 * What is known about the program in front as a chat-style agent. It is one once it has shown an input box. Its
 * replies may quote a status line, so one that could be part of a reply counts only once it has moved.
 */
export class AgentMemory {
  /** The agent has been reported `idle`, so it has finished starting. */
  wasReady = false;
  #isAgent = false;
  /** Where its real status lines have stood. */
  readonly #places = new Set<StatusLine['place']>();
  #status: { readonly text: string; readonly movedAt: number | undefined } | undefined;
  #statusAppearedAt = Number.NEGATIVE_INFINITY;

  /** The rows in which movement means work. A footer's clocks do not, if the status line is known to be elsewhere. */
  withoutFooter(sample: Sample): ScreenText {
    const { screen } = sample;
    const isElsewhere = this.#places.size > 0 && !this.#places.has('footer');
    const bottom = isElsewhere ? readStructure(sample).inputBox?.bottom : undefined;
    return bottom === undefined
      ? screen
      : { ...screen, rows: screen.rows.map((row, y) => (y > bottom ? '' : row)) };
  }

  /** `isChat` says that a rule has recognised the program as an agent. */
  factsFor(sample: Sample, isChat: boolean, at: number, stillMs: number): KnownAgent | undefined {
    // The screen of a job that takes no input is only something it printed, but an agent may be caught mid-task.
    const canListen = this.#isAgent || !takesNoInput(sample.job);
    const isShell = sample.job?.processes.some((each) => watchesTerminal(each) && interactiveShell(each));
    if (!canListen || isShell || viewerOf(sample)) return undefined;
    const { inputBox, statusLine } = readStructure(sample);
    this.#isAgent ||= inputBox !== undefined;
    if (!this.#isAgent && !isChat) return undefined;

    const isNew = statusLine?.text !== this.#status?.text;
    if (inputBox && isNew) this.#follow(statusLine, at);
    const status = statusLine ? this.#judge(statusLine, at, stillMs) : 'none';
    if (isNew && status !== 'none') this.#statusAppearedAt = at;
    if (statusLine && status === 'working') this.#places.add(statusLine.place);
    return { status, wasReady: this.wasReady, statusAppearedAt: this.#statusAppearedAt };
  }

  #judge({ certain, place }: StatusLine, at: number, stillMs: number): KnownAgent['status'] {
    const movedAt = this.#status?.movedAt;
    if (certain) return stillMs < CERTAIN_FROZEN_MS || !Number.isFinite(stillMs) ? 'working' : 'none';
    if (movedAt !== undefined) return at - movedAt < MOVED_FROZEN_MS ? 'working' : 'none';
    return this.#places.size === 0 || place === 'footer' || this.#places.has(place) ? 'doubtful' : 'none';
  }

  /** A status line moves when its symbol or its numbers change and its words stay. A quotation never does. */
  #follow(statusLine: StatusLine | undefined, at: number): void {
    const before = this.#status;
    const moved = statusLine && before && wordsOf(statusLine.text) === wordsOf(before.text);
    this.#status = statusLine && { text: statusLine.text, movedAt: moved ? at : undefined };
  }
}

function wordsOf(text: string): string {
  return text.replace(/\P{L}+/gu, '');
}
