// Bundles the dashboard's page, with all that it needs, into dist/dashboard/page.

import { readFile, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const BUNDLED_PACKAGES = ['@xterm/xterm', 'preact'];
const fromRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

await build({
  entryPoints: [fromRoot('src/dashboard/page/main.tsx'), fromRoot('src/dashboard/page/index.html')],
  outdir: fromRoot('dist/dashboard/page'),
  tsconfig: fromRoot('src/dashboard/page/tsconfig.json'),
  loader: { '.html': 'copy' },
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  logLevel: 'warning',
});

// Their licences ask that the notice travel with every copy.
const notices = BUNDLED_PACKAGES.map(
  async (name) => `${name}\n\n${await readFile(fromRoot(`node_modules/${name}/LICENSE`), 'utf8')}`,
);
await writeFile(fromRoot('dist/dashboard/page/LICENSES.txt'), (await Promise.all(notices)).join('\n\n'));
