import { hasCode, PanewireError } from '../../common/errors.ts';
import { Mutex } from '../../common/mutex.ts';
import { DEFAULT_RUN_MS } from '../../common/timing.ts';
import type { Dialog, DialogChoice } from '../../model/activity/structure/index.ts';
import type { Activity, Inspection } from '../../model/activity/types.ts';
import type { LineOpening } from '../../model/turns/line-reply.ts';
import type { InputWriter, PaneContext } from '../context.ts';
import { choicesMatching, listLabels, pick } from '../input/pick.ts';
import { structureOf } from '../input/reaction.ts';
import { atDialog, messageOf, type Submitter } from '../input/submitter.ts';
import { endOf, enqueueWhenReady } from '../input/when-ready.ts';
import { Backlog } from '../reading/backlog.ts';
import { warnOfMistakes } from '../waits/option-mistakes.ts';
import { assertPattern, describePattern } from '../waits/pattern.ts';
import { listen, type WaitOptions, waitOn } from '../waits/wait.ts';
import { type Layout, type Reply, ReplyReader } from './reply-reader.ts';

/** The state in which a turn ended, and what the program said in it. */
export interface Turn extends Activity, Reply {}

/** The input that begins a turn. */
interface Move extends Pick<LineOpening, 'input' | 'menu'> {
  /** Gives whether the program was seen to take it. */
  send(writer: InputWriter): Promise<boolean>;
}

const GOAL = 'the end of the turn';

/** One pane's turns, one after another. */
export class Conversation {
  readonly #pane: PaneContext;
  readonly #submitter: Submitter;
  readonly #turns = new Mutex();
  readonly #layout: Layout = { message: undefined, fixtures: [], beforeDialog: [], prompt: '', sidePanel: 0 };
  #isSending = false;
  #isPlaying = false;
  /** The last turn whose input was sent. It goes on when its caller stops waiting. */
  #latest: Promise<Turn> | undefined;

