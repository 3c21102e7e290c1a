// Builds dist/: the library and the command with tsc, then the dashboard's page.

import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [tsc], { stdio: 'inherit' });
execFileSync(process.execPath, ['scripts/build-page.mjs'], { stdio: 'inherit' });
chmodSync('dist/cli/main.js', 0o755);
