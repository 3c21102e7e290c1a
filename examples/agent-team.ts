// Hands tasks to several coding agents, and deals with whichever needs attention first.
// usage: agent-team.ts --agent claude --agent codex 'Fix the failing test' 'Update the changelog' ...

import { createInterface } from 'node:readline';
import { parseArgs } from 'node:util';
import { type Activity, connect, type Pane } from 'panewire';

const { values, positionals: tasks } = parseArgs({
  options: { agent: { type: 'string', multiple: true, default: ['claude'] } },
  allowPositionals: true,
});
const person = createInterface({ input: process.stdin });
const answers = person[Symbol.asyncIterator]();

/** Shows an agent's dialog to the person at this terminal, and gives the label that they pick. */
async function decide(name: string, { prompt, detail, choices = [] }: Activity): Promise<string> {
  console.log(`${name} asks: ${[detail, prompt].filter(Boolean).join('\n')}`);
  for (const [index, { label }] of choices.entries()) console.log(`  ${index + 1}. ${label}`);
  for (;;) {
    console.log(choices.length > 0 ? 'Which number?' : 'Your answer?');
    const { value, done } = await answers.next();
    if (done) throw new Error(`Nobody answered ${name}.`);
    const answer = choices.length > 0 ? choices[Number(value) - 1]?.label : value;
    if (answer !== undefined) return answer;
  }
}

/** Where an agent has stopped: at a dialog, or ready for a task, perhaps with a reply to the last one. */
type Stop = Activity & { reply?: string };

await using tmux = await connect({ private: true, timeout: 0 });
const working = new Map<Pane, Promise<{ pane: Pane; stop: Stop }>>();

function expectStop(pane: Pane, next: Promise<Stop>): void {
  working.set(
    pane,
    next.then((stop) => ({ pane, stop })),
  );
}

for (const [index, command] of values.agent.entries()) {
  const pane = await tmux.spawn(command, { name: `agent ${index + 1}` });
  expectStop(pane, pane.waitForIdle());
}

while (working.size > 0) {
  const { pane, stop } = await Promise.race(working.values());
  const { name } = pane.window;
  working.delete(pane);
  if (stop.reply) console.log(`${name} says: ${stop.reply}`);

  if (stop.state === 'waiting') {
    const answer = await decide(name, stop);
    expectStop(pane, stop.choices ? pane.choose(answer) : pane.submit(answer).then(() => pane.waitForIdle()));
  } else if (stop.state === 'idle') {
    const task = tasks.shift();
    if (task) expectStop(pane, pane.ask(task));
  } else {
    console.log(`${name} has exited.`);
  }
}
person.close();
