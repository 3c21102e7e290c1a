// The background process. Its argument is its address; on standard output it says `listening`, or why it cannot.

import { ignore } from '../common/timing.ts';
import { resetLimits } from './process/reset-limits.ts';
import { Service } from './process/service.ts';
import { log } from './rpc/log.ts';
import { Failure } from './rpc/protocol.ts';

// One call's mistake must not end every other caller's wait.
process.on('unhandledRejection', (reason) => log(reason instanceof Error ? `${reason.stack}` : `${reason}`));
// Nor must a starter that has gone, or a log on a full disk.
for (const stream of [process.stdout, process.stderr]) stream.on('error', ignore);
// Node has read this by now. It is meant for the service's log, not for the panes of a server that we start.
delete process.env.NODE_DEBUG;

async function serve(): Promise<void> {
  resetLimits();
  const service = await Service.start(JSON.parse(process.argv[2] ?? ''));
  if (service) {
    for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => service.stop(signal));
    process.stdout.write('listening\n');
    await service.stopped;
  }
  process.exit(0);
}

serve().catch((error) => {
  const { message } = Failure.from(error);
  log(message);
  process.stdout.write(message, () => process.exit(1));
});
