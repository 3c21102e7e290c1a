import { setTimeout as delay } from 'node:timers/promises';
import type { InputBox } from '../../model/activity/structure/index.ts';
import type { InputWriter } from '../context.ts';
import { ENTER, requireKey } from './keys.ts';
import { comesTrue, comesTrueBeforeRest, structureOf } from './reaction.ts';
import { BURST_MS } from './submit-line.ts';

const BACKSPACE = requireKey('Backspace');
/** Empties the cursor's line of a draft, and joins what is left of the lines around it. */
const ERASE_LINE = ['Ctrl-e', 'Ctrl-u', 'Backspace', 'Delete'].map(requireKey);
const MAX_DRAFT_LINES = 2000;
/** Text that these keys do not change within this time is a hint, not a draft. */
const ERASE_MS = 5000;

/** Enter is pressed again only while the message is seen to be still in the box, and at most this often in all. */
const MAX_ENTERS = 4;
/** Once a box has begun to show a message, the rest gets this long. A box may abridge it in some unknown way. */
const REST_OF_TEXT_MS = 1500;
/** So many characters tell one draft from another. */
const SAMPLE_LENGTH = 12;

/** What agents show in place of a long paste, such as `[Pasted text #1 +60 lines]`. */
const PASTE_LABEL = /\[[^\]]*\d[^\]]*\]\s*$/;
/** After `@notes.md` Enter picks a completion, and after a backslash it starts a new line. A space prevents both. */
const CHANGES_ENTER = /(?:(?:^|\s)[@$#]\S*|\\)$/;
/** A command, such as `/model` or `!ls`. Some agents obey the first character only if it is typed. */
const COMMAND = /^[/!][^\n\r\t]{0,200}$/;

/**
 * One message on its way through an agent's input box. Each step waits until the box shows the last one, so the
 * message is entered once however slow the agent is. A dialog can open at any time, and then nothing more is sent
 * until `advance` is called again.
 */
export class BoxMessage {
  /** The agent was seen to take the message out of its box. */
  confirmed = false;
  readonly #text: string;
  #step: 'enter text' | 'check text' | 'set draft aside' | 'press Enter' | 'restore draft' | 'done';
  /** What the box showed before the text was entered: a draft, a hint, or nothing. */
  #before = '';
  /** Whether that is to be kept apart from the message. */
  #keepsApart: boolean;
  /** A dialog opened as the text was entered, and the box did not show it. */
  #isSwallowed = false;
  #draft = '';

  /** With `joinsDraft`, the text is added to whatever is in the box. */
  constructor(text: string, joinsDraft: boolean) {
    this.#text = CHANGES_ENTER.test(text) ? `${text} ` : text;
    this.#step = text === '' ? 'press Enter' : 'enter text';
    this.#keepsApart = !joinsDraft;
  }

  get isDone(): boolean {
    return this.#step === 'done';
  }

  /** Goes on until it is done, or until a dialog takes the place of the box. */
  async advance(writer: InputWriter): Promise<void> {
    const { mirror } = writer.live;
    while (!this.isDone) {
      const showsEither = (): boolean => Boolean(boxOf(writer) ?? structureOf(mirror).dialog);
      await comesTrueBeforeRest(writer, showsEither);
      const box = boxOf(writer);
      if (box) await this.#takeStep(writer, box);
      else if (showsEither()) return;
      else {
        if (this.#step === 'check text') this.confirmed = await enterUnframed(writer, this.#text);
        this.#step = 'done';
      }
    }
  }

  async #takeStep(writer: InputWriter, box: InputBox): Promise<void> {
    if (this.#step === 'enter text') {
      this.#before = box.text;
      const isShown = await enterText(writer, this.#text, box.text);
      this.#isSwallowed = !isShown && structureOf(writer.live.mirror).dialog !== undefined;
      this.#step = 'check text';
    } else if (this.#step === 'check text') {
      // A draft is told from a hint by what the text does to it: a hint goes, and a draft stays.
      if (this.#isSwallowed && box.text === this.#before) this.#step = 'enter text';
      else
        this.#step =
          this.#keepsApart && isMerged(box.text, this.#before, this.#text)
            ? 'set draft aside'
            : 'press Enter';
    } else if (this.#step === 'set draft aside') {
      await erase(writer);
      [this.#draft, this.#keepsApart, this.#step] = [this.#before, false, 'enter text'];
    } else if (this.#step === 'press Enter') {
      this.confirmed = await pressEnter(writer, box, this.#before);
      this.#step = this.confirmed && this.#draft ? 'restore draft' : 'done';
    } else {
      await enterText(writer, this.#draft, box.text);
      this.#step = 'done';
    }
  }
}

function boxOf({ live }: InputWriter): InputBox | undefined {
  return structureOf(live.mirror).inputBox;
}

/** Whether the box holds an earlier draft as well as the message. */
function isMerged(shown: string, before: string, message: string): boolean {
  const [now, draft, text] = [squash(shown), squash(before), squash(message)];
  if (draft === '' || now === draft || now === text.replace(/^[/!]/, '') || now === text) return false;
  // A box too small for both may have scrolled the draft out of sight.
  return (
    now.includes(draft.slice(0, SAMPLE_LENGTH)) ||
    !(now.startsWith(text.slice(0, SAMPLE_LENGTH)) || /^\[[^\]]*\]$/.test(now))
  );
}

async function erase(writer: InputWriter): Promise<void> {
  for (let rounds = 0, text = boxOf(writer)?.text; text && rounds < MAX_DRAFT_LINES; rounds++) {
    await writer.play(ERASE_LINE, undefined);
    const before = text;
    if (
      !(await comesTrueBeforeRest(writer, () => (boxOf(writer)?.text ?? before) !== before, {
        limitMs: ERASE_MS,
      }))
    )
      return;
    text = boxOf(writer)?.text;
  }
}

/** Gives whether the box was seen to change. */
async function enterText(writer: InputWriter, text: string, before: string): Promise<boolean> {
  const { mirror } = writer.live;
  // A paste is one event. Typed text is many, each of which could be a shortcut, or a key of a dialog that opens.
  await (COMMAND.test(text) ? writer.write(text) : writer.paste(text));
  const changed = (): boolean => (boxOf(writer)?.text ?? before) !== before;
  await comesTrueBeforeRest(writer, () => changed() || structureOf(mirror).dialog !== undefined);
  if (!changed()) return false;

  const end = squash(text.replace(/^[/!]/, '')).slice(-SAMPLE_LENGTH);
  const isWhole = (shown = ''): boolean => squash(shown).endsWith(end) || PASTE_LABEL.test(shown);
  await comesTrue(mirror, () => isWhole(boxOf(writer)?.text), REST_OF_TEXT_MS);
  await delay(BURST_MS);
  return true;
}

/** Gives whether the agent was seen to take what the box holds. `hint` is what it may show once it has. */
async function pressEnter(writer: InputWriter, first: InputBox, hint: string): Promise<boolean> {
  const { mirror, tracker } = writer.live;
  let before = first;
  for (let count = 1; ; count++) {
    await writer.press(ENTER);
    if (before.text === '') return false;
    const isTaken = (): boolean => {
      const { inputBox, dialog, textField } = structureOf(mirror);
      return inputBox
        ? (inputBox.text === hint && hint !== first.text) || !resembles(inputBox.text, before.text)
        : Boolean(dialog ?? textField);
    };
    const isEdited = (box = boxOf(writer)): boolean =>
      box !== undefined && (box.text !== before.text || heightOf(box) > heightOf(before));
    await comesTrueBeforeRest(writer, () => isTaken() || isEdited());
    // An edit may also be one frame of the box being emptied.
    if (await comesTrue(mirror, isTaken, 2 * BURST_MS)) return true;

    const box = boxOf(writer);
    // The agent has taken its box off the screen, as it does to exit.
    if (!box) return true;
    if (count === MAX_ENTERS || tracker.activity.state === 'exited') return false;
    const gotNewline = box.text === before.text && heightOf(box) > heightOf(before);
    if (gotNewline) {
      await writer.press(BACKSPACE);
      await comesTrueBeforeRest(writer, () => heightOf(boxOf(writer) ?? box) < heightOf(box));
      await delay(BURST_MS);
    }
    const latest = boxOf(writer);
    if (!latest || isTaken()) return isTaken();
    before = latest;
  }
}

/** The text has pushed the box out of shape. If it is on the screen it gets one Enter, which should bring the box back. */
async function enterUnframed(writer: InputWriter, text: string): Promise<boolean> {
  const shown = squash(writer.live.mirror.text().rows.join(''));
  if (!shown.includes(squash(text).slice(-SAMPLE_LENGTH))) return false;
  await writer.press(ENTER);
  return comesTrueBeforeRest(writer, () => !resembles(boxOf(writer)?.text ?? text, text));
}

/** Whether a box still holds the draft, perhaps with its last word completed. */
function resembles(shown: string, draft: string): boolean {
  const [now, then] = [squash(shown), squash(draft)];
  return (
    now.startsWith(then.slice(0, SAMPLE_LENGTH)) ||
    (then.length >= SAMPLE_LENGTH && now.includes(then.slice(-SAMPLE_LENGTH)))
  );
}

function heightOf({ top, bottom }: InputBox): number {
  return bottom - top;
}

function squash(text: string): string {
  return text.replace(/\s+/g, '');
}
