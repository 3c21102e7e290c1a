/*
 * Gets a shell's command line ready for a wrapper. No key binding is assumed: the only keys are a blank, whose
 * echo is checked, and Ctrl-C, which gives a fresh line in every shell and editing mode.
 */
import { PanewireError } from '../../common/errors.ts';
import type { Mirror } from '../../model/screen/mirror.ts';
import type { ScreenText } from '../../model/screen/types.ts';
import type { InputWriter } from '../context.ts';
import type { ShellStatus } from './markers.ts';
import { type RunContext, reachPrompt, untilOutputShows } from './prompt.ts';
import {
  afterCursor,
  afterPrompt,
  draftIn,
  endsInSign,
  isBarePrompt,
  linesToCursor,
  pendingIn,
} from './prompt-text.ts';
import type { Place } from './wrapper.ts';

const INTERRUPT = '\x03';
const KILL_LINE = '\x15';

/** A line editor that has not echoed a key after this long has taken it for a command, as vi's does. */
const ECHO_MS = 1500;

/** bash and fish drop a Ctrl-C that comes while they are handling a key. A shell that ignores this many keeps its line. */
const MOST_INTERRUPTS = 4;

/** A line that changes under this many blanks in a row is being typed at. */
const MOST_TRIES = 4;

/** Bright black, the greys of the 256 colours, and any with equal red, green and blue. */
const GREY = /^(?:8|59|23[2-9]|24\d|#(..)\1\1)$/;

export interface ClearedLine {
  readonly place: Place;
  /** What the shell had in `$?`, if our Ctrl-C has since replaced it. */
  readonly lostStatus: ShellStatus | undefined;
}

/**
 * Leaves the cursor after a bare prompt and one blank, which also keeps the wrapper out of most histories.
 * Whatever was typed there goes to `memory.draft`.
 */
export async function clearLine(context: RunContext, writer: InputWriter): Promise<ClearedLine> {
  const { pane, mirror, memory } = context;
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    // A run's markers show that the shell reached its prompt. A key pressed since, such as Ctrl-R, may have
    // opened something over it.
    if (!isBare(context)) await reachPrompt(context, { trustMarkers: false });
    const before = mirror.text();
    const bare = isBare(context);
    const typedLine = before.beforeCursor + typedAfterCursor(mirror);

    // The blank goes behind any earlier input, so its echo also shows that no Enter was still on its way.
    await typeBlank(context, writer);
    if (!echoesBlank(mirror, before)) await reachPrompt(context, { trustMarkers: false });
    const echoed = echoesBlank(mirror, before);
    if (echoed && bare) {
      memory.barePrompt = before.beforeCursor;
      return { place: placeAt(context, before), lostStatus: undefined };
    }
    const after = mirror.text();
    if (echoed || after.rows[after.cursor.y] === before.rows[before.cursor.y])
      return cancelLine(context, writer, before, [...linesToCursor(before).slice(0, -1), typedLine]);
  }
  throw refusal(pane.id, 'keeps changing, so someone is typing there');
}

/** Types the draft again at the next prompt, without entering it. */
export function restoreDraft(context: RunContext): Promise<void> {
  const { pane, mirror, memory } = context;
  return pane.enqueue(async (writer) => {
    if (memory.draft) await reachPrompt(unending(context));
    const { draft } = memory;
    const { beforeCursor } = mirror.text();
    memory.draft = '';
    if (!draft) return;
    const keys = asPaste(mirror.modes.bracketedPaste ? draft : draft.replaceAll('\n', ' '), mirror);
    await typeAndSee(context, writer, keys, () => mirror.text().beforeCursor !== beforeCursor);
  });
}

/** The keys that enter a line. */
export function keysFor(line: string, mirror: Mirror): string {
  return `${asPaste(line, mirror)}\r`;
}

/** Whether nothing is typed at the prompt, for certain. */
export function isBare({ mirror, shell, memory }: RunContext): boolean {
  if (shell.nothingAfterPrompt) return true;
  const text = mirror.text();
  const { beforeCursor: line, rows, cursor } = text;
  const known = memory.barePrompt;
  if (afterCursor(text) || rows.slice(cursor.y + 1).some(Boolean)) return false;
  // Without a line editor, text typed during the last command stands before the prompt, and is still pending.
  if (!mirror.modes.bracketedPaste && known && line !== known && line.endsWith(known)) return false;
  return isBarePrompt(line, known);
}

async function cancelLine(
  runContext: RunContext,
  writer: InputWriter,
  before: ScreenText,
  typed: readonly string[],
): Promise<ClearedLine> {
  // Once the line is cancelled, only the next prompt tells which part of it was the draft.
  const context = unending(runContext);
  const { mirror, shell, tracker, memory } = context;
  const lostStatus = shell.status ?? { code: tracker.activity.exitCode ?? 0, pipeline: [] };
  const typedAhead = await takeTypedAhead(context, writer, before.beforeCursor);
  await interrupt(context, writer);
  await reachPrompt(context);
  const fresh = mirror.text();
  const draft = typedAhead ?? draftIn(typed, fresh.beforeCursor, mirror.modes.bracketedPaste === true);
  memory.barePrompt = fresh.beforeCursor;
  if (draft.trim()) memory.draft += draft;

  const place = placeAt(context, fresh);
  await typeBlank(context, writer);
  // A line that looked like a prompt, and proved to be one, is drawn over. Any other stays on the screen.
  const wasPrompt =
    endsInSign(before.beforeCursor) && afterPrompt(typed.at(-1) ?? '', fresh.beforeCursor) === '';
  const row = fresh.rows
    .slice(0, fresh.cursor.y)
    .findLastIndex((text) => `${text} `.startsWith(before.beforeCursor));
  if (!wasPrompt || row < 0) return { place, lostStatus };
  const prompt = { text: before.beforeCursor, x: before.cursor.x, rowsUp: fresh.cursor.y - row };
  return { place: { ...place, prompt }, lostStatus };
}

