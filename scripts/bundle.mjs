// Bundles the code in dist/. Finding, reading and linking hundreds of modules takes Node longer than running them,
// so each way of starting panewire loads only a few files, which hold its packages as well.

import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const COMMAND = 'cli/panewire.cjs';
const SERVICE = 'service/main';
/** The command imports these only when it needs them, but they are small, and most calls need one. */
const IN_THE_COMMAND = /\/(commands\/\w+|table|launch)\.ts$/;
/** Few calls need these packages, which therefore stay out. So does xterm.js, which is loaded by `require`. */
const EXTERNAL = ['ws', 'yaml'];

/** The folders of the packages that some bundle holds code of. */
const bundledPackages = new Set();

/** A source file's path within dist/, without an extension. */
const nameOf = (source) => relative('src', source).replace(/\.ts$/, '');

/** In a bundle, `import.meta.url` still gives each module's own place, so it finds the scripts that ship beside it. */
const ownUrls = {
  name: 'own-urls',
  transform: {
    filter: { id: /\.ts$/, code: 'import.meta.url' },
    handler: (code, id) => code.replaceAll('import.meta.url', `new URL('${nameOf(id)}.js', distUrl).href`),
  },
};

/**
 * On Node the MCP SDK loads Ajv, 300 KB of code, to check the answers to questions that our server never asks.
 * This gives it the small validator that it uses on other platforms.
 */
const smallValidator = {
  name: 'small-validator',
  load: {
    filter: { id: /@modelcontextprotocol\/server\/dist\/shimsNode\.mjs$/ },
    handler: () => `
      export { CfWorkerJsonSchemaValidator as DefaultJsonSchemaValidator } from '@modelcontextprotocol/server/validators/cf-worker';
      export { default as process } from 'node:process';`,
  },
};

/** Loading node:child_process slows every call, and only the call that starts the service spawns anything. */
const lateSpawn = {
  name: 'late-spawn',
  resolveId: (path) => (path === 'node:child_process' ? '\0late-spawn' : null),
  load: (id) =>
    id === '\0late-spawn'
      ? "export const spawn = (...args) => require('child_process').spawn(...args);"
      : null,
};

async function bundle(input, output, plugins = []) {
  const here = output.format === 'cjs' ? "require('node:url').pathToFileURL(__filename)" : 'import.meta.url';
  const intro = ({ fileName }) =>
    `const distUrl = new URL('${relative(dirname(fileName), '.') || '.'}/', ${here});`;
  const { output: chunks } = await build({
    input,
    platform: 'node',
    external: EXTERNAL,
    resolve: { mainFields: ['module', 'main'] },
    transform: { target: 'node20' },
    plugins: [ownUrls, smallValidator, ...plugins],
    output: { dir: 'dist', comments: false, intro, ...output },
  });
  for (const id of chunks.flatMap(({ moduleIds }) => moduleIds)) {
    const [folder] = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(id) ?? [];
    if (folder) bundledPackages.add(folder);
  }
}

/** Programs are CommonJS, which spares them the start of Node's loader of ES modules. */
const PROGRAM = { format: 'cjs', strict: true, dynamicImportInCjs: false };

/** The code of an ordinary call is one file. Gives the modules that it imports on demand, such as the MCP server. */
async function bundleCommand() {
  const parts = new Set();
  const leaveOut = (path, importer, { kind }) => {
    if (kind !== 'dynamic-import' || !path.startsWith('.') || IN_THE_COMMAND.test(path)) return null;
    const source = resolve(dirname(importer), path);
    parts.add(source);
    return { id: `./${relative(dirname(COMMAND), nameOf(source))}.cjs`, external: 'absolute' };
  };
  await bundle(
    'src/cli/main.ts',
    { ...PROGRAM, entryFileNames: COMMAND, codeSplitting: false, minify: { mangle: { keepNames: true } } },
    [{ name: 'leave-out', resolveId: leaveOut }, lateSpawn],
  );
  chmodSync(join('dist', COMMAND), 0o755);
  return [...parts];
}

async function bundlePrograms() {
  const sources = [`src/${SERVICE}.ts`, ...(await bundleCommand())];
  await bundle(Object.fromEntries(sources.map((source) => [nameOf(source), source])), {
    ...PROGRAM,
    // The service is recognised in a list of processes by this name, so its folder has to say what it is.
    entryFileNames: ({ name }) => (name === SERVICE ? '[name].js' : '[name].cjs'),
    // A chunk is named after one of its modules, which for the whole library would mislead in a stack trace.
    chunkFileNames: ({ moduleIds }) =>
      moduleIds.includes(resolve('src/api/connect.ts')) ? 'shared/library.cjs' : 'shared/[name].cjs',
  });
  writeFileSync('dist/service/package.json', '{ "type": "commonjs" }\n');
}

/** The two public entries share a chunk, so that they have one `PanewireError`. */
function bundleLibrary() {
  const entries = { index: 'src/index.ts', 'control/index': 'src/control/index.ts' };
  return bundle(entries, { format: 'esm', chunkFileNames: 'shared/control.js' });
}

/** The packages' licences ask that their notices travel with every copy. */
function writeLicences() {
  const notices = [...bundledPackages].sort().map((folder) => {
    const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `${name} ${version}\n\n${readFileSync(join(folder, file), 'utf8')}`;
  });
  writeFileSync('dist/LICENSES.txt', notices.join('\n\n'));
}

await Promise.all([bundleLibrary(), bundlePrograms()]);
writeLicences();
