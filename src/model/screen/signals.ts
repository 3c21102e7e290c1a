import { Tokenizer, type TokenSink } from '../vt/tokenizer.ts';
import type { TerminalSignal } from './types.ts';

const BEL = 0x07;
/** Opens tmux's passthrough envelope, in which a program wraps sequences that are meant for the outer terminal. */
const ENVELOPE = 'tmux;';

export type SignalSink = Required<Pick<TokenSink, 'control' | 'osc' | 'dcs'>>;

/** Picks the bells and the numbered OSCs out of a program's tokens, also from inside an envelope. */
export function signalSink(onSignal: (signal: TerminalSignal) => void): SignalSink {
  const control = (byte: number): void => {
    if (byte === BEL) onSignal({ type: 'bell' });
  };
  const osc = (text: string): void => {
    const match = /^(\d{1,9})(?:;|$)/.exec(text);
    if (match) onSignal({ type: 'osc', code: Number(match[1]), payload: text.slice(match[0].length) });
  };
  const dcs = (body: Buffer): void => {
    if (body.toString('latin1', 0, ENVELOPE.length) === ENVELOPE)
      new Tokenizer({ control, osc }).write(body.subarray(ENVELOPE.length));
  };
  return { control, osc, dcs };
}
