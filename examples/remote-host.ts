// The same calls on another machine, which needs only tmux and sh.
// usage: npx tsx examples/remote-host.ts HOST [SSH ARGUMENT...]

import { connect } from 'panewire';

const [host = '', ...args] = process.argv.slice(2);
await using tmux = await connect({ ssh: { host, args }, private: true });
tmux.on('disconnected', ({ error }) => console.log(`Lost ${host}: ${error.message}`));

const pane = await tmux.spawn();
await pane.run('cd /');
const { output } = await pane.run('echo "$(uname -s) in $PWD"');
console.log(`${host} runs ${output}, with tmux ${tmux.version}.`);
