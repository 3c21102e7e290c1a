import { lastDrawn } from '../../common/last-drawn.ts';
import type { EchoFilter } from '../../model/transcript/echo-filter.ts';
import { Excerpt } from '../../model/transcript/excerpt.ts';
import type { LivePane, PaneContext } from '../context.ts';
import { warnOfMistakes } from './option-mistakes.ts';
import { OutputLog } from './output-log.ts';
import { assertPattern, describePattern, type Matcher, matcherOf, type Pattern } from './pattern.ts';
import { failing, failOnExit, listen, type Waiting, type WaitOptions, waitOn } from './wait.ts';

/** A match may begin this many characters before the newest output. */
const LONGEST_MATCH = 16 * 1024;

/** A longer reply is searched once for each read from tmux, which may hold thousands of tiny pieces. */
const SHORT_REPLY = 1024;

/** Past this many bytes, a wait resolves to the head and the tail of the output. */
const LONGEST_RESULT = 1024 * 1024;

/** Waits for what a pane prints in reply to its last input. */
export class OutputWatcher {
  readonly #pane: PaneContext;
  #log: OutputLog | undefined;

  constructor(pane: PaneContext) {
    this.#pane = pane;
    if (pane.live) this.#record(pane.live);
    else pane.events.once('live', (live) => this.#record(live));
  }

  /** Resolves to the output since the last input, once it holds `pattern`. */
  waitFor(pattern: string | RegExp, options: WaitOptions = {}): Promise<string> {
    const pane = this.#pane;
    warnOfMistakes(pane, 'waitForOutput', options);
    const goal = `output matching ${describePattern(pattern)}`;
    return waitOn<string>(pane, goal, options, async (waiting) => {
      assertPattern('The pattern', pattern);
      const live = await pane.watch();
      waiting.defer(live.mirror.hold());
      await pane.inputSent();
      if (this.#log) this.#follow(this.#log, live, pattern, waiting);
      failOnExit(waiting, pane, goal);
    });
  }

  #record({ mirror, tracker }: LivePane): void {
    this.#log = new OutputLog();
    mirror.on('output', (data) => this.#log?.output(data));
    mirror.on('gap', () => this.#log?.gap());
    this.#pane.events.on('input', (data) => {
      const { bracketedPaste } = mirror.modes;
      this.#log?.input(data, bracketedPaste !== false, bracketedPaste === true && tracker.atShellPrompt());
    });
    this.#pane.events.on('wrapped', (opening) => this.#log?.wrapped(opening));
    this.#pane.events.on('replacing', () => this.#log?.clear());
    this.#pane.events.on('respawn', () => this.#log?.respawned());
    this.#pane.events.on('exit', () => this.#log?.ended());
  }

  #follow(log: OutputLog, { mirror }: LivePane, pattern: Pattern, waiting: Waiting<string>): void {
    const matches = matcherOf(pattern);
    const longestMatch = typeof pattern === 'string' ? pattern.length : LONGEST_MATCH;
    let search: Search | undefined;
    let later: NodeJS.Immediate | undefined;
    const check = failing(waiting, () => {
      clearImmediate(later);
      later = undefined;
      search ??= new Search(log.replay(), matches, longestMatch);
      const found = search.find();
      if (found !== undefined) waiting.resolve(found);
    });
    const hear = (data: Uint8Array): void => {
      // The log has heard this output already, so a new search has too.
      search?.reply.write(data);
      if (search?.isLong) later ??= setImmediate(check);
      else check();
    };
    const catchUp = (): void => later && check();
    const startAfresh = (): void => {
      catchUp();
      search = undefined;
    };
    waiting.defer(() => clearImmediate(later));
    listen(waiting, mirror, 'output', hear);
    listen(waiting, mirror, 'gap', startAfresh);
    listen(waiting, this.#pane.events, 'input', startAfresh);
    listen(waiting, this.#pane.events, 'exit', catchUp);
    check();
  }
}

/** Looks for a pattern in a growing reply, at a cost that does not grow with it. */
class Search {
  readonly reply: EchoFilter;
  readonly #matches: Matcher;
  readonly #longestMatch: number;
  readonly #all = new Excerpt(LONGEST_RESULT);
  #recent = '';
  /** Once older text is dropped, the first character stays only to keep `^` from matching there. */
  #from = 0;

  /** `longestMatch` is how many characters before the newest output a match may begin. */
  constructor(reply: EchoFilter, matches: Matcher, longestMatch: number) {
    this.reply = reply;
    this.#matches = matches;
    this.#longestMatch = longestMatch;
  }

  get isLong(): boolean {
    return this.#all.total > SHORT_REPLY;
  }

  /** The whole reply, if it now matches. */
  find(): string | undefined {
    const { finished, unfinished } = this.reply.take();
    this.#all.writeText(finished);
    this.#recent += finished;
    if (this.#matches(this.#recent + unfinished, this.#from))
      return lastDrawn(this.#all.text(Buffer.from(unfinished)).text);
    const kept = this.#longestMatch;
    if (this.#recent.length > kept + 1) {
      this.#recent = this.#recent.slice(-kept - 1);
      this.#from = 1;
    }
    return undefined;
  }
}
