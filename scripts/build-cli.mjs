// Builds dist/cli/panewire.cjs, the command. Node's ES module loader, twenty small files and compiling them
// take longer than a call itself, so the path of an ordinary call is one bundle with V8's bytecode beside it.
// Whatever only some commands need is still loaded from dist/.

import { readFileSync, writeFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { build } from 'esbuild';

const fromRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const BUNDLED_THOUGH_LAZY = /\/(commands\/\w+|table)\.ts$/;

/** Bytecode is good only for the Node that made it; any other compiles the bundle as usual. */
const engine = () => [process.version, process.platform, process.arch].join('-');

const LAUNCHER = `#!/usr/bin/env node
const { readFileSync } = require('node:fs');
const { Script } = require('node:vm');
const { pathToFileURL } = require('node:url');

const filename = __dirname + '/call.bundle.js';
const cachedData = (${engine})() === '${engine()}' ? readFileSync(__dirname + '/call.bytecode') : undefined;
const main = new Script(readFileSync(filename, 'utf8'), { filename, cachedData }).runInThisContext();
main(require, pathToFileURL(filename), (path) => import(path));
`;

function leaveOut({ kind, path, resolveDir }) {
  if (kind !== 'dynamic-import' || BUNDLED_THOUGH_LAZY.test(path)) return undefined;
  if (!path.startsWith('.')) return { path, external: true };
  const fromBundle = relative(fromRoot('src/cli'), resolve(resolveDir, path));
  return { path: `./${fromBundle.replace(/\.ts$/, '.js')}`, external: true };
}

/** With every function compiled, and not only those that run at once. */
function bytecodeOf(source) {
  setFlagsFromString('--no-lazy');
  const script = new Script(source);
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

const { outputFiles } = await build({
  entryPoints: [fromRoot('src/cli/main.ts')],
  write: false,
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  minifyWhitespace: true,
  define: { 'import.meta.url': 'bundleUrl' },
  plugins: [{ name: 'leave-out', setup: (bundler) => bundler.onResolve({ filter: /./ }, leaveOut) }],
  logLevel: 'warning',
});

// A script cannot import, so the launcher does that for it.
const code = outputFiles[0].text.replace(/^#!.*/, '').replace(/\bimport\("/g, 'importLazily("');
const notice = `/* Includes commander.\n${readFileSync(fromRoot('node_modules/commander/LICENSE'))}*/`;
const bundle = `(function (require, bundleUrl, importLazily) { 'use strict';${code}})\n${notice}\n`;
writeFileSync(fromRoot('dist/cli/call.bundle.js'), bundle);
writeFileSync(fromRoot('dist/cli/call.bytecode'), bytecodeOf(bundle));
writeFileSync(fromRoot('dist/cli/panewire.cjs'), LAUNCHER, { mode: 0o755 });
