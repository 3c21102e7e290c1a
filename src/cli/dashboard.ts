import { hostname } from 'node:os';
import { startDashboard } from '../dashboard/server.ts';
import { loadRules } from '../service/rules-file.ts';
import type { Invocation } from './invocation.ts';

interface DashboardFlags {
  port?: number;
  allowInput?: boolean;
  local?: boolean;
}

/** Serves until interrupted. `-L` and `-S` name the socket on every host. */
export async function serveDashboard(
  cli: Invocation,
  { port, allowInput, local }: DashboardFlags,
): Promise<void> {
  const { L: socketName, S: socketPath, ssh = [] } = cli.globals;
  const options = { socketName, socketPath, rules: loadRules() };
  const hosts = [
    ...(local || ssh.length === 0 ? [{ name: hostname(), options }] : []),
    ...[...new Set(ssh)].map((host) => ({ name: host, options: { ...options, ssh: host } })),
  ];
  const interrupted = new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, resolve);
  });
  const dashboard = await startDashboard({ hosts, port, allowInput });
  const warnings = allowInput ? ['Whoever has this link can type into your panes.'] : [];
  await cli.show({ url: dashboard.url, warnings }, ({ url }) => url);
  await interrupted;
  await dashboard.close();
}
