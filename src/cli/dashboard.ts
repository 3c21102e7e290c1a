import { hostname } from 'node:os';
import type { HostSpec } from '../dashboard/host.ts';
import { startDashboard } from '../dashboard/server.ts';
import { connectOptionsOf, type Target } from '../service/rpc/address.ts';
import { loadRules } from '../service/state/rules-file.ts';
import type { Invocation } from './invocation.ts';

interface DashboardFlags {
  port?: number;
  allowInput?: boolean;
  local?: boolean;
  keepLink?: boolean;
  renewLink?: boolean;
}

/** Serves until interrupted. `-L`, `-S` and `--tmux` apply on every host. */
export async function serveDashboard(
  cli: Invocation,
  { port, allowInput, local, keepLink, renewLink }: DashboardFlags,
): Promise<void> {
  const { L: socketName, S: socketPath, ssh = [], via = [], tmux } = cli.globals;
  const rules = loadRules();
  const hostAt = (name: string, way: Target): HostSpec => ({
    name,
    options: { ...connectOptionsOf({ socketName, socketPath, tmux, ...way }), rules },
  });
  const hosts = [
    ...(local || ssh.length + via.length === 0 ? [hostAt(hostname(), {})] : []),
    ...[...new Set(ssh)].map((host) => hostAt(host, { ssh: host })),
    ...[...new Set(via)].map((prefix) => hostAt(prefix, { via: prefix })),
  ];
  const interrupted = new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, resolve);
  });
  const link = renewLink ? 'renew' : keepLink ? 'keep' : undefined;
  const dashboard = await startDashboard({ hosts, port, allowInput, link });
  const warnings = allowInput ? ['Whoever has this link can type into your panes.'] : [];
  await cli.show({ url: dashboard.url, warnings }, ({ url }) => url);
  await interrupted;
  await dashboard.close();
}
