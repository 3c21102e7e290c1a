// Builds dist/: the library with tsc, then the command's bundle and the dashboard's page. It does nothing if
// no input has changed since, because npm also runs it before each `npx panewire` in a checkout.

import { execFileSync } from 'node:child_process';
import { readdirSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const within = (folder) => [
  folder,
  ...readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
];
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const inputs = [...within('src'), ...within('scripts'), 'package.json', 'package-lock.json', 'tsconfig.json'];
const LAST_OUTPUT = 'dist/cli/panewire.cjs';

if (inputs.some((path) => changedAt(path) >= changedAt(LAST_OUTPUT))) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  rmSync('dist', { recursive: true, force: true });
  for (const script of [tsc, 'scripts/build-page.mjs', 'scripts/build-cli.mjs']) {
    execFileSync(process.execPath, [script], { stdio: 'inherit' });
  }
}
