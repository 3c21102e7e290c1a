// Installs pinned programs for tests into the user's cache, one folder for each program and version.

import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';

const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'panewire', 'programs');

/** Calls `fill` with the folder of `spec`, unless that has been done, and gives the folder. */
function installOnce(spec, fill) {
  const folder = join(cache, spec.replaceAll('/', '+'));
  // Written last, so that an interrupted install is made again.
  const finished = join(folder, 'installed');
  if (existsSync(finished)) return folder;
  console.log(`Installing ${spec} into ${folder}`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  fill(folder);
  writeFileSync(finished, '');
  return folder;
}

function run(cwd, file, ...args) {
  const { status, error } = spawnSync(file, args, { cwd, stdio: 'inherit' });
  if (status !== 0) throw new Error(`${file} ${args.join(' ')}: ${error?.message ?? `status ${status}`}`);
}

/** Installs `name@version` from npm, and gives the folder that holds its commands. */
export function installPackage(spec) {
  const installed = installOnce(spec, (folder) => {
    writeFileSync(join(folder, 'package.json'), '{ "private": true }\n');
    run(folder, 'npm', 'install', '--prefix', folder, '--no-audit', '--no-fund', '--loglevel=error', spec);
  });
  return join(installed, 'node_modules', '.bin');
}

/** Gives a folder that holds Node of this major version: the running Node's, or else conda-forge's build. */
export function installNode(major) {
  if (process.versions.node.startsWith(`${major}.`)) return dirname(process.execPath);
  const installed = installOnce(`nodejs@${major}`, (folder) => {
    if (spawnSync('micromamba', ['--version']).error)
      throw new Error(
        `Node ${major} is needed. Run this with that version, or install micromamba to fetch it.`,
      );
    const from = ['--override-channels', '--channel', 'conda-forge'];
    const into = ['--prefix', join(folder, 'env')];
    run(folder, 'micromamba', 'create', '--yes', '--quiet', ...into, ...from, `nodejs=${major}`);
  });
  return join(installed, 'env', 'bin');
}
