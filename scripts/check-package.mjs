// Checks what users get: the tarball's metadata and types, then an install from it and one from a git URL,
// each in an empty folder, where the library, the command, the MCP server and the dashboard must all run.
// The git URL gives the last commit.

import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const MCP_CLIENT = '@modelcontextprotocol/sdk@1';
const scratch = mkdtempSync(join(tmpdir(), 'panewire-package-'));

function run(cwd, file, ...args) {
  console.log(`$ ${[file, ...args].join(' ')}`);
  execFileSync(file, args, { cwd, stdio: ['ignore', 'inherit', 'inherit'] });
}

try {
  run(root, 'npm', 'pack', '--loglevel=warn', '--pack-destination', scratch);
  const tarball = join(scratch, readdirSync(scratch)[0]);
  run(root, 'npx', 'publint', '--strict', tarball);
  run(root, 'npx', 'attw', '--profile', 'esm-only', tarball);

  for (const [name, source] of Object.entries({ tarball, git: `git+${pathToFileURL(root)}` })) {
    const folder = join(scratch, `from ${name}`);
    mkdirSync(folder);
    writeFileSync(join(folder, 'package.json'), '{ "private": true }\n');
    run(folder, 'npm', 'install', '--loglevel=warn', source, MCP_CLIENT);
    copyFileSync(join(root, 'fixtures/clients/installed.mjs'), join(folder, 'installed.mjs'));
    run(folder, process.execPath, 'installed.mjs');
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
