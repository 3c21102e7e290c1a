import { PanewireError } from '../../common/errors.ts';
import { hasQuirk } from '../../control/protocol/quirks.ts';
import { CREDENTIAL, SECRET } from '../../model/activity/shapes.ts';
import type { InputWriter, Key, LivePane, PaneContext } from '../context.ts';
import { deliver, pasteBuffer } from './deliver.ts';
import { KeyPacer } from './key-pacer.ts';
import { encodeKey } from './keys.ts';
import { LineLimit } from './line-limit.ts';

const MAX_INPUT_BYTES = 16 * 1024 * 1024;
/** Only so much of the cursor's line is searched for a word such as "password". */
const LONGEST_QUESTION = 200;
const PASTE_START = '\x1b[200~';
const PASTE_END = '\x1b[201~';

/** Writes to one pane, for whichever task has its turn in the queue. */
export class PaneWriter implements InputWriter {
  readonly live: LivePane;
  readonly pacer = new KeyPacer();
  secret: boolean | undefined;
  readonly pane: PaneContext;
  readonly #lineLimit: LineLimit;

  constructor(pane: PaneContext, live: LivePane) {
    this.pane = pane;
    this.live = live;
    this.#lineLimit = new LineLimit(pane);
  }

  /** Sends exactly these bytes, now. */
  write(data: string | Uint8Array): Promise<void> {
    return this.#send(Buffer.from(data), 'text');
  }

  /** Sends text and keys in turn, leaving the program time around each named key. */
  async play(pieces: readonly (Buffer | Key)[], keyDelay: number | undefined): Promise<void> {
    for (let index = 0; index < pieces.length; index++) {
      const piece = pieces[index] as Buffer | Key;
      const next = pieces[index + 1];
      const isText = Buffer.isBuffer(piece);
      if ((!isText || this.pacer.afterKey) && this.#needsGap(keyDelay)) await this.pacer.gap(keyDelay);

      if (!isText) await this.press(piece);
      else if (next && !Buffer.isBuffer(next) && next.name === 'Enter' && !this.#needsGap(keyDelay)) {
        await this.#send(Buffer.concat([piece, this.#encode(next)]), 'key');
        index++;
      } else await this.write(piece);
    }
  }

  press(key: Key): Promise<void> {
    const bytes = this.#encode(key);
    return this.#send(bytes, bytes.length === 1 && bytes[0] === 0x1b ? 'escape' : 'key');
  }

  /** One paste, bracketed if the program asked. */
  paste(text: string): Promise<void> {
    const { bracketedPaste } = this.live.mirror.modes;
    // Spelt out, the sequence cannot end the paste and have the rest taken as keys.
    const inert = text.replaceAll(PASTE_END, '^[[201~').replaceAll('\x9b201~', '^[[201~');
    if (bracketedPaste) return this.write(PASTE_START + inert + PASTE_END);
    if (bracketedPaste === false || text.includes('\0')) return this.write(inert);
    // We joined after the program's request, so only tmux knows.
    return this.#send(Buffer.from(inert), 'text', true);
  }

  /** A shell's line editor takes keys at any speed. */
  #needsGap(keyDelay: number | undefined): boolean {
    if (keyDelay !== undefined) return keyDelay > 0;
    return this.pacer.afterEscape || !this.live.tracker.atShellPrompt();
  }

  /** The question may have been drawn too recently for the pane's activity to report it. */
  #asksForSecret(): boolean {
    const { mirror, tracker } = this.live;
    if (tracker.activity.promptKind === 'password') return true;
    const line = mirror.beforeCursor().slice(-LONGEST_QUESTION);
    return /[:?：›»]\s*$/u.test(line) && (SECRET.test(line) || CREDENTIAL.test(line));
  }

  #encode(key: Key): Buffer {
    const { applicationCursor, extendedKeys } = this.live.mirror.modes;
    return Buffer.from(
      encodeKey(key, {
        applicationCursor,
        extendedKeys,
        csiU: hasQuirk(this.pane.version, 'extendedKeysAreCsiU'),
      }),
    );
  }

  async #send(data: Buffer, kind: 'text' | 'key' | 'escape', bracketIfAsked = false): Promise<void> {
    if (data.length === 0) return;
    if (data.length > MAX_INPUT_BYTES) {
      throw new PanewireError(
        'LIMIT',
        `One input is at most ${MAX_INPUT_BYTES} bytes; this one has ${data.length}.`,
      );
    }
    const checking = this.#lineLimit.admit(data);
    if (checking) await checking;
    // The answer cannot come before this turn ends, so the bytes leave first and the bookkeeping overlaps.
    const secret = this.secret ?? this.#asksForSecret();
    const sent =
      secret || bracketIfAsked
        ? pasteBuffer(this.pane, data, { bracketIfAsked, secret })
        : deliver(this.pane, data);
    this.pacer.sending(kind, this.live);
    this.live.tracker.noteInput(data);
    this.pane.events.emit('input', data, secret);
    await sent;
  }
}
