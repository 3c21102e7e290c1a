import { connect } from 'panewire';
import {
  atMost,
  BarePipe,
  inTurns,
  middleRound,
  percentile,
  type Row,
  reported,
  startServer,
  timed,
} from './support.ts';

const COMMAND = ['display-message', '-p', 'hello'] as const;
const LINE = `${COMMAND.join(' ')}\n`;
const PIPELINED = 10_000;

export async function measure(): Promise<Row[]> {
  return [...(await quietServer()), await underFlood()];
}

async function quietServer(): Promise<Row[]> {
  await using server = await startServer();
  await using bare = await BarePipe.open(server);
  await using tmux = await connect({ socketPath: server.socketPath });

  const one = await inTurns(10_000, {
    bare: () => timed(() => bare.sees('%end', LINE)),
    ours: () => timed(() => tmux.command(...COMMAND)),
  });
  const { process } = await inTurns(100, { process: () => timed(() => server.run(...COMMAND)) });
  const many = await middleRound(31, {
    bare: () => timed(() => bare.sees('%end', LINE.repeat(PIPELINED), PIPELINED)),
    ours: () => timed(() => Promise.all(Array.from({ length: PIPELINED }, () => tmux.command(...COMMAND)))),
  });
  return [
    atMost(1.3, 'Command round trip', one.ours, one.bare, 'bare pipe'),
    reported('Command round trip', one.ours, process, 'a tmux process'),
    atMost(1.3, '10,000 pipelined commands', many.ours, many.bare, 'bare pipe'),
  ];
}

/** Each contender is alone with the flood, which it streams: the other's share would slow tmux for both. */
async function underFlood(): Promise<Row> {
  await using server = await startServer(['yes', 'a line of a build log, of about the usual length for one']);
  const slowest = async (command: () => Promise<unknown>): Promise<number> => {
    const samples: number[] = [];
    for (const until = Date.now() + 1000; Date.now() < until; ) samples.push(await timed(command));
    return percentile(samples, 0.99);
  };
  // A new process is two to three times slower for its first few turns.
  const { bare, ours } = await middleRound(11, {
    async bare() {
      await using pipe = await BarePipe.open(server);
      return await slowest(() => pipe.sees('\n%end', LINE));
    },
    async ours() {
      await using tmux = await connect({ socketPath: server.socketPath });
      await tmux.watch();
      return await slowest(() => tmux.command(...COMMAND));
    },
  });
  return atMost(1.7, 'A command under a flood, 99th percentile', ours, bare, 'bare pipe');
}
