// What `npm start` runs, on a private tmux server: hear by event what three panes are doing, answer a menu, and
// read a REPL's reply.

import { connect, type Pane } from 'panewire';
import { startDemoPanes } from './demo-panes.ts';

await using tmux = await connect({ private: true });
console.log(`Connected to a private tmux ${tmux.version}.\n`);

const panes = await startDemoPanes(tmux);
const started = Date.now();

function report(pane: Pane, news: string): void {
  const seconds = ((Date.now() - started) / 1000).toFixed(2);
  console.log(`${seconds.padStart(6)} s  ${pane.window.name.padEnd(9)} ${news}`);
}

for (const pane of Object.values(panes)) {
  const show = (): void => {
    const { state, evidence, prompt = '' } = pane.activity;
    report(pane, `${state.padEnd(8)} by ${evidence.padEnd(8)} ${prompt}`.trimEnd());
  };
  show();
  pane.on('activity', show);
}

await panes.question.waitForIdle();
report(panes.question, '(answering "y")');
await panes.question.submit('y');

await Promise.all(Object.values(panes).map((pane) => pane.waitForIdle()));
console.log(`\nEvery pane is idle. The question's screen:\n\n${(await panes.question.screen()).text}`);

const MENU =
  'PS3="Region? "; select region in Europe America Asia; do echo "Deploying to $region."; break; done';
const menu = await tmux.spawn(['bash', '-c', MENU]);
const { prompt, choices = [] } = await menu.waitForIdle();
console.log(`\nA menu asks "${prompt}" and offers ${choices.map(({ label }) => label).join(', ')}.`);
console.log(`choose('Asia') gives: ${(await menu.choose('Asia')).reply}`);

const repl = await tmux.spawn([process.execPath], { env: { NODE_REPL_HISTORY: '' } });
console.log(`\nNode's REPL is asked for 6 * 7, and replies: ${(await repl.ask('6 * 7')).reply}`);
