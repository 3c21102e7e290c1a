// Runs the README's example against the built package on each runtime, which it installs into the
// user's cache. Each must print what the example's comments say, and nothing on standard error.
// usage: node scripts/check-runtimes.mjs [node@MAJOR|bun@VERSION|deno@VERSION]...

import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installNode, installPackage } from './install.mjs';

const RUNTIMES = ['node@20', 'node@22', 'node@24', 'bun@1.4.4', 'deno@2.9.6'];
const ARGUMENTS = { deno: ['run', '--allow-all'] };
/** Only turns a hang into a failure. */
const TIMEOUT_MS = 120_000;

const root = fileURLToPath(new URL('..', import.meta.url));
const [, example] = /^```js\n(.*?)^```/ms.exec(readFileSync(join(root, 'README.md'), 'utf8'));
const expected = [...example.matchAll(/console\.log\(.*\); \/\/ (.*)/g)]
  .map(([, line]) => `${line}\n`)
  .join('');

const project = mkdtempSync(join(tmpdir(), 'panewire-runtimes-'));
process.on('exit', () => rmSync(project, { recursive: true, force: true, maxRetries: 10 }));
mkdirSync(join(project, 'node_modules'));
symlinkSync(root, join(project, 'node_modules/panewire'));
writeFileSync(join(project, 'package.json'), '{ "private": true, "dependencies": { "panewire": "*" } }\n');
writeFileSync(join(project, 'example.mjs'), example);

const { PATH, PANEWIRE_TMUX } = process.env;
const noCallsHome = { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
const env = {
  PATH,
  PANEWIRE_TMUX,
  HOME: project,
  LANG: 'C.UTF-8',
  SHELL: '/bin/bash',
  // A shell that wrote its history as it ended would race with the folder's removal.
  HISTFILE: '/dev/null',
  NO_COLOR: '1',
  ...noCallsHome,
};

for (const spec of process.argv.length > 2 ? process.argv.slice(2) : RUNTIMES) {
  const [name, version] = spec.split('@');
  const folder = name === 'node' ? installNode(version) : installPackage(spec);
  const args = [...(ARGUMENTS[name] ?? []), 'example.mjs'];
  const options = { cwd: project, env, encoding: 'utf8', timeout: TIMEOUT_MS };
  const { status, stdout, stderr, error } = spawnSync(join(folder, name), args, options);
  const passed = status === 0 && stdout === expected && stderr === '';
  console.log(`${spec}: ${passed ? 'ok' : `FAILED, with ${error?.message ?? `status ${status}`}`}`);
  if (passed) continue;
  console.log(`Expected:\n${expected}Standard output:\n${stdout}Standard error:\n${stderr}`);
  process.exitCode = 1;
}
