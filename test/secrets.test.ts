// One value is planted by each route that a secret can take. Then every place where one could be left is searched.

import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../src/index.ts';
import { allText, withServer } from './cli/support.ts';
import { eventually } from './support/processes.ts';
import { tempDir, tmuxPath } from './support/server.ts';
import { setEnv } from './support/storage.ts';

const ROUTES = [
  'password',
  'secret',
  'answer',
  'new',
  'split',
  'respawn',
  'run',
  'job',
  'session',
  'inherited',
  'restored',
  'library',
];

test('no secret is in an argument list, a log, a history or a leftover file', async () => {
  const planted = Object.fromEntries(
    ROUTES.map((route) => [route, `${route}-${randomBytes(8).toString('hex')}`]),
  );
  const [scratch, proofs] = [tempDir(), tempDir()];
  const { server, client, ok, json, dir, home, services } = withServer({
    config: 'set -g message-limit 100000',
    env: { TMPDIR: scratch, NODE_DEBUG: 'panewire', INHERITED: planted.inherited },
  });
  // Shells keep every line, and write it at once.
  writeFileSync(join(dir, '.bash_profile'), `PS1='$ '; HISTFILE=~/history; PROMPT_COMMAND='history -a'\n`);
  let service = await client();

  // Arguments are gone with their process, so they are collected all the while.
  const argumentLists = new Set();
  const collect = () => {
    const listing = execFileSync('ps', ['-A', '-ww', '-o', 'args='], {
      encoding: 'utf8',
      maxBuffer: 2 ** 26,
    });
    for (const line of listing.split('\n')) argumentLists.add(line);
  };
  const collecting = setInterval(collect, 500);
  onTestFinished(() => clearInterval(collecting));
  const call = async (method, params) => {
    const result = await service.call(method, params);
    collect();
    return result;
  };
  // Each value is also written to a folder that is not searched, to show that it did arrive.
  const prove = (route, variable = 'VALUE') => `echo "$${variable}" >${join(proofs, route)}`;
  const envOf = (route) => ({ env: { VALUE: planted[route] } });

  const { id: pane } = await call('new', { name: 'work', ...envOf('new') });
  await call('record.start', { pane });
  const answer = async (route, flags, more) => {
    await call('run', {
      pane,
      command: `read ${flags} typed; ${prove(route, 'typed')}; unset typed`,
      detach: true,
    });
    await call('submit', { pane, text: planted[route], waitIdle: true, ...more });
  };
  await answer('password', '-s -p Password:');
  await answer('secret', '-p Code:', { secret: true });
  await call('record.finish', {});
  await answer('answer', "-p 'API token: '");

  const { id: split } = await call('split', { pane, ...envOf('split') });
  await call('run', { pane: split, command: `${prove('split')}; echo $VALUE` });
  await call('respawn', { pane: split, ...envOf('respawn') });
  await call('run', { pane: split, command: `${prove('respawn')}; echo $VALUE` });
  await call('run', {
    command: `${prove('run')}; echo $VALUE; ${prove('inherited', 'INHERITED')}`,
    ...envOf('run'),
  });
  await call('job.wait', { job: (await call('job.start', { command: prove('job'), ...envOf('job') })).id });
  await call('session.new', { name: 'other', ...envOf('session') });
  await call('run', { pane: 'other', command: `${prove('session')}; echo $VALUE` });

  writeFileSync(join(proofs, 'source'), planted.restored);
  const { id: suspended } = await call('new', { name: 'saved' });
  await call('run', { pane: suspended, command: `export VALUE="$(cat ${join(proofs, 'source')})"` });
  await call('suspend', { pane: suspended });
  await call('run', { pane: 'saved', command: prove('restored') });

  setEnv('PANEWIRE_HOME', home);
  const tmux = await connect({ socketPath: server.socketPath, tmuxPath });
  await tmux.exec(prove('library'), envOf('library')).finally(() => tmux.close());

  // A new service masks what the old one was given.
  await ok('service', 'stop');
  await json('service', 'start');
  service = await client();
  expect((await call('run', { pane, command: `${prove('new')}; echo "it is $VALUE"` })).output).toBe(
    `it is ${planted.new}`,
  );
  const { logFile } = await json('service', 'status');
  // tmux shows its log only while a client is attached.
  const messages = server.run('show-messages');
  await ok('service', 'stop');
  await eventually(() => expect(services()).toEqual([]));

  for (const route of ROUTES)
    expect(readFileSync(join(proofs, route), 'utf8'), route).toBe(`${planted[route]}\n`);
  const places = {
    'argument lists': [...argumentLists].join('\n'),
    "tmux's message log": messages,
    "tmux's buffers": server.run('list-buffers'),
    "tmux's options": ['-g', '-p'].map((flag) => server.run('show-options', flag, '-t', pane)).join('\n'),
    'the command log': readFileSync(join(home, 'commands.jsonl'), 'utf8'),
    'the debug log': readFileSync(logFile, 'utf8'),
    'the history': readFileSync(join(dir, 'history'), 'utf8'),
    'other files': allText(dir) + allText(scratch),
  };
  // The places do hold what is no secret.
  expect(places['argument lists']).toContain(home);
  expect(places["tmux's message log"]).toContain('new-window');
  expect(places['the command log']).toContain('it is ***');
  expect(places['the debug log']).toContain('PANEWIRE');
  expect(places['the history']).toContain('export VALUE');

  // Input travels in hex, and so may variables. Ordinary input is no secret to tmux or the debug log.
  const spellings = (value) => [value, Buffer.from(value).toString('hex')];
  const leaks = Object.entries(places).flatMap(([place, text]) => {
    const joined = text.replace(/\s|0x/g, '');
    const routes = ROUTES.filter((route) => route !== 'answer' || /command log|history|argument/.test(place));
    return routes
      .filter((route) => spellings(planted[route]).some((each) => joined.includes(each)))
      .map((route) => `${route} in ${place}`);
  });
  expect(leaks).toEqual([]);
}, 400_000);
