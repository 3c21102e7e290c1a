// Builds dist/: the shell scripts, the type declarations, the dashboard's page and the bundles of code. It does nothing if
// no input has changed since, because npm also runs it before each `npx panewire` in a checkout.

import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const within = (folder) => [
  folder,
  ...readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
];
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const inputs = [...within('src'), ...within('scripts'), 'package.json', 'package-lock.json', 'tsconfig.json'];
const SHELL_SCRIPT = /\.(sh|bash|zsh|ksh|fish|pl|awk)$/;
const LAST_OUTPUT = 'dist/LICENSES.txt';

if (inputs.some((path) => changedAt(path) >= changedAt(LAST_OUTPUT))) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  rmSync('dist', { recursive: true, force: true });
  for (const script of within('src').filter((path) => SHELL_SCRIPT.test(path))) {
    const copy = join('dist', relative('src', script));
    mkdirSync(dirname(copy), { recursive: true });
    copyFileSync(script, copy);
  }
  for (const step of [[tsc, '--emitDeclarationOnly'], ['scripts/build-page.mjs'], ['scripts/bundle.mjs']]) {
    execFileSync(process.execPath, step, { stdio: 'inherit' });
  }
}
