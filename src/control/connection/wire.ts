import type { Readable, Writable } from 'node:stream';
import { PanewireError } from '../../common/errors.ts';
import { ignore } from '../../common/timing.ts';
import { commandLine } from '../protocol/command-line.ts';

/** A caller's own streams to a running `tmux -C` or `tmux -CC`. */
export interface Transport {
  /** tmux's input. */
  readonly input: Writable;
  /** tmux's output. */
  readonly output: Readable;
}

/** The byte streams of one control client, and how to end it. */
export interface Wire extends Transport {
  /** Resolves once the client is gone, with what it or ssh wrote on standard error. */
  readonly ended: Promise<string>;
  /** Whether `%exit` is the only sign of the end: a caller's streams may outlive tmux. */
  readonly endsAtExit: boolean;
  /** Gives tmux's name for the client. Without a target, `detach-client` could pick a person's. */
  identify(clientName: string): void;
  /** `exited`: tmux has sent `%exit`, so whatever reads the input now takes no commands. */
  close(state: { exited: boolean }): Promise<void>;
}

export function transportWire(transport: Transport): Wire {
  const { input, output } = oriented(transport);
  const ended = new Promise<string>((resolve) => {
    for (const stream of [input, output]) stream.on('error', (error: Error) => resolve(error.message));
    for (const event of ['end', 'close']) output.once(event, () => resolve(''));
  });
  // An empty line detaches too, but can crash tmux, so it is only for a client whose name we never learnt.
  let detachCommand = '';
  return {
    input,
    output,
    ended,
    endsAtExit: true,
    identify(clientName) {
      detachCommand = commandLine([['detach-client', '-t', clientName]]);
    },
    async close({ exited }) {
      // The streams are the caller's to end.
      if (input.writable) input.write(`${exited ? '' : detachCommand}\n`, ignore);
    },
  };
}

/** Callers take `input` to mean tmux's input or their own, so streams that are the other way round are swapped. */
function oriented({ input, output }: Transport): Transport {
  if (input?.writable && output?.readable) return { input, output };
  const swapped = { input: output, output: input } as unknown as Transport;
  if (swapped.input?.writable && swapped.output?.readable) return swapped;
  throw new PanewireError(
    'INVALID_ARGUMENT',
    'transport needs an open writable input and a readable output.',
  );
}
