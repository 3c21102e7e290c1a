// Scores activity on real programs in known states. It installs them, and then runs score.ts where there is no
// network but loopback, since dev servers and package tools may contact other hosts. It needs Debian and root.

import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installPackage } from '../../scripts/install.mjs';
import { isolationProblem, runIsolated } from '../../scripts/isolate.mjs';

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));

const problem = isolationProblem();
if (problem) {
  console.error(`The corpus needs a network namespace of its own, and ${problem}.`);
  process.exit(1);
}

const packages = JSON.parse(readFileSync('fixtures/corpus/packages.json', 'utf8'));
const bins = [...packages.map(installPackage), join(process.cwd(), 'node_modules/.bin')];
const built = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'panewire', 'corpus');
const scratch = mkdtempSync(join(tmpdir(), 'pw-corpus-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true, maxRetries: 10 }));

const steps = 'fixtures/corpus/prepare.sh "$CLASSPATH" "$HOME" >/dev/null && exec "$@"';
const score = [process.execPath, '--import', 'tsx', 'bench/corpus/score.ts', ...process.argv.slice(2)];
process.exitCode = await runIsolated(['sh', '-c', steps, 'sh', ...score], {
  PATH: [built, ...bins, dirname(process.execPath), '/usr/bin', '/usr/sbin', process.env.PATH].join(':'),
  NODE_PATH: bins.map(dirname).join(':'),
  CLASSPATH: built,
  RUSTUP_HOME: process.env.RUSTUP_HOME ?? join(homedir(), '.rustup'),
  LANG: 'C.UTF-8',
  HOME: scratch,
  TMPDIR: scratch,
  PANEWIRE_TMUX: process.env.PANEWIRE_TMUX,
});
