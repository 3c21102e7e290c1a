import { readFile } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { PanewireError } from '../index.ts';
import { type AccessControl, pathOf, type Refusal } from './access.ts';

/** The same folder from `src/dashboard` and from `dist/dashboard`. */
const BUNDLE = new URL('../../dist/dashboard/page/', import.meta.url);

const FILES = [
  { path: '/', name: 'index.html', type: 'text/html' },
  { path: '/main.js', name: 'main.js', type: 'text/javascript' },
  { path: '/main.css', name: 'main.css', type: 'text/css' },
];

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  // xterm.js writes its colours and sizes into style elements and attributes.
  "style-src 'self' 'unsafe-inline'",
  "connect-src 'self'",
  'img-src data:',
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  // With this, the browser itself refuses to turn a string into markup.
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
];

const HEADERS = {
  'Content-Security-Policy': POLICY.join('; '),
  'Cache-Control': 'no-store',
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
};

const NO_SUCH_FILE: Refusal = { status: 404, message: 'There is nothing here.' };
const WRONG_METHOD: Refusal = { status: 405, message: 'The dashboard answers only GET and HEAD.' };

type Handler = (request: IncomingMessage, response: ServerResponse) => void;

/** Serves the page's files from memory: no request ever names a path on disk. */
export async function loadSite(access: AccessControl): Promise<Handler> {
  const files = await Promise.all(
    FILES.map(async (file) => ({ ...file, body: await readBundled(file.name) })),
  );
  return (request, response) => {
    const reads = request.method === 'GET' || request.method === 'HEAD';
    const refusal = access.checkFile(request) ?? (reads ? undefined : WRONG_METHOD);
    const file = refusal ? undefined : files.find(({ path }) => path === pathOf(request));
    const { status, message } = refusal ?? NO_SUCH_FILE;
    if (file) respond(response, 200, file.type, file.body);
    else respond(response, status, 'text/plain', `${message}\n`);
  };
}

function respond(response: ServerResponse, status: number, type: string, body: Buffer | string): void {
  response.writeHead(status, { ...HEADERS, 'Content-Type': `${type}; charset=utf-8` }).end(body);
}

async function readBundled(name: string): Promise<Buffer> {
  try {
    return await readFile(new URL(name, BUNDLE));
  } catch (cause) {
    throw new PanewireError('NOT_FOUND', 'The dashboard\'s page is not built. Run "npm run build".', {
      cause,
    });
  }
}
