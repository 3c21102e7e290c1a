import type { Command } from 'commander';
import { ServiceClient } from '../../service/client.ts';
import { define, EXIT, type Invocation, integer } from '../invocation.ts';
import { facts, table } from '../table.ts';
import { age, verbatim } from '../text.ts';

export function register(program: Command, cli: Invocation): void {
  define(
    program,
    'mcp',
    'serve the Model Context Protocol on standard input and output',
    'claude mcp add terminal -- panewire mcp',
  )
    .option('--read-only', 'offer only the tools that look and wait')
    .action(async ({ readOnly }) => {
      const { serveMcp } = await import('../../mcp/server.ts');
      await serveMcp(cli.address, { ...cli.caller, readOnly });
    });

  define(
    program,
    'dashboard',
    'serve a live page of every pane',
    'dashboard --local --ssh build-1 --ssh build-2',
  )
    .option('--port <n>', 'the port on 127.0.0.1 (default: any free one)', integer)
    .option('--allow-input', 'let whoever has the link type into panes')
    .option('--local', "show this machine's server beside those of --ssh")
    .action(async (flags) => (await import('../dashboard.ts')).serveDashboard(cli, flags));

  const skill = define(
    program,
    'skill',
    'print a short guide for agents, in the Agent Skills format',
    'skill',
  ).action(async () =>
    cli.show({ text: (await import('../skill.ts')).skillText() }, ({ text }) => text.trimEnd()),
  );

  define(skill, 'install', 'put the guide where agents find it', 'skill install', 'skill install --project')
    .option('--project', 'for this directory only, in place of your home')
    .option('--dir <dir>', 'in this folder of skills')
    .option('--force', 'replace a different version, which may hold your edits')
    .action(async (flags) => {
      const paths = (await import('../skill.ts')).installSkill(flags);
      await cli.show({ paths }, () => verbatim(paths.join('\n')));
    });

  define(
    program,
    'doctor',
    'check tmux, the socket and which evidence of activity there is',
    'doctor',
  ).action(async () => {
    const checks = await (await import('../doctor.ts')).examine(cli.address);
    const ok = checks.every(({ status }) => status !== 'fail');
    const rows = checks.map(({ name, status, detail }) => [name, status, detail]);
    if (!ok) process.exitCode = EXIT.failure;
    await cli.show({ ok, checks }, () => table(['CHECK', 'STATE', 'DETAIL'], rows));
  });

  registerService(program, cli);
}

function registerService(program: Command, cli: Invocation): void {
  const group = define(
    program,
    'service',
    'the background process that holds the connection',
    'service status',
  );

  const report = (client: ServiceClient | undefined): Promise<void> => {
    const { server, socket, logFile } = cli.address;
    client?.close();
    const { pid, version, startedAt } = client?.status ?? {};
    const state = startedAt ? `running for ${age(Date.now() - startedAt)}` : 'not running';
    return cli.show({ running: client !== undefined, ...client?.status, server, socket, logFile }, () =>
      facts({ service: state, pid, version, tmux: server, socket, log: logFile }),
    );
  };

  define(group, 'status', 'say whether it runs, and where it listens', 'service status --json').action(
    async () => report(await ServiceClient.find(cli.address)),
  );

  define(
    group,
    'start',
    "start it for a client of your own; panewire's commands do that by themselves",
    'service start --json',
  ).action(async () => report(await ServiceClient.reach(cli.address, {})));

  define(group, 'stop', 'stop it; tmux, its panes and jobs go on', 'service stop').action(async () => {
    const client = await ServiceClient.find(cli.address);
    await client?.stopService();
    await cli.show({ stopped: client !== undefined, pid: client?.status.pid }, ({ stopped }) =>
      stopped ? 'Stopped.' : 'It was not running.',
    );
  });
}
