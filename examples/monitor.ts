// Prints each change of state of every pane in a server, until the server ends. It changes nothing.
// usage: npx tsx examples/monitor.ts [SOCKET]

import { connect } from 'panewire';

await using tmux = await connect({ socketPath: process.argv[2], readOnly: true, reconnect: false });

for await (const event of tmux.events({ types: ['activity'] })) {
  if (event.type !== 'activity') continue;
  const { pane, state, prompt } = event;
  // As JSON, a pane's text cannot send escape sequences to this terminal.
  console.log(JSON.stringify({ pane: pane.id, window: pane.window.name, state, prompt }));
}
