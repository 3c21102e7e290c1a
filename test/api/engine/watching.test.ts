import { expect, test } from 'vitest';
import { connectTo, nextEvent } from '../../support/connected.ts';
import { controlClients, eventually } from '../../support/processes.ts';
import { startServer } from '../../support/server.ts';

/** A shell in a session to which none of our clients is attached. */
async function elsewhere() {
  const server = startServer();
  server.run('new-session', '-d', '-s', 'other');
  const tmux = await connectTo(server, { session: 'main' });
  const enter = (line) => server.run('send-keys', '-t', '%1', line, 'Enter');
  await eventually(() => expect(server.run('capture-pane', '-p', '-t', '%1')).toContain('$'));
  return { server, tmux, pane: tmux.pane('%1'), enter, clients: () => controlClients(server).length };
}

test('a shallow watch of 100 sessions gives states, questions and screens, and adds no client', async () => {
  const server = startServer({ config: 'set-hook -g client-attached "set -ga @attached x"' });
  const programs = ["printf 'Go on? [y/N] '; read _", 'exec sleep 600'];
  const create = (n) => [';', 'new-session', '-d', '-s', `s${n}`, 'sh', '-c', programs[n % 2]];
  server.run(
    ...Array.from({ length: 100 }, (_, n) => create(n))
      .flat()
      .slice(1),
  );
  const tmux = await connectTo(server);
  const attaches = server.run('show', '-gv', '@attached');

  await eventually(async () => {
    await tmux.watch({ shallow: true });
    for (let n = 0; n < 100; n++) {
      const expected =
        n % 2 ? { state: 'busy' } : { state: 'waiting', prompt: 'Go on? [y/N]', promptKind: 'yes-no' };
      expect(tmux.pane(`%${n + 1}`).activity).toMatchObject(expected);
    }
  });
  expect((await tmux.pane('%1').peek()).text).toBe('Go on? [y/N]');
  expect([controlClients(server).length, server.run('show', '-gv', '@attached')]).toEqual([2, attaches]);
});

test('a shallow listener follows a pane from busy to a question, and to unseen', async () => {
  const { tmux, pane, enter, clients } = await elsewhere();
  const states = [];
  tmux.on('activity', (event) => event.pane === pane && states.push(event), { shallow: true });
  const reaches = (activity) => eventually(() => expect(states.at(-1)).toMatchObject(activity));
  await reaches({ state: 'idle', unseen: false });
  enter('mkfifo gate; cat gate; read -p "Name: "');
  await reaches({ state: 'busy' });
  await tmux.command('run-shell', `echo >${pane.cwd}/gate`);
  await reaches({ state: 'waiting', prompt: 'Name:', unseen: true });
  pane.acknowledge();
  expect([pane.activity.unseen, clients()]).toEqual([false, 2]);
});

test.each(['pane', 'tmux'])("the last off() on the %s ends the stream's client", async (kind) => {
  const { tmux, pane, enter, clients } = await elsewhere();
  const emitter = { pane, tmux }[kind];
  const [first, second] = [() => {}, () => {}];
  emitter.on('output', first).on('bell', second).off('output', first);
  await eventually(() => expect(pane.snapshot()).toBeDefined());
  await pane.unwatch();
  expect(clients()).toBe(3);
  const rang = nextEvent(emitter, 'bell');
  enter("printf '\\a'");
  await rang;
  emitter.off('bell', second);
  await eventually(() => expect([clients(), pane.snapshot()]).toEqual([2, undefined]));
});

test('the end of an events() iterator ends its streams', async () => {
  const { tmux, clients } = await elsewhere();
  const events = tmux.events();
  await eventually(() => expect(clients()).toBe(3));
  await events.return();
  await eventually(() => expect(clients()).toBe(2));
});

test('unwatch() spares a wait under way, and the pane comes back when it is next needed', async () => {
  const { tmux, pane, enter, clients } = await elsewhere();
  await tmux.watch();
  const waiting = pane.waitForText('42');
  await pane.unwatch();
  enter('echo $((6 * 7))');
  await waiting;
  await pane.unwatch();
  expect(clients()).toBe(2);

  enter('clear; read -p "Name: " name');
  await eventually(() => expect(pane.activity).toMatchObject({ state: 'waiting', prompt: 'Name:' }));
  expect(clients()).toBe(2);
  pane.on('gap', expect.unreachable);
  await pane.submit('Ada');
  expect(await pane.run('echo $name')).toMatchObject({ output: 'Ada', truncated: false });
  expect((await pane.screen()).text).toMatch(/^Name: Ada/);
});

test('a run keeps its stream through unwatch()', async () => {
  const { pane } = await elsewhere();
  const running = pane.run('echo first; sleep 0.7; echo second', { onStart: () => void pane.unwatch() });
  expect(await running).toMatchObject({ output: 'first\nsecond', truncated: false });
});
