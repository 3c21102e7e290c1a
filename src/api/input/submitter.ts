import { PanewireError } from '../../common/errors.ts';
import { Mutex } from '../../common/mutex.ts';
import { DEFAULT_RUN_MS, ignore } from '../../common/timing.ts';
import type { Dialog } from '../../model/activity/structure/index.ts';
import type { Activity, Inspection } from '../../model/activity/types.ts';
import type { InputOptions, InputWriter, PaneContext } from '../context.ts';
import { assertDuration, listen, waitOn } from '../waits/wait.ts';
import { BoxMessage } from './box-message.ts';
import { choiceNamed, listLabels, pick } from './pick.ts';
import { awaitStart } from './program-start.ts';
import { overridden } from './queue.ts';
import { comesTrue, structureOf } from './reaction.ts';
import { submitLine, submitToEditor } from './submit-line.ts';
import { cleanText } from './text.ts';
import { endOf, enqueueWhenReady } from './when-ready.ts';

export interface SubmitOptions extends InputOptions {
  /** Holds the message until the pane is `idle`. Other input, such as an answer, goes ahead meanwhile. */
  when?: 'idle';
  /** How long the message may be held, or wait for its program to start, in milliseconds; 0 means without limit. */
  timeout?: number;
}

export interface SubmitResult {
  /** The program was seen to take the message. If false, it may still do so: do not send the message again. */
  readonly confirmed: boolean;
}

const MAX_HELD = 100_000;
/** How long an agent gets to finish a drawing. */
const REDRAW_MS = 200;
/** Enter, Ctrl-C and Ctrl-U each leave an input box empty. */
const EMPTIES_BOX = new Set([0x0d, 0x03, 0x15]);
const ESC = 0x1b;
const PASTE_START = Buffer.from('\x1b[200~');

/** Enters messages into one pane, each in the way that the program in front takes them. */
export class Submitter {
  readonly #pane: PaneContext;
  readonly #held = new Mutex();
  #heldCount = 0;
  /** The caller has typed or pasted text since the last Enter, which its next `submit` completes. */
  #typedDraft = false;
  /** A message that a dialog interrupted. It is finished as soon as the input box is back. */
  #interrupted: BoxMessage | undefined;

  constructor(pane: PaneContext) {
    this.#pane = pane;
    pane.events.on('input', (data) => {
      if (EMPTIES_BOX.has(data.at(-1) ?? 0)) this.#typedDraft = false;
      else if (data[0] !== ESC || PASTE_START.equals(data.subarray(0, PASTE_START.length)))
        this.#typedDraft = true;
    });
    pane.events.on('respawn', () => {
      this.#interrupted = undefined;
    });
  }

  async submit(text: string, options: SubmitOptions = {}): Promise<SubmitResult> {
    const message = messageOf(text);
    const { when, timeout } = options;
    if (when !== undefined && when !== 'idle')
      throw new PanewireError('INVALID_ARGUMENT', `when can only be "idle", not ${JSON.stringify(when)}.`);
    if (timeout !== undefined) assertDuration('timeout', timeout);
    if (when) {
      if (options.override) await this.#pane.enqueue(async () => {}, options);
      return this.#hold(
        message,
        { ...options, timeout: timeout ?? DEFAULT_RUN_MS },
        ({ activity }) => activity.state === 'idle',
      );
    }

