import type { Facts, KnownShell, Mark, Sight, Verdict } from './facts.ts';
import { isShell, programNames } from './programs.ts';
import { cursorLine } from './question.ts';
import { recognise } from './rules/match.ts';
import type { ActivityRule } from './rules/types.ts';
import { startsWithAny } from './shapes.ts';
import type { Meaning } from './signals.ts';

/** Prompts change with the directory and the last status; the recent ones are those that come back. */
const MAX_PROMPTS = 8;

/** What a pane's programs have said and shown before now, for as long as it still applies. */
export class Memory {
  inRun = false;
  /** The title when a recognised program was last seen alive. tmux keeps it through a respawn. */
  programTitle: string | undefined;
  readonly #rules: readonly ActivityRule[];
  #title: string;
  #titleAt = Number.NEGATIVE_INFINITY;
  /** When the latest look began. */
  #lookedAt = Number.NEGATIVE_INFINITY;
  #mark: Mark | undefined;
  /** How things stood at the first look after a prompt mark. */
  #marked: { readonly group: number | undefined; readonly line: string } | undefined;
  #promptEnded = false;
  #progress = false;
  #rule: ActivityRule | undefined;
  #front: number | string | undefined;
  #shell: KnownShell | undefined;

  constructor(rules: readonly ActivityRule[], title: string) {
    this.#rules = rules;
    this.#title = title;
  }

  hear(meaning: Meaning, now: number): void {
    if (meaning.type === 'title') {
      this.#title = meaning.title;
      this.#titleAt = now;
    } else if (meaning.type === 'progress') this.#progress = meaning.active;
    else if (meaning.type === 'mark') {
      const staysSecondary = this.#mark === 'continuation';
      this.#mark = meaning.mark !== 'prompt-end' ? meaning.mark : staysSecondary ? 'continuation' : 'prompt';
      this.#marked = undefined;
      this.#promptEnded = meaning.mark === 'prompt-end';
      if (this.#mark === 'prompt') this.#progress = false;
    }
  }

  /** Many shells mark their prompts but not their commands, so a prompt mark ends with its line. */
  leavePrompt(): void {
    if (this.#mark !== 'command') this.#mark = undefined;
  }

  /** Output was skipped, and any marks in it. */
  forgetSignals(): void {
    this.#mark = undefined;
    this.#progress = false;
  }

  knowsPrompt(line: string): boolean {
    return this.#rule === undefined && startsWithAny(line, this.#shell?.prompts);
  }

  recall(sight: Sight, at: number, stillMs: number): Facts {
    this.#followFront(sight);
    this.#lookedAt = at;
    this.#expirePromptMark(sight);
    this.#rule = this.#recognise(sight);
    if (this.#rule && sight.job) this.programTitle = this.#title;
    return {
      ...sight,
      stillMs,
      title: this.#title,
      mark: this.#mark,
      inRun: this.inRun,
      progress: this.#progress,
      rule: this.#rule,
      knownShell: this.#shell,
    };
  }

  /** Takes note of a verdict that has stood. */
  learn({ state, evidence, shell }: Verdict, facts: Facts): void {
    if (state !== 'idle' || evidence === 'silence' || evidence === 'rule') return;
    this.#leaveProgram();
    if (this.#mark === 'command') this.#mark = undefined;

    const known =
      this.#shell?.name === shell?.name && this.#shell?.pid === shell?.pid ? this.#shell : undefined;
    const line = cursorLine(facts);
    const prompts = known?.prompts ?? [];
    const isNew = line.trim() !== '' && !startsWithAny(line, prompts);
    const waitSite = facts.job?.processes.find(({ pid }) => pid === shell?.pid)?.waitSite;
    this.#shell = {
      ...shell,
      prompts: isNew ? [line, ...prompts].slice(0, MAX_PROMPTS) : prompts,
      // With half a key sequence read, a line editor waits somewhere else.
      waitSite: isNew || prompts.includes(line) ? waitSite : known?.waitSite,
      bracketsPaste: facts.modes.bracketedPaste === true,
    };
  }

  #followFront({ job, command }: Sight): void {
    const front = job?.group ?? command;
    // tmux's name for the program lags, so only its change back to a shell shows that a program has left.
    const left =
      this.#front !== undefined && front !== this.#front && (job !== undefined || isShell(command));
    if (left && this.#rule) this.#leaveProgram();
    this.#front = front;
  }

  #leaveProgram(): void {
    this.#rule = undefined;
    // A title that came since the program was last seen may be its successor's.
    if (this.#titleAt <= this.#lookedAt) this.#title = '';
    this.#progress = false;
  }

  #expirePromptMark(sight: Sight): void {
    if (this.#mark === undefined || this.#mark === 'command') return;
    const now = { group: sight.job?.group, line: cursorLine(sight) };
    this.#marked ??= now;
    // A command that was typed ahead starts before any look can see its prompt.
    const wasDrawn = this.#marked.line !== '' || this.#promptEnded || this.#shell !== undefined;
    const hasLeft =
      now.line === '' && wasDrawn && !sight.job?.processes.some((each) => each.pid === this.#shell?.pid);
    if (hasLeft || now.group !== this.#marked.group) this.#mark = undefined;
    else if (now.line !== '') this.#marked = now;
  }

  #recognise({ job, command, screen }: Sight): ActivityRule | undefined {
    // Text on the screen of a job that takes no input is only something it printed.
    const deaf = job?.processes.every(({ terminal }) => terminal === 'none');
    // What is above its command line was left by earlier programs.
    const commandLine = screen.rows.findLastIndex((row) => startsWithAny(`${row} `, this.#shell?.prompts));
    const shown = { title: this.#title, rows: deaf ? [] : screen.rows.slice(commandLine + 1) };
    return recognise(this.#rules, job ? programNames(job) : [command], shown, this.#rule);
  }
}
