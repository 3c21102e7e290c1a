import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { connected } from '../../support/connected.ts';
import { fixture } from '../../support/processes.ts';

/** Starts the imitation agent, without waiting for it. `messages` and `answers` give what it has taken. */
export async function startChat(...words) {
  const { server, tmux } = await connected();
  const command = [process.execPath, fixture('turns/chat.mjs'), ...words];
  const pane = await tmux.spawn(command, { cwd: server.dir, cols: 70, rows: 24 });
  const linesOf = (name) => {
    const path = join(server.dir, name);
    return existsSync(path) ? readFileSync(path, 'utf8').trimEnd().split('\n') : [];
  };
  return {
    server,
    pane,
    messages: () => linesOf('messages').map((line) => JSON.parse(line)),
    answers: () => linesOf('answers'),
  };
}
