import { PanewireError } from '../control/errors.ts';
import { Excerpt } from '../model/transcript/excerpt.ts';
import type { Reply } from '../model/transcript/reply.ts';
import { OutputLog } from './output-log.ts';
import type { LivePane, PaneContext } from './pane-context.ts';
import { assertPattern, describePattern } from './pattern.ts';
import { listen, type Waiting, type WaitOptions, waitOn } from './wait.ts';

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
    const goal = `output matching ${describePattern(pattern)}`;
    return waitOn<string>(pane, goal, options, async (waiting) => {
      assertPattern('The pattern', pattern);
      const { mirror } = await pane.watch();
      waiting.defer(mirror.hold());
      await pane.inputSent();
      if (this.#log) this.#follow(this.#log, mirror, pattern, waiting);

      const ended = (): void =>
        waiting.reject(
          new PanewireError('PANE_GONE', `The program in pane ${pane.id} ended without ${goal}.`),
        );
      if (pane.exit) ended();
      listen(waiting, pane.events, 'exit', ended);
    });
  }

  #record({ mirror }: LivePane): void {
    this.#log = new OutputLog();
    mirror.on('output', (data) => this.#log?.output(data));
    mirror.on('gap', () => this.#log?.gap());
    this.#pane.events.on('input', (data) => this.#log?.input(data, mirror.modes.bracketedPaste !== false));
    this.#pane.events.on('replacing', () => this.#log?.clear());
    this.#pane.events.on('respawn', () => this.#log?.respawned());
    this.#pane.events.on('exit', () => this.#log?.ended());
  }

  #follow(
    log: OutputLog,
    mirror: LivePane['mirror'],
    pattern: string | RegExp,
    waiting: Waiting<string>,
  ): void {
    let search: Search | undefined;
    let later: NodeJS.Immediate | undefined;
    const look = (): void => {
      clearImmediate(later);
      later = undefined;
      search ??= new Search(log.replay(), pattern);
      const found = search.find();
      if (found !== undefined) waiting.resolve(found);
    };
    const hear = (data: Uint8Array): void => {
      // The log has heard this output already, so a new search has too.
      search?.reply.write(data);
      if (search?.isLong) later ??= setImmediate(look);
      else look();
    };
    const catchUp = (): void => later && look();
    const startAfresh = (): void => {
      catchUp();
      search = undefined;
    };
    waiting.defer(() => clearImmediate(later));
    listen(waiting, mirror, 'output', hear);
    listen(waiting, mirror, 'gap', startAfresh);
    listen(waiting, this.#pane.events, 'input', startAfresh);
    listen(waiting, this.#pane.events, 'exit', catchUp);
    look();
  }
}

/** Looks for a pattern in a growing reply, at a cost that does not grow with it. */
class Search {
  readonly reply: Reply;
  readonly #pattern: string | RegExp;
  readonly #all = new Excerpt(LONGEST_RESULT);
  #recent = '';
  /** Once older text is dropped, the first character stays only to keep `^` from matching there. */
  #from = 0;

  constructor(reply: Reply, pattern: string | RegExp) {
    this.reply = reply;
    this.#pattern =
      typeof pattern === 'string' ? pattern : new RegExp(pattern, `${pattern.flags.replace(/[gy]/g, '')}g`);
  }

  get isLong(): boolean {
    return this.#all.total > SHORT_REPLY;
  }

  /** The whole reply, if it now matches. */
  find(): string | undefined {
    const { finished, unfinished } = this.reply.take();
    this.#all.writeText(finished);
    this.#recent += finished;
    if (this.#matches(this.#recent + unfinished))
      return lastDrawn(this.#all.text(Buffer.from(unfinished)).text);
    const kept = typeof this.#pattern === 'string' ? this.#pattern.length : LONGEST_MATCH;
    if (this.#recent.length > kept + 1) {
      this.#recent = this.#recent.slice(-kept - 1);
      this.#from = 1;
    }
    return undefined;
  }

  #matches(text: string): boolean {
    if (typeof this.#pattern === 'string') return text.includes(this.#pattern);
    this.#pattern.lastIndex = this.#from;
    return this.#pattern.test(text);
  }
}

/** Of a line that was drawn several times, keeps the last. */
function lastDrawn(text: string): string {
  return text
    .split('\n')
    .map((line) => line.slice(line.lastIndexOf('\r') + 1))
    .join('\n');
}