  constructor(pane: PaneContext, submitter: Submitter) {
    this.#pane = pane;
    this.#submitter = submitter;
    pane.events.on('input', (data) => {
      if (this.#isSending || data.at(-1) !== 0x0d) return;
      // A line has been entered in some other way, so the last turn is history.
      this.#layout.message = undefined;
      if (!this.#isPlaying) this.#latest = undefined;
    });
  }

  async ask(text: string, options: WaitOptions = {}): Promise<Turn> {
    warnOfMistakes(this.#pane, 'ask', options);
    const message = messageOf(text);
    return this.#take(options, (sample) => {
      assertTakesMessage(this.#pane, sample);
      return {
        input: message,
        send: async (writer) => (await this.#submitter.enter(writer, message, sample)).confirmed,
      };
    });
  }

  async choose(wanted: string | RegExp, options: WaitOptions = {}): Promise<Turn> {
    warnOfMistakes(this.#pane, 'choose', options);
    assertPattern('The choice', wanted);
    return this.#take(options, ({ dialog, activity, agent }) => {
      if (!dialog) throw noChoices(this.#pane, activity);
      const choice = theChoice(this.#pane, dialog, wanted);
      const menu = { question: dialog.question };
      const send = async (writer: InputWriter): Promise<boolean> => {
        // Any other program may take an answer without drawing anything.
        if ((await pick(writer, dialog, choice)) || !agent) return true;
        throw notTaken(this.#pane, `the answer ${JSON.stringify(choice.label)}`);
      };
      return { input: choice.label, menu, send };
    });
  }

  async waitForReply(options: WaitOptions = {}): Promise<Turn> {
    warnOfMistakes(this.#pane, 'waitForReply', options);
    const turn = this.#latest;
    if (!turn)
      throw new PanewireError(
        'NOT_FOUND',
        `The last input to pane ${this.#pane.id} came from neither ask nor choose, so no reply was kept.`,
      );
    return waitOn<Turn>(this.#pane, GOAL, withDefaults(options), (waiting) => turn.then(waiting.resolve));
  }

  /** `plan` sees the pane at rest, just before the input is sent. It throws if there is to be none. */
  async #take(options: WaitOptions, plan: (sample: Inspection) => Move): Promise<Turn> {
    let sent: Promise<Turn> | undefined;
    try {
      return await waitOn<Turn>(this.#pane, GOAL, withDefaults(options), async (waiting) => {
        const signal = endOf(waiting);
        const turn: Promise<Turn> = this.#turns.run(() =>
          this.#play(plan, signal, () => {
            sent = this.#latest = turn;
          }),
        );
        waiting.resolve(await turn);
      });
    } catch (error) {
      // A program may end its turn by exiting, and its pane close with it.
      if (sent && hasCode(error, 'PANE_GONE')) return sent;
      throw hasCode(error, 'TIMEOUT') ? Object.assign(error, { sent: sent !== undefined }) : error;
    }
  }

  /** `signal` withdraws the turn until its input is sent. */
  async #play(plan: (sample: Inspection) => Move, signal: AbortSignal, onSend: () => void): Promise<Turn> {
    const pane = this.#pane;
    const release = pane.keepWatching();
    let reader: ReplyReader | undefined;
    const begin = async (writer: InputWriter, sample: Inspection): Promise<boolean> => {
      const { mirror } = writer.live;
      const move = plan(sample);
      if (!move.menu) this.#layout.message = move.input;
      reader = new ReplyReader(pane, mirror, await Backlog.of(mirror), this.#layout, move, sample.agent);
      signal.throwIfAborted();
      onSend();
      this.#isSending = this.#isPlaying = true;
      return move.send(writer).finally(() => {
        this.#isSending = false;
      });
    };
    try {
      const confirmed = await enqueueWhenReady(pane, ({ activity }) => activity.state !== 'busy', begin, {
        signal,
      });
      return await this.#end(reader as unknown as ReplyReader, confirmed);
    } finally {
      reader?.dispose();
      release();
      this.#isPlaying = false;
    }
  }

  #end(reader: ReplyReader, confirmed: boolean): Promise<Turn> {
    const pane = this.#pane;
    return waitOn<{ turn: Promise<Turn> }>(pane, GOAL, { timeout: 0 }, async (waiting) => {
      const { mirror, tracker } = await pane.watch();
      const consider = (end: Inspection): void => {
        if (waiting.ended || !end.settled || end.activity.state === 'busy') return;
        if (!confirmed && end.activity.state === 'idle' && structureOf(mirror).inputBox?.text)
          waiting.reject(notTaken(pane, 'the message, which is still in its input box'));
        else waiting.resolve({ turn: reader.read(end).then((reply) => ({ ...end.activity, ...reply })) });
      };
      listen(waiting, tracker, 'sample', consider);
      consider(await tracker.inspect());
    }).then(({ turn }) => turn);
  }
}

function withDefaults({ timeout = DEFAULT_RUN_MS, signal }: WaitOptions): WaitOptions {
  return { timeout, signal };
}

/** A message is no answer: at a question or in a full-screen program, its letters would be taken as keys. */
function assertTakesMessage(pane: PaneContext, { activity, dialog }: Inspection): void {
  const { state, waitingIn = 'question', prompt } = activity;
  const readsLines = waitingIn === 'repl' || (waitingIn === 'question' && !dialog && !prompt);
  if (state !== 'waiting' || readsLines) return;
  if (waitingIn === 'question')
    throw atDialog(pane, prompt, dialog && `Its choices are ${listLabels(dialog)}.`);
  const program = { editor: 'an editor', pager: 'a pager', screen: 'a full-screen program' }[waitingIn];
  throw new PanewireError('PANE_BUSY', `Pane ${pane.id} is in ${program}, so nothing was typed.`);
}

function theChoice(pane: PaneContext, dialog: Dialog, wanted: string | RegExp): DialogChoice {
  const [choice, ...others] = choicesMatching(dialog, wanted);
  if (choice && others.length === 0) return choice;
  throw new PanewireError(
    'NOT_FOUND',
    `${describePattern(wanted)} matches ${choice ? 'several' : 'none'} of the choices in pane ${pane.id}, ` +
      `so nothing was sent. They are ${listLabels(dialog)}.`,
  );
}

function noChoices(pane: PaneContext, { state, prompt }: Activity): PanewireError {
  const doing = prompt ? `It asks ${JSON.stringify(prompt)}: submit the answer as text.` : `It is ${state}.`;
  return new PanewireError('NOT_FOUND', `Pane ${pane.id} shows no choices, so nothing was sent. ${doing}`);
}

function notTaken(pane: PaneContext, what: string): PanewireError {
  const message = `The program in pane ${pane.id} did not take ${what}.`;
  return new PanewireError('PANE_BUSY', message, { sent: true });
}
