// Bundles the path of an ordinary call into dist/cli/panewire.cjs. Node's ES module loader and twenty small
// files take longer than the call itself. Whatever only some commands need is still loaded from dist/.

import { readFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const fromRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const BUNDLED_THOUGH_LAZY = /\/(commands\/\w+|table)\.ts$/;

function leaveOut({ kind, path, resolveDir }) {
  if (kind !== 'dynamic-import' || BUNDLED_THOUGH_LAZY.test(path)) return undefined;
  if (!path.startsWith('.')) return { path, external: true };
  const fromBundle = relative(fromRoot('src/cli'), resolve(resolveDir, path));
  return { path: `./${fromBundle.replace(/\.ts$/, '.js')}`, external: true };
}

await build({
  entryPoints: [fromRoot('src/cli/main.ts')],
  outfile: fromRoot('dist/cli/panewire.cjs'),
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  minifyWhitespace: true,
  define: { 'import.meta.url': 'bundleUrl' },
  banner: { js: "'use strict'; const bundleUrl = require('node:url').pathToFileURL(__filename);" },
  footer: { js: `/* Includes commander.\n${readFileSync(fromRoot('node_modules/commander/LICENSE'))}*/` },
  plugins: [{ name: 'leave-out', setup: (bundler) => bundler.onResolve({ filter: /./ }, leaveOut) }],
  logLevel: 'warning',
});
