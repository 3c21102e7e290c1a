import { PanewireError } from '../../common/errors.ts';
import type { MouseEncoding, Position } from '../../model/screen/types.ts';
import type { InputOptions, InputWriter, PaneContext } from '../context.ts';

/** A cell, counted from 0, or text on the screen. */
export type MouseTarget = Position | string | RegExp;

export interface ClickOptions extends InputOptions {
  /** `left` by default. */
  button?: 'left' | 'middle' | 'right';
}

export interface WheelOptions extends InputOptions {
  /** Where the pointer is. By default, in the middle of the pane. */
  at?: MouseTarget;
}

const BUTTONS = ['left', 'middle', 'right'];
/** The older encodings do not say which button was released. */
const RELEASE = 3;
const WHEEL_UP = 64;
const WHEEL_DOWN = 65;
const MAX_WHEEL_STEPS = 10_000;

/** The older encodings write each number as one character, this much higher. */
const OFFSET = 32;
/** How many columns and rows each encoding can address. */
const REACH = { classic: 223, utf8: 2015, sgr: Number.POSITIVE_INFINITY };

/** Presses a mouse button and releases it. */
export async function click(
  pane: PaneContext,
  target: MouseTarget,
  options: ClickOptions = {},
): Promise<void> {
  const button = BUTTONS.indexOf(options.button ?? 'left');
  if (button < 0) throw invalid(`button must be left, middle or right, not ${String(options.button)}.`);
  await pane.enqueue(async (writer) => {
    const { encoding, at } = aim(writer, target);
    await writer.write(Buffer.concat([encode(encoding, button, at), encode(encoding, button, at, true)]));
  }, options);
}

/** Turns the wheel up by so many steps, or down if `lines` is negative. */
export async function wheel(pane: PaneContext, lines: number, options: WheelOptions = {}): Promise<void> {
  if (!Number.isInteger(lines) || Math.abs(lines) > MAX_WHEEL_STEPS)
    throw invalid(
      `Turn the wheel by a whole number of steps, at most ${MAX_WHEEL_STEPS}, not ${String(lines)}.`,
    );
  await pane.enqueue((writer) => turnWheel(writer, lines, options.at), options);
}

/** The same, for a task that already has its turn in the input queue. */
export async function turnWheel(
  writer: InputWriter,
  lines: number,
  target: MouseTarget = { x: writer.pane.state.cols >> 1, y: writer.pane.state.rows >> 1 },
): Promise<void> {
  const { encoding, at } = aim(writer, target);
  const step = encode(encoding, lines > 0 ? WHEEL_UP : WHEEL_DOWN, at);
  await writer.write(Buffer.alloc(step.length * Math.abs(lines), step));
}

/** Finds the target's cell, and checks that the program can be told of it. */
function aim(
  { pane, live: { mirror } }: InputWriter,
  target: MouseTarget,
): { encoding: MouseEncoding; at: Position } {
  const screen = mirror.snapshot();
  const isText = typeof target === 'string' || target instanceof RegExp;
  const at = isText ? screen.find(target) : target;
  if (isText && !at) {
    const shown = typeof target === 'string' ? JSON.stringify(target) : String(target);
    throw new PanewireError('NOT_FOUND', `${shown} is not on the screen of pane ${pane.id}.`);
  }
  if (!at || !screen.cell(at.x, at.y))
    throw invalid(
      `${JSON.stringify(at)} is no cell of pane ${pane.id}, which is ${screen.cols}x${screen.rows}.`,
    );
  const encoding = mirror.mouseEncoding;
  if (!encoding)
    throw new PanewireError(
      'PANE_BUSY',
      `The program in pane ${pane.id} has not asked for the mouse, so nothing was sent.`,
    );
  if (Math.max(at.x, at.y) >= REACH[encoding])
    throw new PanewireError(
      'LIMIT',
      `The mouse encoding that pane ${pane.id} uses reaches only ${REACH[encoding]} columns and rows.`,
    );
  return { encoding, at };
}

function encode(encoding: MouseEncoding, button: number, { x, y }: Position, released = false): Buffer {
  if (encoding === 'sgr') return Buffer.from(`\x1b[<${button};${x + 1};${y + 1}${released ? 'm' : 'M'}`);
  const numbers = [released ? RELEASE : button, x + 1, y + 1].map((number) => number + OFFSET);
  return Buffer.from(`\x1b[M${String.fromCharCode(...numbers)}`, encoding === 'utf8' ? 'utf8' : 'latin1');
}

function invalid(message: string): PanewireError {
  return new PanewireError('INVALID_ARGUMENT', message);
}
