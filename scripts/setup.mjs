// Installs whatever an npm script needs and does not find. It runs before any dependency is there.
// usage: node scripts/setup.mjs start|test|lint|profile|corpus

import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, readFileSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

/**
 * Each program or file that is needed, with its package's name where that differs. `null` says that a package manager
 * has no such package, and that the tests which need the program manage without it.
 */
const FOR_START = process.env.PANEWIRE_TMUX ? {} : { tmux: {} };
const FOR_TEST = JSON.parse(readFileSync(join(root, 'scripts/test-programs.json'), 'utf8'));

const FOR_LINT = { shellcheck: { dnf: 'ShellCheck' }, zsh: {}, fish: {} };
const FOR_CORPUS = JSON.parse(readFileSync(join(root, 'fixtures/corpus/programs.json'), 'utf8'));
const NEEDS = {
  start: FOR_START,
  test: { ...FOR_START, ...FOR_TEST },
  lint: FOR_LINT,
  profile: { ...FOR_START, ...FOR_TEST, busybox: {}, lsof: {} },
  corpus: { ...FOR_START, ...FOR_TEST, ...FOR_CORPUS },
};

const MANAGERS = {
  'apt-get': (packages) => [
    ['apt-get', 'update'],
    [
      'env',
      'DEBIAN_FRONTEND=noninteractive',
      'apt-get',
      'install',
      '-y',
      '--no-install-recommends',
      ...packages,
    ],
  ],
  dnf: (packages) => [['dnf', 'install', '-y', ...packages]],
  pacman: (packages) => [['pacman', '-S', '--needed', '--noconfirm', ...packages]],
  apk: (packages) => [['apk', 'add', ...packages]],
  brew: (packages) => [['brew', 'install', ...packages]],
};

function isInstalled(program) {
  if (isAbsolute(program)) return existsSync(program);
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  return folders.some((folder) => {
    try {
      accessSync(join(folder, program), constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

function succeeds([file, ...args], stdio = 'inherit') {
  return spawnSync(file, args, { cwd: root, stdio }).status === 0;
}

function fail(message) {
  console.error(message);
  process.exit(1);
}

function installSystemPackages(needed) {
  const manager = Object.keys(MANAGERS).find(isInstalled);
  const absent = Object.keys(needed).filter((program) => !isInstalled(program));
  const missing = absent.filter((program) => needed[program][manager] !== null);
  for (const program of absent.filter((each) => !missing.includes(each)))
    console.log(`${manager} has no ${program}. Its tests use another that is installed, or are skipped.`);
  if (missing.length === 0) return;
  if (!manager) fail(`No known package manager is here. Install these, then try again: ${missing.join(' ')}`);

  const packages = [...new Set(missing.map((program) => needed[program][manager] ?? program))];
  const sudo = manager === 'brew' || process.getuid() === 0 ? [] : ['sudo'];
  const commands = MANAGERS[manager](packages).map((command) => [...sudo, ...command]);
  const line = commands.map((command) => command.join(' ')).join(' && ');
  const advice = `Missing: ${missing.join(', ')}. Run this, then try again:\n\n  ${line}\n`;

  const mayAsk = isInstalled('sudo') && process.stdin.isTTY;
  if (sudo.length > 0 && !mayAsk && !succeeds(['sudo', '-n', 'true'], 'ignore')) fail(advice);
  console.log(`Installing system packages (${packages.join(', ')}) with:\n  ${line}`);
  // One unreachable source fails the update, though the install may still work.
  const results = commands.map((command) => succeeds(command));
  if (!results.at(-1)) fail(advice);
}

function installNpmPackages() {
  const { dependencies, devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const names = Object.keys({ ...dependencies, ...devDependencies });
  if (names.every((name) => existsSync(join(root, 'node_modules', name)))) return;
  console.log('Installing npm packages with:\n  npm ci');
  if (!succeeds(['npm', 'ci', '--include=dev'])) fail('Run "npm ci", then try again.');
}

installSystemPackages(NEEDS[process.argv[2]] ?? FOR_START);
installNpmPackages();
