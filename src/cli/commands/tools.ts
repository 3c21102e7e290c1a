import type { Command } from 'commander';
import { ServiceClient } from '../../service/process/client.ts';
import { parseDuration } from '../../service/rpc/protocol.ts';
import { EXIT, type Invocation } from '../invocation.ts';
import { define, integer, usage } from '../options.ts';
import { facts, table } from '../table.ts';
import { age, verbatim } from '../text.ts';

export function register(program: Command, cli: Invocation): void {
  define(
    program,
    'mcp',
    'serve the Model Context Protocol on standard input and output',
    'claude mcp add terminal -- panewire mcp --scope own',
  )
    .option('--read-only', 'offer only the tools that look and wait')
    .option(
      '--scope <own|session>',
      'confine the client to what clients in its directory opened, or to one session',
    )
    .option(
      '--max-wait <time>',
      'the longest that a call takes, for a client that allows more; 0 for no limit (default: 55s)',
      parseDuration,
    )
    .option('--text-only', 'give results as text alone, as the well-known coding agents get them')
    .action(async ({ readOnly, scope, ...options }) => {
      if (scope === '') throw usage("--scope takes own, or a session's name.");
      const { serveMcp } = await import('../../mcp/server.ts');
      serveMcp(cli.address, { ...cli.caller, readOnly, scope }, options);
    });

  define(
    program,
    'dashboard',
    'serve a live page of every pane',
    'dashboard --local --ssh build-1 --ssh build-2',
  )
    .option('--port <n>', 'the port on 127.0.0.1 (default: any free one)', integer)
    .option('--allow-input', 'let whoever has the link type into panes, and start and close them')
    .option('--keep-link', 'use the same link after each restart; its token is kept in a private file')
    .option('--renew-link', 'as --keep-link, with a new token that ends the old link')
    .option('--local', "show this machine's server beside those of --ssh and --via")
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
    'completion <shell> [words...]',
    'print the completion script for bash, zsh or fish',
    'source <(panewire completion bash)',
  )
    .usage('bash|zsh|fish')
    .action(async (shell: string, words: string[]) => {
      const { candidates, completionScript } = await import('../completion/completion.ts');
      const text =
        words.length === 0 ? completionScript(shell) : (await candidates(program, words)).join('\n');
      await cli.show({ text }, () => text);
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
    const { server, logFile } = cli.address;
    const socket = client?.socketPath ?? cli.address.socket;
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
    const pid = await ServiceClient.stop(cli.address);
    await cli.show({ stopped: pid !== undefined, pid }, ({ stopped }) =>
      stopped ? 'Stopped.' : 'It was not running.',
    );
  });
}
