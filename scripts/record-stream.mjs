// Records one scripted control-mode conversation into fixtures/streams/VERSION.bin, on a private socket.
// usage: PANEWIRE_TMUX=/path/to/tmux node scripts/record-stream.mjs

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const tmux = process.env.PANEWIRE_TMUX ?? 'tmux';
const version = execFileSync(tmux, ['-V'], { encoding: 'utf8' }).trim().split(' ')[1];
const folder = mkdtempSync(join(tmpdir(), 'panewire-'));
const flags = ['-u', '-S', join(folder, 'socket'), '-f', '/dev/null'];

/** Each line to send, and what to wait for before the next. */
const SCRIPT = [
  ['refresh-client -f new-layouts ; set -g automatic-rename off ; display -p ready', 'ready'],
  [String.raw`send-keys -l 'é日本\ %end 1 1 1' ; send-keys Enter`, '1 1 1\\015\\012'],
  ['capture-pane -p -E 0 ; no-such-command', '%error'],
  ['capture-pane -p -E 0 ; split-window -h cat', '%layout-change'],
  ['new-window -n second cat ; rename-window "two words"', 'two words'],
  ['new-session -d -s other cat ; rename-session -t other renamed', 'renamed'],
  ['copy-mode -t %0 ; copy-mode -q -t %0 ; set-buffer -b clip text', '%pane-mode-changed'],
  ['refresh-client -B "size:%0:#{pane_width} : wide"', '%subscription-changed'],
  ['refresh-client -B size ; refresh-client -f pause-after=5 ; send-keys -t %1 late', 'late'],
  ['kill-window -t @1 ; kill-session -t renamed', 'window-close'],
  ['kill-server', '%exit'],
];

const client = spawn(tmux, [...flags, '-C', 'new-session', '-s', 'main', 'stty -echo; cat']);
const closed = once(client, 'close');
let stream = Buffer.alloc(0);
client.stdout.on('data', (chunk) => {
  stream = Buffer.concat([stream, chunk]);
});

async function sees(text, from) {
  while (!stream.includes(text, from)) await once(client.stdout, 'data');
}

await sees('%session-changed', 0);
for (const [line, expected] of SCRIPT) {
  const from = stream.length;
  client.stdin.write(`${line}\n`);
  await sees(expected, from);
}
await closed;
writeFileSync(new URL(`../fixtures/streams/${version}.bin`, import.meta.url), stream);
rmSync(folder, { recursive: true });