/**
 * dash has no line editor, so what was typed during the last command stands before the prompt, where output and
 * earlier prompts could too. The terminal's own Ctrl-U tells them apart: it erases a column for each pending character.
 */
async function takeTypedAhead(
  context: RunContext,
  writer: InputWriter,
  line: string,
): Promise<string | undefined> {
  const { pane, mirror, tracker } = context;
  const prompt = context.memory.barePrompt;
  if (!prompt || line.lastIndexOf(prompt) <= 0) return undefined;
  if ((await tracker.inspect()).shell?.name !== 'dash') return undefined;
  const from = mirror.text().cursor;
  await typeAndSee(context, writer, KILL_LINE, () => true);
  await mirror.verified();
  const to = mirror.text().cursor;
  // One of them was our own blank.
  return pendingIn(line, prompt, (from.y - to.y) * pane.state.cols + from.x - to.x - 1);
}

/** Gives whether the reaction came in time. It listens before it types, since an echo can overtake tmux's reply. */
async function typeAndSee(
  context: RunContext,
  writer: InputWriter,
  keys: string,
  isReaction: (data: Uint8Array) => boolean,
): Promise<boolean> {
  const [seen] = await Promise.all([untilOutputShows(context, isReaction, ECHO_MS), writer.write(keys)]);
  return seen;
}

/** Resolves once the shell has reacted: by an echo, by anything else on the line, or by its bell. */
async function typeBlank(context: RunContext, writer: InputWriter): Promise<void> {
  const { mirror } = context;
  const before = mirror.beforeCursor();
  const hasReacted = (data: Uint8Array): boolean =>
    mirror.beforeCursor() !== before || (data.length === 1 && data[0] === 0x07);
  await typeAndSee(context, writer, ' ', hasReacted);
}

/** The prompt may have been drawn again meanwhile, with another time in it. */
function echoesBlank(mirror: Mirror, before: ScreenText): boolean {
  return afterPrompt(mirror.beforeCursor(), before.beforeCursor) === ' ';
}

/** The terminal drops input that comes with Ctrl-C, so nothing may follow until the shell has left the line. */
async function interrupt(context: RunContext, writer: InputWriter): Promise<void> {
  const { pane, mirror } = context;
  const { length } = mirror.text().beforeCursor;
  const hasLeft = (data: Uint8Array): boolean => {
    const { beforeCursor, cursor, rows } = mirror.text();
    // bash moves the cursor to the margin even when it keeps the line, so only a new line or a new prompt counts.
    return data.includes(0x0a) || (beforeCursor.length < length && (cursor.x > 0 || rows[cursor.y] === ''));
  };
  for (let sent = 0; sent < MOST_INTERRUPTS; sent++) {
    if (await typeAndSee(context, writer, INTERRUPT, hasLeft)) return;
  }
  throw refusal(pane.id, 'may hold text, and its shell ignores Ctrl-C');
}

function placeAt({ pane, shell, memory }: RunContext, { beforeCursor, cursor }: ScreenText): Place {
  const { cols, rows } = pane.state;
  const prompt = { text: beforeCursor, x: cursor.x, rowsUp: 0 };
  return { cols, rows, x: cursor.x, prompt, promptRows: shell.promptRows, sideways: memory.sideways };
}

/** A paste sets off no abbreviation, completion or paired quote. */
function asPaste(text: string, mirror: Mirror): string {
  return mirror.modes.bracketedPaste ? `\x1b[200~${text}\x1b[201~` : text;
}

/** A shell's suggestion also follows the cursor, but in a style of its own. */
function typedAfterCursor(mirror: Mirror): string {
  const text = afterCursor(mirror.text());
  if (!text) return '';
  const screen = mirror.snapshot();
  const { x, y } = screen.cursor;
  const [left, under] = [screen.cell(x - 1, y), screen.cell(x, y)];
  const differs = left?.fg !== under?.fg || left?.dim !== under?.dim;
  // A new word may be coloured by its syntax, so there only a faint style counts.
  const suggested = differs && (left?.char !== ' ' || under?.dim || GREY.test(String(under?.fg)));
  return suggested ? '' : text;
}

/** For steps that a person's draft depends on, and that go on even if the run is given up. */
function unending(context: RunContext): RunContext {
  return { ...context, run: { ended: false } };
}

function refusal(paneId: string, problem: string): PanewireError {
  const message = `The command line in pane ${paneId} ${problem}. The command was not typed.`;
  return new PanewireError('PANE_BUSY', message);
}
