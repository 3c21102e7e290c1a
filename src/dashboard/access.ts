import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

export interface Refusal {
  readonly status: number;
  readonly message: string;
}

/** Another host name could be a stranger's that resolves to this machine (DNS rebinding). Any port is allowed, for `ssh -L`. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/;

const WRONG_HOST: Refusal = { status: 403, message: 'The dashboard answers only as 127.0.0.1 or localhost.' };
const WRONG_ORIGIN: Refusal = { status: 403, message: 'The dashboard answers only its own page.' };
const WRONG_TOKEN: Refusal = {
  status: 401,
  message: 'This link has no valid token. Open the one that "panewire dashboard" printed.',
};

/** Decides which requests are answered. Each check gives the refusal, if there is one. */
export class AccessControl {
  readonly token: string;

  constructor(token = randomBytes(24).toString('base64url')) {
    this.token = token;
  }

  /** The page's script and styles hold no data, so only the page itself asks for the token. */
  checkFile(request: IncomingMessage): Refusal | undefined {
    const { host = '', origin } = request.headers;
    if (!LOOPBACK_HOST.test(host)) return WRONG_HOST;
    if (origin !== undefined && origin !== `http://${host}`) return WRONG_ORIGIN;
    return pathOf(request) === '/' ? this.#checkToken(request) : undefined;
  }

  checkSocket(request: IncomingMessage): Refusal | undefined {
    if (request.headers.origin === undefined) return WRONG_ORIGIN;
    return this.checkFile(request) ?? this.#checkToken(request);
  }

  #checkToken({ url = '' }: IncomingMessage): Refusal | undefined {
    const given = Buffer.from(new URLSearchParams(url.split('?')[1]).get('token') ?? '');
    const wanted = Buffer.from(this.token);
    return given.length === wanted.length && timingSafeEqual(given, wanted) ? undefined : WRONG_TOKEN;
  }
}

export function pathOf({ url = '' }: IncomingMessage): string {
  return url.split('?')[0] as string;
}
