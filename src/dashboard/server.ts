import { once } from 'node:events';
import { createServer, type Server, STATUS_CODES } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { WebSocketServer } from 'ws';
import { PanewireError } from '../index.ts';
import { AccessControl, type Refusal } from './access.ts';
import { Board } from './board.ts';
import type { HostSpec } from './host.ts';
import { keepLink, readKeptLink } from './kept-link.ts';
import { MAX_MESSAGE_BYTES } from './protocol.ts';
import { loadSite } from './site.ts';
import { Viewer } from './viewer.ts';

interface DashboardOptions {
  hosts: readonly HostSpec[];
  /** By default the kept link's, or else any free one. */
  port?: number;
  /** Lets whoever has the link type into panes, and start and close them. */
  allowInput?: boolean;
  /** `keep` uses the stored token and port, or stores them. `renew` stores a new token. By default neither is stored. */
  link?: 'keep' | 'renew';
}

interface Dashboard {
  /** The link, with its token. */
  url: string;
  close(): Promise<void>;
}

const LOOPBACK = '127.0.0.1';
const MAX_PORT = 65_535;
const MAX_TABS = 64;
const TOO_MANY_TABS: Refusal = { status: 503, message: `${MAX_TABS} tabs are open already.` };

/** Serves the dashboard. Resolves once it listens; the hosts join as each is reached. */
export async function startDashboard(options: DashboardOptions): Promise<Dashboard> {
  const { hosts, link, allowInput = false } = options;
  const kept = link && readKeptLink(link === 'renew');
  const access = new AccessControl(link === 'keep' ? kept?.token : undefined);
  const server = createServer(await loadSite(access));
  const boundPort = await listen(server, options.port ?? kept?.port ?? 0);
  try {
    if (link) keepLink({ token: access.token, port: boundPort });
  } catch (error) {
    server.close();
    throw error;
  }
  const board = new Board(hosts, allowInput);
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });

  server.on('upgrade', (request, stream, head) => {
    const refusal =
      access.checkSocket(request) ?? (sockets.clients.size < MAX_TABS ? undefined : TOO_MANY_TABS);
    if (refusal) refuse(stream, refusal);
    else sockets.handleUpgrade(request, stream, head, (socket) => new Viewer(socket, board, allowInput));
  });

  return {
    url: `http://${LOOPBACK}:${boundPort}/?token=${access.token}`,
    async close(): Promise<void> {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      for (const socket of sockets.clients) socket.terminate();
      await Promise.all([closed, board.close()]);
    },
  };
}

async function listen(server: Server, port: number): Promise<number> {
  if (!Number.isInteger(port) || port < 0 || port > MAX_PORT)
    throw new PanewireError('INVALID_ARGUMENT', `A port is a whole number up to ${MAX_PORT}, not ${port}.`);
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const why = code === 'EADDRINUSE' ? 'it is in use' : message;
    throw new PanewireError(
      'INVALID_ARGUMENT',
      `Cannot listen on port ${port}: ${why}. Choose another with --port.`,
      {
        cause,
      },
    );
  }
  return (server.address() as AddressInfo).port;
}

function refuse(stream: Duplex, { status, message }: Refusal): void {
  stream.on('error', () => stream.destroy());
  stream.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n${message}\n`, () =>
    stream.destroy(),
  );
}
