// Random commands go through `run` in one shell, and are typed by plain tmux into its twin. Output, status,
// history and the shell's state must agree. `npm run test:differential` tries many more seeds.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { startServer } from '../../support/server.ts';
import { MORE_SHELLS, personsShell, SHELLS, shellCommand } from '../../support/shells.ts';

const SEEDS = Array.from({ length: Number(process.env.PANEWIRE_SEEDS ?? 1) }, (_, index) => index + 1);
const STEPS = 14;

/** Each prompt shows the last status. */
const PROMPT = /@@(\d+)\$ ?/g;
/** ksh draws its first prompt twice, so only prompts that were typed at are counted. */
const USED_PROMPT = /@@\d+\$ +\S/g;
const PROMPTS = {
  zsh: "PS1='@@%?$ '",
  fish: "function fish_prompt; printf '@@%s$ ' $status; end; function fish_mode_prompt; end",
  other: "PS1='@@$?$ '",
};

const POSIX_SETTINGS = ['set -u', 'set -f', 'set -C', 'set -a', 'set -e', 'IFS=:', "alias ll='echo long'"];
const WITH_EDITOR = [...POSIX_SETTINGS, 'set -o vi', 'set -o pipefail', "trap 'echo failed' ERR"];
const SETTINGS = {
  bash: [
    ...WITH_EDITOR,
    'HISTCONTROL=ignoreboth',
    'HISTCONTROL=erasedups',
    "HISTIGNORE='false*'",
    "PROMPT_COMMAND='last=$?'",
    "export PROMPT_COMMAND='history -a || :'",
    "bind 'set enable-bracketed-paste off'",
    'shopt -s extglob histappend',
    'set -o posix',
    "trap 'debugged=1' DEBUG",
    'trap : EXIT',
  ],
  zsh: [
    ...WITH_EDITOR,
    'setopt histignorespace',
    'setopt histignoredups',
    'setopt histignorealldups',
    'setopt extendedglob interactivecomments',
    'setopt shwordsplit rcquotes',
    'setopt ksharrays',
    'setopt warncreateglobal',
    'precmd() { last=$? }',
  ],
  fish: [
    'fish_vi_key_bindings',
    "alias ll='echo long'",
    'abbr -a gs git status',
    'set -g fish_autosuggestion_enabled 0',
  ],
  dash: [...POSIX_SETTINGS, 'trap : USR1'],
  ash: WITH_EDITOR,
  ksh: WITH_EDITOR,
  // After a Ctrl-C, mksh lets an ERR trap replace `$?`, as docs/runs.md says.
  mksh: WITH_EDITOR.filter((setting) => !setting.endsWith(' ERR')),
};

const ANY_SHELL = [
  'true',
  'false',
  'echo one two',
  'echo about to exit',
  "echo 'a  b' \"it's\"",
  'echo é日本',
  "printf 'no line end'",
  String.raw`printf '1%%\r50%%\n'`,
  'seq 30',
  "sh -c 'echo bad >&2; exit 3'",
  "echo '[1] 42'",
  'echo b a | tr " " "\\n" | sort',
  'false | true',
  'true | false',
  'cd /usr',
  'cd /',
  'pwd',
  'umask 027',
  'alias said="echo said"',
  `echo ${'long '.repeat(50)}`,
];
const POSIX_ONLY = [
  'echo $?',
  'x=$?',
  'x=$((${x-0} + 1))',
  'echo "${x-none}"',
  '(exit 7)',
  '! true',
  'set -- a b',
  'echo "$#"',
  'f() { return 4; }',
  'for i in 1 2; do echo $i; done',
  'if false; then :; fi',
  'set +e',
  'set -u',
  'trap : USR2',
];
const COMMANDS = {
  bash: [
    ...POSIX_ONLY,
    'echo "${PIPESTATUS[@]}"',
    'declare -i y=2+3',
    'shopt -s nullglob',
    'set -o pipefail',
  ],
  zsh: [...POSIX_ONLY, 'echo "${pipestatus[@]}"', 'typeset -i y=2+3', 'setopt nullglob'],
  fish: ['echo $status', 'set x $status', 'echo "[$x]"', 'not true', 'for i in 1 2; echo $i; end'],
  other: POSIX_ONLY,
};

const POSIX_STATE = 'echo "${x-} ${y-} $# $IFS"; pwd; umask; alias; trap; stty -g';
const STATE = {
  bash: `${POSIX_STATE}; set -o; shopt; echo "$PS1|\${PROMPT_COMMAND-}"; history | cut -c8-`,
  zsh: `${POSIX_STATE}; setopt; echo "$PS1"; fc -ln 1`,
  fish: 'echo $x; pwd; umask; alias',
  other: `${POSIX_STATE}; set +o; echo "$PS1"`,
};

const of = (table, shell) => table[shell] ?? table.other;

