import { spawn } from 'node:child_process';
import { connect, type Pane } from 'panewire';
import { linear, ms, type Row, startServer, timed } from './support.ts';

const LINES = 1_000_000;
const FACTOR = 10;
/** The longer run prints 79 MB, and only 16 MiB are kept by default. */
const MAX_OUTPUT = 128 * 1024 * 1024;

export async function measure(): Promise<Row[]> {
  await using server = await startServer();
  await using tmux = await connect({ socketPath: server.socketPath });
  const pane = tmux.panes[0] as Pane;
  await pane.waitForIdle();

  // It ends with its input, should this process die.
  const busy = spawn(process.execPath, [
    '-e',
    'process.stdin.on("end", process.exit).resume(); (function spin() { for (let n = 1e7; n--; ); setImmediate(spin); })()',
  ]);
  try {
    const short = await count(pane, LINES);
    const long = await count(pane, LINES * FACTOR);
    const whole = (lines: number, { kept }: Counted): Row => ({
      work: `\`run('seq ${lines}')\` with a core kept busy: lines kept`,
      measured: kept.toLocaleString('en'),
      baseline: `${lines.toLocaleString('en')} printed`,
      ratio: kept / lines,
      target: 'all',
      holds: kept === lines,
    });
    return [
      whole(LINES, short),
      whole(LINES * FACTOR, long),
      linear(
        `\`run('seq ${LINES * FACTOR}')\` with a core kept busy: time`,
        ms(long.time),
        `${ms(short.time)} for a tenth`,
        long.time / FACTOR / short.time,
      ),
    ];
  } finally {
    busy.kill();
  }
}

interface Counted {
  time: number;
  /** How many lines, from the first on, are what `seq` printed. */
  kept: number;
}

async function count(pane: Pane, lines: number): Promise<Counted> {
  let output = '';
  const time = await timed(async () => {
    ({ output } = await pane.run(`seq ${lines}`, { maxOutput: MAX_OUTPUT }));
  });
  const printed = `${output}\n`;
  let kept = 0;
  for (let at = 0; printed.startsWith(`${kept + 1}\n`, at); at += `${kept}\n`.length) kept++;
  return { time, kept };
}
