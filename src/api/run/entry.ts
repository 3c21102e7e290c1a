import { randomUUID } from 'node:crypto';
import { PanewireError } from '../../control/errors.ts';
import type { InputWriter } from '../input/queue.ts';
import { keysFor } from './command-line.ts';
import { nextOutput, type Stage } from './prompt.ts';
import { Wrapper } from './wrapper.ts';

/** A longer wrapper is read silently instead, so that it neither pushes the screen away nor overflows a line. */
const MOST_TYPED_ROWS = 4;
const MOST_TYPED_CHARACTERS = 1000;

/** A shell that has not started a typed line after this long never will. */
const START_MS = 15_000;
const LOOK_MS = 500;

/** The random end of a UUID. */
const NONCE_LENGTH = 12;

/** Types a command at a bare prompt, and resolves once it has started. */
export async function enter(
  stage: Stage,
  command: string | readonly string[],
  writer: InputWriter,
): Promise<void> {
  const { pane, mirror, shell, run } = stage;
  const { cols, rows } = pane.state;
  const nonce = randomUUID().slice(-NONCE_LENGTH);
  const place = { x: mirror.text().cursor.x, cols };
  const wrapper = new Wrapper(command, nonce, place);
  const longest = Math.min(Math.min(MOST_TYPED_ROWS, rows - 2) * cols, MOST_TYPED_CHARACTERS);
  const direct = shell.atPrompt ? wrapper.direct(shell.syntax, longest) : undefined;

  shell.expect(nonce);
  await writer.write(keysFor(direct ?? wrapper.loader, mirror));
  if (!direct) {
    // Even a run that was given up must answer the loader, or the shell would read on with its echo off.
    await answer(stage, () => shell.loading);
    await writer.write((run.ended ? new Wrapper('', nonce, place) : wrapper).script(shell.syntax));
  }
  shell.entered = true;
  shell.touched = false;
  await answer(stage, () => shell.started || run.ended);
}

async function answer(stage: Stage, hasCome: () => boolean): Promise<void> {
  const { pane } = stage;
  for (let waitedMs = 0; !hasCome(); ) {
    if (pane.gone) throw pane.gone;
    if (waitedMs >= START_MS) {
      const needs = 'It needs bash, zsh, fish 3.4 or later, or dash, at a prompt.';
      throw new PanewireError('PANE_BUSY', `Pane ${pane.id} did not start the line that was typed. ${needs}`);
    }
    const before = performance.now();
    await nextOutput(stage, LOOK_MS);
    // Time for which this process was stopped is not the shell's fault.
    waitedMs += Math.min(performance.now() - before, LOOK_MS);
  }
}
