/* Ways to learn how a run ended when its marker cannot tell. None is used on an ordinary run. */
import { setTimeout as delay } from 'node:timers/promises';
import { isBare, keysFor } from './command-line.ts';
import { type Stage, showsPrompt } from './prompt.ts';

const FIRST_PAUSE_MS = 20;
const LONGEST_PAUSE_MS = 1000;

/** A shell that has said it is leaving is awaited this long, in case whatever started it is no shell. */
const LEAVING_MS = 3000;

/** A prompt's start changes with the directory; its sign and the space after that do not. */
const PROMPT_SIGN_LENGTH = 2;

/**
 * After a gap, the end marker may be among what was skipped. Every prompt repeats the last run's status,
 * so once the prompt that the run was typed at is back, an empty line makes the shell say it again.
 */
export async function promptAgain(stage: Stage, prompt: string, beforeTyping: () => void): Promise<void> {
  const { pane, mirror, tracker, run } = stage;
  const isBack = async (): Promise<boolean> => {
    const prompting = showsPrompt(await tracker.inspect(), stage);
    const text = mirror.text();
    const same = text.beforeCursor.endsWith(prompt.slice(-PROMPT_SIGN_LENGTH)) && isBare(text, prompt);
    return prompting && same && !run.ended;
  };
  await poll(stage, async () => {
    if (!(await isBack())) return false;
    return pane.enqueue(async (writer) => {
      if (!(await isBack())) return false;
      beforeTyping();
      await writer.write(keysFor('', mirror));
      return true;
    });
  });
}

/**
 * Resolves to true once a prompt has come without the run's markers, as after `exec zsh`.
 * It must be there on two looks, so that a marker on its way has arrived.
 */
export function shellReplaced(stage: Stage): Promise<boolean> {
  let looks = 0;
  return poll(stage, async () => {
    looks = showsPrompt(await stage.tracker.inspect(), stage) ? looks + 1 : 0;
    return looks === 2;
  });
}

/** Resolves once a leaving shell has given way to the one that started it. The pane's exit ends the run sooner. */
export async function shellLeft(stage: Stage): Promise<void> {
  const deadline = performance.now() + LEAVING_MS;
  await poll(
    stage,
    async () => showsPrompt(await stage.tracker.inspect(), stage) || performance.now() > deadline,
  );
}

/** Resolves to true when `check` does, or to false when the run ends first. */
async function poll({ run }: Stage, check: () => Promise<boolean>): Promise<boolean> {
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    await delay(pause, undefined, { ref: false });
    if (run.ended) return false;
    if (await check()) return true;
  }
}
