// Checks every shell script in the repository: with shellcheck where it knows the shell, and else for syntax.

import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const shellcheck = (shell) => (files) => [['shellcheck', `--shell=${shell}`, ...files]];
const oneByOne =
  (...command) =>
  (files) =>
    files.map((file) => [...command, file]);

/** For each shell, the commands that check its scripts. */
const CHECKS = {
  sh: shellcheck('sh'),
  dash: shellcheck('dash'),
  bash: shellcheck('bash'),
  ksh: shellcheck('ksh'),
  zsh: oneByOne('zsh', '-f', '-n'),
  fish: oneByOne('fish', '--no-config', '--no-execute'),
};

/** The `#!` line names the shell, or else the file's ending does. */
function shellOf(file) {
  const ending = extname(file).slice(1);
  if (ending !== '' && !(ending in CHECKS)) return undefined;
  return /^#!.*[/ ](\w+)\n/.exec(readFileSync(file, 'utf8'))?.[1] ?? ending;
}

function passes([program, ...args]) {
  const { status, error } = spawnSync(program, args, { stdio: 'inherit' });
  if (error) console.error(`Could not run ${program}. Install it with: node scripts/setup.mjs lint`);
  return status === 0;
}

// What earlier releases stored is frozen.
const listing = ['ls-files', '-z', '--cached', '--others', '--exclude-standard', ':!fixtures/stored'];
const files = execFileSync('git', listing, { encoding: 'utf8' }).split('\0').filter(existsSync);

let checked = 0;
for (const [shell, commandsFor] of Object.entries(CHECKS)) {
  const scripts = files.filter((file) => shellOf(file) === shell);
  if (scripts.length === 0) continue;
  checked += scripts.length;
  if (commandsFor(scripts).map(passes).includes(false)) process.exitCode = 1;
}
console.log(`Checked ${checked} shell scripts.`);
