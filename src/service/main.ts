// The background process. Its argument is its address; a line on standard output says that it listens.

import { ignore } from '../common/timing.ts';
import { log } from './log.ts';
import { Failure } from './protocol.ts';
import { Service } from './service.ts';

// One call's mistake must not end every other caller's wait.
process.on('unhandledRejection', (reason) => log(reason instanceof Error ? `${reason.stack}` : `${reason}`));
process.stdout.on('error', ignore);

try {
  const service = await Service.start(JSON.parse(process.argv[2] ?? ''));
  if (service) {
    for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => service.stop(signal));
    process.stdout.write('listening\n');
    await service.stopped;
  }
  process.exit(0);
} catch (error) {
  log(Failure.from(error).message);
  process.exit(1);
}
