/** Keeps a script well below the 128 kB that Linux allows one argument. */
const MAX_BATCH = 500;

interface Request<Key, Answer> {
  readonly key: Key;
  readonly resolve: (answer: Answer | undefined) => void;
}

/**
 * Lets many panes share one script: requests made together, or while a batch is running, go in the next batch.
 * `answerAll` answers in order. If it fails, every answer is `undefined`.
 */
export function batched<Key, Answer>(
  answerAll: (keys: readonly Key[]) => Promise<readonly (Answer | undefined)[]>,
): (key: Key) => Promise<Answer | undefined> {
  const queue: Request<Key, Answer>[] = [];
  let draining = false;

  async function drain(): Promise<void> {
    while (queue.length > 0) {
      const batch = queue.splice(0, MAX_BATCH);
      const answers = await answerAll(batch.map(({ key }) => key)).catch(() => []);
      for (const [index, { resolve }] of batch.entries()) resolve(answers[index]);
    }
    draining = false;
  }

  return (key) =>
    new Promise((resolve) => {
      queue.push({ key, resolve });
      if (!draining) setImmediate(drain);
      draining = true;
    });
}
