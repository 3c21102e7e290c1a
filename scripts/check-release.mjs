// Checks both promises against each release, which it takes from git history:
// what the release stored opens in this build, and the release's own examples and scripts run against this build.

import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const RELEASES = { '0.1.0': '5c03682' };

/** The release's tests that use only what it promised: its examples, its command and its MCP server. */
const PROGRAMS = [
  'examples',
  'test/cli/control',
  'test/cli/programs',
  'test/cli/run',
  'test/cli/usage',
  'test/mcp',
];

/** One of those tests names the files of its own build, which were never promised. */
const NOT_ABOUT_FILES = '^(?!.*loads nothing beside its bundle)';

const root = fileURLToPath(new URL('..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'panewire-release-'));

function run(cwd, file, ...args) {
  console.log(`$ ${[file, ...args].join(' ')}`);
  execFileSync(file, args, { cwd, stdio: ['ignore', 'inherit', 'inherit'] });
}

function unpackAndBuild(commit, folder) {
  mkdirSync(folder);
  run(root, 'git', 'archive', '--output', `${folder}.tar`, commit);
  run(folder, 'tar', '-xf', `${folder}.tar`);
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
  run(folder, process.execPath, 'scripts/build.mjs');
}

/** Leaves the release's tests and examples, and puts this build behind everything that they start or import. */
function swapInThisBuild(folder) {
  for (const name of ['dist', 'skill', 'package.json']) {
    rmSync(join(folder, name), { recursive: true });
    cpSync(join(root, name), join(folder, name), { recursive: true });
  }
  writeFileSync(join(folder, 'src/index.ts'), "export * from '../dist/index.js';\n");
}

try {
  for (const [version, commit] of Object.entries(RELEASES)) {
    const folder = join(scratch, version);
    unpackAndBuild(commit, folder);
    run(root, process.execPath, 'fixtures/clients/upgrade.mjs', folder, root);
    swapInThisBuild(folder);
    run(folder, 'npx', 'vitest', 'run', '--testNamePattern', NOT_ABOUT_FILES, ...PROGRAMS);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