    const couldSeeQuestion = this.#pane.live?.mirror.text().beforeCursor !== '';
    const result = await this.#pane.enqueue(async (writer) => {
      const { mirror, tracker } = writer.live;
      if (mirror.modes.bracketedPaste && tracker.atShellPrompt())
        return { confirmed: await submitToEditor(writer, message) };
      if (writer.pacer.afterKey && !tracker.atShellPrompt()) await writer.pacer.gap(undefined);
      const { sample, shellAsks } = await awaitStart(writer, options);
      // A message that came before the question, or is none of its answers, is meant for the prompt.
      if (shellAsks && !(couldSeeQuestion && fitsQuestion(message, sample.activity))) return undefined;
      return this.enter(writer, message, sample, this.#typedDraft);
    }, options);
    const isAnswered = ({ activity }: Inspection): boolean =>
      activity.state !== 'busy' && activity.waitingIn !== 'question';
    return result ?? this.#hold(message, options, isAnswered);
  }

  /** Enters a message now, for a task that has its turn in the input queue. `sample` is fresh. */
  async enter(
    writer: InputWriter,
    message: string,
    sample: Inspection,
    joinsDraft = false,
  ): Promise<SubmitResult> {
    const { mirror } = writer.live;
    if (!sample.agent && !isStrayAt(sample.dialog, message))
      return { confirmed: await submitLine(writer, message, sample) };
    // A screen with neither may be only half drawn.
    await comesTrue(
      mirror,
      () => Boolean(structureOf(mirror).inputBox ?? structureOf(mirror).dialog),
      REDRAW_MS,
    );
    if (structureOf(mirror).inputBox) await this.#resume(writer);

    const { inputBox, dialog = inputBox ? undefined : sample.dialog } = structureOf(mirror);
    if (inputBox) {
      const boxMessage = new BoxMessage(message, joinsDraft);
      await this.#advance(writer, boxMessage);
      return { confirmed: boxMessage.confirmed };
    }
    if (dialog) {
      const choice =
        message === '' ? dialog.choices.find(({ selected }) => selected) : choiceNamed(dialog, message);
      if (choice) return { confirmed: await pick(writer, dialog, choice) };
      if (message !== '')
        throw atDialog(this.#pane, dialog.question, `Its choices are ${listLabels(dialog)}.`);
    } else if (!fitsQuestion(message, sample.activity)) throw atDialog(this.#pane, sample.activity.prompt);
    return { confirmed: await submitLine(writer, message, sample) };
  }

  async #advance(writer: InputWriter, message: BoxMessage): Promise<void> {
    await message.advance(writer);
    this.#typedDraft = false;
    if (message.isDone) return;
    this.#interrupted = message;
    const isBack = (): boolean =>
      !this.#interrupted || structureOf(writer.live.mirror).inputBox !== undefined;
    enqueueWhenReady(this.#pane, isBack, (next) => this.#resume(next), {
      priority: Number.MAX_VALUE,
      secret: writer.secret,
    }).catch(ignore);
  }

  async #resume(writer: InputWriter): Promise<void> {
    const message = this.#interrupted;
    this.#interrupted = undefined;
    if (message) await this.#advance(writer, message);
  }

  /** Held messages keep their order. The timeout ends when the typing begins. */
  async #hold(
    message: string,
    options: SubmitOptions,
    isReady: (sample: Inspection) => boolean,
  ): Promise<SubmitResult> {
    const pane = this.#pane;
    if (this.#heldCount >= MAX_HELD)
      throw new PanewireError('LIMIT', `${MAX_HELD} messages are already held for pane ${pane.id}.`);
    let entered: Promise<SubmitResult> | undefined;
    await waitOn<void>(
      pane,
      'the program to be ready for a message, which was not typed,',
      options,
      async (waiting) => {
        const signal = endOf(waiting);
        this.#heldCount++;
        waiting.defer(() => this.#heldCount--);
        listen(waiting, pane.events, 'override', () => waiting.reject(overridden(pane)));
        const task = (writer: InputWriter, sample: Inspection): Promise<SubmitResult> => {
          entered = this.enter(writer, message, sample);
          waiting.resolve();
          return entered;
        };
        await this.#held.run(() =>
          enqueueWhenReady(pane, isReady, task, { ...options, override: false, signal }),
        );
      },
    );
    return entered as Promise<SubmitResult>;
  }
}

/** The text of a message. A line end after it would be a second Enter. */
export function messageOf(text: string): string {
  return cleanText(text).replace(/\n$/, '');
}

export function atDialog(pane: PaneContext, question: string | undefined, choices = ''): PanewireError {
  const asks = question ? `asks ${JSON.stringify(question)}` : 'shows a dialog';
  const message = `Pane ${pane.id} ${asks}, so nothing was typed. Answer that first. ${choices}`;
  return new PanewireError('PANE_BUSY', message.trimEnd(), { reason: 'dialog' });
}

/**
 * An agent with no rule is not known as one until it has shown its input box. But numbered choices with a pointer
 * are picked by single keys, whoever draws them, so a sentence cannot be meant for them.
 */
function isStrayAt(dialog: Dialog | undefined, message: string): boolean {
  return dialog?.pickBy === 'arrows' && dialog.choices.every(({ key }) => key) && /\S\s+\S/.test(message);
}

/** Whether a message can be the answer to a question whose choices could not be read. */
function fitsQuestion(message: string, { waitingIn, promptKind, prompt = '' }: Activity): boolean {
  if (waitingIn !== 'screen' && promptKind !== 'yes-no' && promptKind !== 'menu') return true;
  const answer = message.trim().toLowerCase();
  // The question may spell its answers out, as in `(Y)es/(N)o/(A)ll`.
  const offered =
    prompt.match(/\(\p{L}\)\p{L}*/gu)?.map((word) => word.replace(/[()]/g, '').toLowerCase()) ?? [];
  return /^(?:.?|\d+|yes|no)$/u.test(answer) || offered.includes(answer);
}
