// Builds dist/: the library with tsc, then the command's bundle and the dashboard's page.

import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [tsc], { stdio: 'inherit' });
for (const script of ['scripts/build-cli.mjs', 'scripts/build-page.mjs']) {
  execFileSync(process.execPath, [script], { stdio: 'inherit' });
}