function scenario(shell, seed) {
  const piece = fc.constantFrom(...ANY_SHELL, ...of(COMMANDS, shell));
  const joined = fc.tuple(piece, fc.constantFrom('; ', ' && ', ' || '), piece).map((parts) => parts.join(''));
  const step = fc.record({
    command: fc.oneof(
      piece,
      joined,
      piece.map((text) => ` ${text}`),
    ),
    // Some lines are typed by a person in both shells.
    byRun: fc.constantFrom(true, true, true, false),
  });
  const settings = fc.subarray(SETTINGS[shell], { maxLength: 4 });
  const steps = fc.array(step, { minLength: STEPS, maxLength: STEPS });
  return fc.sample(fc.record({ settings, steps }), { seed, numRuns: 1, unbiased: true })[0];
}

/** Types a line with plain tmux, and gives what the pane shows between it and the next prompt. */
async function type(server, target, shell, line) {
  const until = async (isReady) => {
    for (;;) {
      const status = ['display-message', '-p', '-t', target, '#{pane_dead}#{pane_dead_status}'];
      const [dead, ...rows] = server
        .run(...status, ';', 'capture-pane', '-pJ', '-S', '-', '-t', target)
        .split('\n');
      const text = rows.join('\n').trimEnd();
      if (dead.length > 1 || isReady(text)) return { text, status: dead.slice(1) };
      // tmux can miss the end of a pane's process, and then learns its status when another of its children ends.
      if (dead === '1') server.run('run-shell', 'true');
      await delay(20);
    }
  };
  const used = (text) => [...text.matchAll(USED_PROMPT)];
  const atPrompt = (text) => /@@\d+\$$/.test(text);
  // ksh draws its prompt before its editor takes the terminal, and would echo the line twice.
  const tty = server.run('display-message', '-p', '-t', target, '#{pane_tty}');
  const listens = () =>
    shell !== 'ksh' || execFileSync('sh', ['-c', 'stty -a <"$0"', tty]).includes('-icanon');
  const count = used((await until((now) => atPrompt(now) && listens())).text).length;
  server.run('send-keys', '-t', target, '-l', `${line}\r`);
  const { text, status } = await until((now) => atPrompt(now) && used(now).length > count);
  const typed = used(text)[count];
  const next = [...text.matchAll(PROMPT)].find(({ index }) => index > typed.index);
  const shown = text.slice(typed.index, next?.index).replace(/^.*\n?/, '');
  // A shell marks output that does not end its line, and bash says that it is leaving.
  const output = shown.replace(/[%#⏎] {8,}\n?$|\n?(?:^exit\s*)?Pane is dead.*$/m, '');
  return { output: tidy(output), exitCode: Number(next?.[1] ?? status), ended: status !== '' };
}

const tidy = (text) => text.replace(/ +$/gm, '').trimEnd();

/** The state, without what docs/runs.md says that a run adds. */
async function stateOf(server, target, shell) {
  writeFileSync(join(server.dir, 'dump'), of(STATE, shell));
  await type(server, target, shell, `${shell === 'fish' ? 'source' : '.'} ~/dump >~/state || :`);
  return readFileSync(join(server.dir, 'state'), 'utf8')
    .replace(/^trap .*__pw_.* EXIT\n/m, '')
    .replace('$({ __pw_prompt $? && :; } 2>/dev/null)', '')
    .split('\n')
    .filter((line) => !(shell === 'zsh' && line.includes(';feed;;')));
}

test.each([...SHELLS, ...MORE_SHELLS].flatMap((shell) => SEEDS.map((seed) => [shell, seed])))(
  'in %s, runs agree with typing (seed %i)',
  async (shell, seed) => {
    const { settings, steps } = scenario(shell, seed * 1000 + shell.length + shell.charCodeAt(0));
    const rc = [of(PROMPTS, shell), ...settings].join('\n');
    const { pane, server } = await personsShell(shell, { rc });
    server.run('set-option', '-g', 'remain-on-exit', 'on');
    const twin = startServer({ command: ['sleep', '600'], cols: 600, config: 'set -g remain-on-exit on' });
    const twinId = twin.run('new-window', '-dPF', '#{pane_id}', ...shellCommand(twin.dir, shell, rc));
    const plain = (text) => text.replaceAll(twin.dir, server.dir);

    const story = [`settings: ${settings.join('; ')}`];
    for (const { command, byRun } of steps) {
      story.push(`${byRun ? 'run' : 'type'}: ${command}`);
      const { ended, output, exitCode } = await type(twin, twinId, shell, command);
      // mksh scrolls the prompt away from a line that is wider than the pane.
      // A run's PIPESTATUS reaches only the next run, as docs/runs.md says.
      const needsRun = command.length > 60 || /pipestatus/i.test(command);
      const ours = byRun || needsRun ? await pane.run(command) : await type(server, pane.id, shell, command);
      expect([tidy(ours.output), ours.exitCode], story.join('\n')).toEqual([plain(output), exitCode]);
      if (ended) return;
    }
    const expected = (await stateOf(twin, twinId, shell)).map(plain);
    expect(await stateOf(server, pane.id, shell), story.join('\n')).toEqual(expected);
  },
);
