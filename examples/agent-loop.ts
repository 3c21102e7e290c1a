// An agent's loop: start a program, and each time it stops, either answer it or see that it is done.

import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect } from 'panewire';

/** Where a real agent would ask its model. */
function decide(question: string): string {
  if (question.startsWith('package name')) return 'my-app';
  if (question.startsWith('description')) return 'Made by an agent';
  return '';
}

const cwd = await mkdtemp(join(tmpdir(), 'agent-'));
await using tmux = await connect({ private: true });
const pane = await tmux.spawn(['sh', '-i'], { cwd });

await pane.submit('npm init');
for (;;) {
  const { state, prompt = '' } = await pane.waitForIdle();
  if (state !== 'waiting') break;
  const answer = decide(prompt);
  console.log(`${prompt} → ${answer || '(the default)'}`);
  await pane.submit(answer);
}

console.log(await readFile(join(cwd, 'package.json'), 'utf8'));
await rm(cwd, { recursive: true });
