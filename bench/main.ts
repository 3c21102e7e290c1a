// Measures every target beside its baseline, and prints them as a Markdown table.
// usage: npm run bench [-- GROUP...]

import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism, cpus } from 'node:os';
import { type Row, TMUX } from './support.ts';

const GROUPS = [
  'commands',
  'echo',
  'streaming',
  'redraw',
  'completion',
  'long-run',
  'scale',
  'start',
  'cli',
  'dashboard',
  'peer',
];

/** Each group has a process of its own, so that none inherits another's heap. */
async function measureApart(group: string): Promise<Row[]> {
  const child = fork(process.argv[1] as string, [group], {
    execArgv: [...process.execArgv, '--expose-gc'],
    serialization: 'advanced',
  });
  let rows: Row[] | undefined;
  child.on('message', (message: Row[]) => {
    rows = message;
  });
  await once(child, 'close');
  if (!rows) throw new Error(`The ${group} benchmark failed.`);
  return rows;
}

async function report(groups: readonly string[]): Promise<void> {
  const tmux = execFileSync(TMUX, ['-V'], { encoding: 'utf8' }).trim();
  console.log(`${tmux}, Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}\n`);
  console.log('| Work | panewire | Baseline | Ratio | Target |\n|---|---|---|---|---|');
  for (const group of groups) {
    for (const { work, measured, baseline, ratio, target, holds } of await measureApart(group)) {
      const verdict = holds ? target : `**missed:** ${target}`;
      console.log(`| ${work} | ${measured} | ${baseline} | ${Number(ratio.toPrecision(3))}× | ${verdict} |`);
    }
  }
}

const asked = process.argv.slice(2);
const unknown = asked.find((group) => !GROUPS.includes(group));
if (unknown) throw new Error(`There is no group ${unknown}. There are: ${GROUPS.join(', ')}.`);

if (process.send) {
  const { measure } = await import(`./${asked[0]}.ts`);
  process.send(await measure(), () => process.disconnect());
} else {
  await report(asked.length > 0 ? asked : GROUPS);
}
