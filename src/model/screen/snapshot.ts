import { PanewireError } from '../../common/errors.ts';
import { styleOf } from '../vt/pen.ts';
import { findIn } from './find.ts';
import { type FrozenState, freeze, rowToAnsi, serialize } from './serialize.ts';
import { svgOf } from './svg.ts';
import type { TerminalState } from './terminal/state.ts';
import type { Cell, Position, Screen, ScreenText } from './types.ts';

/** A screen at one moment. Only rows that have changed are copied, so taking a snapshot costs a few microseconds. */
export class Snapshot implements Screen {
  readonly cols: number;
  readonly rows: number;
  readonly lines: readonly string[];
  readonly text: string;
  readonly cursor: Screen['cursor'];
  readonly alternate: boolean;
  readonly #state: FrozenState;
  readonly #unfinished: string;

  constructor(state: TerminalState, { rows, cursor }: ScreenText, unfinished: string) {
    this.cols = state.grid.cols;
    this.rows = rows.length;
    this.lines = rows.slice(0, rows.findLastIndex((row) => row !== '') + 1);
    this.text = this.lines.join('\n');
    this.cursor = { ...cursor };
    this.alternate = state.main !== undefined;
    this.#state = freeze(state);
    this.#unfinished = unfinished;
  }

  cell(x: number, y: number): Cell | undefined {
    const row = this.#state.rows[y];
    if (!row || !Number.isInteger(x) || x < 0 || x >= this.cols) return undefined;
    return { char: row.charAt(x), width: row.widthAt(x), ...styleOf(row.penAt(x)) };
  }

  find(pattern: string | RegExp): Position | undefined {
    if (typeof pattern === 'string' || pattern instanceof RegExp) return findIn(this.#state.rows, pattern);
    throw new PanewireError(
      'INVALID_ARGUMENT',
      `The pattern must be a string or a RegExp, not ${typeof pattern}.`,
    );
  }

  toSvg(): string {
    return svgOf(this, this.#state.modes.cursorVisible);
  }

  toAnsi(): string {
    return this.#state.rows.map(rowToAnsi).join('\n').replace(/\n+$/, '');
  }

  serialize(): string {
    return serialize(this.#state) + this.#unfinished;
  }
}
