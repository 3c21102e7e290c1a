import { cursorLine } from '../classify/question.ts';
import type { Facts, KnownShell, Mark, Sample, Verdict } from '../facts.ts';
import { isShell, namesOf, takesNoInput } from '../programs.ts';
import { recognise } from '../rules/match.ts';
import type { ActivityRule } from '../rules/types.ts';
import { startsWithAny } from '../shapes.ts';
import type { ActivitySignal } from '../signals.ts';
import { AgentMemory } from './agent-memory.ts';
import { ExitStatus } from './exit-status.ts';
import { Load } from './load.ts';
import { QuestionMemory } from './question-memory.ts';

/** Prompts change with the directory and the last status; the recent ones are those that come back. */
const MAX_PROMPTS = 8;

const BRACKETED_PASTE_OFF = '\x1b[?2004l';

/** What a pane's programs have said and shown before now, for as long as it still applies. */
export class Memory {
  inRun = false;
  /** The title when a recognised program was last seen alive. tmux keeps it through a respawn. */
  programTitle: string | undefined;
  readonly exitStatus = new ExitStatus();
  agent = new AgentMemory();
  questions = new QuestionMemory();
  readonly #load = new Load();
  #rules: readonly ActivityRule[];
  #title: string;
  #titleAt = Number.NEGATIVE_INFINITY;
  /** When the latest sample began. */
  #sampledAt = Number.NEGATIVE_INFINITY;
  #mark: Mark | undefined;
  /** The foreground group and the cursor's line at the first sample after a prompt mark. */
  #marked: { readonly group: number | undefined; readonly line: string } | undefined;
  #promptEnded = false;
  #progress = false;
  #rule: ActivityRule | undefined;
  #foreground: number | string | undefined;
  #shell: KnownShell | undefined;
  #lineEditor: Facts['lineEditor'];

  constructor(rules: readonly ActivityRule[], title: string) {
    this.#rules = rules;
    this.#title = title;
  }

  /** The program in front stays recognised if the new rules have one of its name. */
  setRules(rules: readonly ActivityRule[]): void {
    this.#rules = rules;
    this.#rule = rules.find(({ program }) => program === this.#rule?.program);
  }

  noteOutput(data: Uint8Array): void {
    this.exitStatus.noteOutput(data);
    if (!this.#shell?.bracketsPaste || this.#lineEditor === 'closed') return;
    if (Buffer.from(data.buffer, data.byteOffset, data.length).includes(BRACKETED_PASTE_OFF))
      this.#lineEditor = 'closed';
  }

  noteSignal(signal: ActivitySignal, now: number): void {
    if (signal.type === 'title') {
      this.#title = signal.title;
      this.#titleAt = now;
    } else if (signal.type === 'progress') this.#progress = signal.active;
    else if (signal.type === 'mark') {
      const staysSecondary = this.#mark === 'continuation';
      this.#mark = signal.mark !== 'prompt-end' ? signal.mark : staysSecondary ? 'continuation' : 'prompt';
      this.#marked = undefined;
      this.#promptEnded = signal.mark === 'prompt-end';
      if (this.#mark === 'prompt') this.#progress = false;
      if (signal.mark === 'command' || signal.exitCode !== undefined) this.exitStatus.set(signal.exitCode);
    }
  }

  /** Many shells mark their prompts but not their commands, so a prompt mark ends with its line. */
  leavePrompt(): void {
    if (this.#mark !== 'command') this.#mark = undefined;
    if (this.#lineEditor === 'stayed open') this.#lineEditor = undefined;
    this.exitStatus.set(undefined);
  }

  /** Call after output was skipped: newer marks may have been in it. */
  forgetSignals(): void {
    this.#mark = undefined;
    this.#progress = false;
    this.#lineEditor = 'closed';
    this.exitStatus.set(undefined);
  }

  knowsPrompt(line: string): boolean {
    return this.#rule === undefined && !this.agent.wasReady && startsWithAny(line, this.#shell?.prompts);
  }

  factsFor(sample: Sample, at: number, stillMs: number): Facts {
    this.#followForeground(sample);
    this.#sampledAt = at;
    this.#expirePromptMark(sample);
    this.#rule = this.#recognise(sample);
    if (this.#rule && sample.job) this.programTitle = this.#title;
    return {
      ...sample,
      stillMs,
      title: this.#title,
      mark: this.#mark,
      inRun: this.inRun,
      progress: this.#progress,
      rule: this.#rule,
      knownShell: this.#shell,
      lineEditor: this.#lineEditor,
      exitCode: this.exitStatus.code,
      agent: this.agent.factsFor(sample, this.#rule?.chat === true, at, stillMs),
      openQuestion: this.questions.openIn(sample.job),
      answered: this.questions.answered,
      ...this.#load.factsFor(sample.job, at, stillMs),
    };
  }

  /** Learns the shell's prompt from an `idle` verdict that has been confirmed. */
  learn({ state, evidence, shell, agent, overrules }: Verdict, facts: Facts): void {
    if (state === 'idle' && agent) this.agent.wasReady = true;
    if (state !== 'idle' || evidence === 'silence' || evidence === 'rule' || agent || overrules) return;
    this.questions = new QuestionMemory();
    this.exitStatus.notePrompt();
    this.#lineEditor = facts.modes.bracketedPaste ? 'stayed open' : undefined;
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

  #followForeground({ job, command }: Sample): void {
    const foreground = job?.group ?? command;
    // tmux's name for the program lags, so only its change back to a shell shows that a program has left.
    const left =
      this.#foreground !== undefined &&
      foreground !== this.#foreground &&
      (job !== undefined || isShell(command));
    if (left && this.#rule) this.#leaveProgram();
    else if (left) this.agent = new AgentMemory();
    this.#foreground = foreground;
  }

  #leaveProgram(): void {
    this.agent = new AgentMemory();
    this.#rule = undefined;
    // A title that came since the program was last seen may be its successor's.
    if (this.#titleAt <= this.#sampledAt) this.#title = '';
    this.#progress = false;
  }

  #expirePromptMark(sample: Sample): void {
    if (this.#mark === undefined || this.#mark === 'command') return;
    const now = { group: sample.job?.group, line: cursorLine(sample) };
    this.#marked ??= now;
    // A command that was typed ahead starts before any sample can see its prompt.
    const wasDrawn = this.#marked.line !== '' || this.#promptEnded || this.#shell !== undefined;
    const hasLeft =
      now.line === '' && wasDrawn && !sample.job?.processes.some((each) => each.pid === this.#shell?.pid);
    if (hasLeft || now.group !== this.#marked.group) this.#mark = undefined;
    else if (now.line !== '') this.#marked = now;
  }

  #recognise(sample: Sample): ActivityRule | undefined {
    const { job, screen } = sample;
    // Text on the screen of a job that takes no input is only something it printed, and so is a conversation.
    const isOnlyText = takesNoInput(job) || this.agent.wasReady;
    // Rows above the shell's last prompt were left by earlier programs.
    const commandLine = screen.rows.findLastIndex((row) => startsWithAny(`${row} `, this.#shell?.prompts));
    const shown = { title: this.#title, rows: isOnlyText ? [] : screen.rows.slice(commandLine + 1) };
    return recognise(this.#rules, namesOf(sample), shown, this.#rule);
  }
}
