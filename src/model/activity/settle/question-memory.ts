import { cursorLine, isOnOwnLine, readScreen } from '../classify/question.ts';
import type { Facts, Question, ScreenReading, Verdict } from '../facts.ts';
import type { ForegroundJob } from '../probe.ts';
import { watchesTerminal } from '../programs.ts';

const MAX_ANSWERED = 16;

/** Remembers a question from when it was at the cursor, so that it stays open when a log moves it up the screen. */
export class QuestionMemory {
  /** The last questions at which Enter was sent, and the lines that answered them, since the shell's last prompt. */
  answered: readonly string[] = [];
  #open: { readonly reading: ScreenReading; readonly reader: string } | undefined;

  openIn(job: ForegroundJob | undefined): ScreenReading | undefined {
    if (!job?.processes.some(watchesTerminal)) return undefined;
    if (this.#open?.reader !== readerOf(job)) this.#open = undefined;
    return this.#open?.reading;
  }

  learn({ state, evidence, question }: Verdict, facts: Facts): void {
    if (state !== 'waiting' || evidence !== 'process' || !question || !facts.job) return;
    const reading = readScreen(facts);
    if (reading.shape === 'asks' && cursorLine(facts).includes(question.text))
      this.#open ??= { reading, reader: readerOf(facts.job) };
  }

  /** `line` is what Enter submitted. Its echo is no question either. */
  noteEnter(question: Question | undefined, line: string, facts: Facts | undefined): void {
    this.#open = undefined;
    if (!facts) return;
    // A question on a line of its own looks the same when it is asked again, so it cannot be ruled out by its words.
    const above = facts.screen.rows.slice(0, facts.screen.cursor.y).findLast((row) => row !== '');
    const asked = question && !(isOnOwnLine(facts) && above?.includes(question.text)) ? question.text : '';
    const lines = [asked, question?.kind === 'password' ? '' : line].filter((each) => each !== '');
    this.answered = [...lines, ...this.answered].slice(0, MAX_ANSWERED);
  }
}

/** Changes when the reader reads anything, which is how an answer that a person typed shows. */
function readerOf(job: ForegroundJob): string {
  const reader = job.processes.findLast(watchesTerminal);
  return `${reader?.pid} ${reader?.bytesRead}`;
}
