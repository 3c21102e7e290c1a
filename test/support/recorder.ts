import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fixture } from './processes.ts';
import { tempDir } from './server.ts';

/** A pane that records its input. `finish` gives all the bytes that it got. */
export async function startRecorder(tmux, { preamble = '', start = (command) => tmux.spawn(command) } = {}) {
  const file = join(tempDir(), 'got');
  const pane = await start([process.execPath, fixture('programs/recorder.mjs'), file, preamble]);
  await pane.waitForText('RECORDING');
  const finish = async () => {
    await pane.type('END-OF-INPUT');
    await pane.waitForText('RECORDED');
    return readFileSync(file);
  };
  return { pane, finish };
}
