// The shortest useful program. usage: node read-screen.mjs SOCKET

import { connect } from 'panewire';

const tmux = await connect({ socketPath: process.argv[2] });
await tmux.panes[0].screen();
await tmux.close();
