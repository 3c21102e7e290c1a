// The only file that touches xterm.js's internals, for whose sake its version is pinned. It reads SGR, the
// sequence that sets colours and styles. Its other handlers are not used: they act as xterm does, not as tmux does.

import { createRequire } from 'node:module';
import type { Csi } from './csi.ts';
import { type Pen, sgrCodesOf } from './pen.ts';
import { Tokenizer } from './tokenizer.ts';

type Xterm = typeof import('@xterm/headless');

type SgrReader = (csi: Csi, pen: Pen) => void;

interface Params {
  params: Int32Array;
  length: number;
  hasSubParams(index: number): boolean;
  getSubParams(index: number): readonly number[] | undefined;
}

interface InputHandler {
  _curAttrData: { fg: number; bg: number; extended: { ext: number } };
  charAttributes(params: Params): void;
}

/** xterm.js's own note, in `bg`, that `extended` holds something. It is no part of the style. */
const HAS_EXTENDED = 0x10000000;

/** Between them, these use every attribute, each kind of colour and a sub-parameter, as `sgrCodesOf` writes them. */
const SAMPLES = ['1;3;5;8;31;104', '2;4:3;7;9;53;38;5;200;48;2;1;2;3;58;5;9'];

let reader: SgrReader | undefined;

/** Changes a pen as an SGR sequence says. The first call loads xterm.js, which takes half as long as Node's own start. */
export function readSgr(csi: Csi, pen: Pen): void {
  reader ??= sgrReaderOf(createRequire(import.meta.url)('@xterm/headless'));
  reader(csi, pen);
}

/** Throws if this xterm.js is built otherwise, or packs a style otherwise, than the pinned one. */
export function sgrReaderOf(xterm: Xterm): SgrReader {
  try {
    const terminal = new xterm.Terminal({ cols: 2, rows: 1, logLevel: 'off' });
    const read = readerOf(
      (terminal as unknown as { _core: { _inputHandler: InputHandler } })._core._inputHandler,
    );
    for (const sample of SAMPLES) assertReads(read, sample);
    return read;
  } catch (cause) {
    throw new Error(
      'The internals of @xterm/headless have changed. Install the exact version that panewire depends on.',
      { cause },
    );
  }
}

function readerOf(handler: InputHandler): SgrReader {
  let current: Csi;
  const params: Params = {
    params: new Int32Array(0),
    length: 0,
    hasSubParams: (index) => current.subParams(index) !== undefined,
    getSubParams: (index) => current.subParams(index),
  };
  return (csi, pen) => {
    const attributes = handler._curAttrData;
    current = csi;
    params.params = csi.params;
    params.length = csi.length;
    attributes.fg = pen.fg;
    attributes.bg = pen.bg;
    attributes.extended.ext = pen.underline ?? 0;
    handler.charAttributes(params);
    pen.fg = attributes.fg;
    pen.bg = attributes.bg & ~HAS_EXTENDED;
    if (pen.underline !== undefined) pen.underline = attributes.extended.ext;
  };
}

function assertReads(read: SgrReader, codes: string): void {
  const pen = { fg: 0, bg: 0, underline: 0 };
  new Tokenizer({ csi: (csi) => read(csi, pen) }).write(Buffer.from(`\x1b[${codes}m`));
  const found = sgrCodesOf(pen).join(';');
  if (found !== codes) throw new Error(`SGR ${codes} was read as ${found}.`);
}
