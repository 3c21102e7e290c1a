// What the page asks of the server, and how it hears the outcome.

import type { Action, Lookup, PaneView, Results } from '../protocol.ts';
import { lastResponse, link, problem, send, whyNotSent } from './client.ts';

type Request = Action | Lookup;

const awaited = new Map<number, { resolve(result: never): void; reject(error: Error): void }>();
let lastId = 0;

/** Resolves to the server's result, or rejects with a reason that can be shown. */
export function request<Message extends Request>(message: Message): Promise<Results[Message['type']]> {
  return new Promise((resolve, reject) => {
    const numbered = { ...message, id: ++lastId };
    const why = whyNotSent(numbered);
    if (why) return reject(new Error(why));
    awaited.set(numbered.id, { resolve, reject });
    send(numbered);
  });
}

/** The same, but a failure is shown as a toast and gives undefined. */
export function attempt<Message extends Request>(
  message: Message,
): Promise<Results[Message['type']] | undefined> {
  return request(message).catch((error: Error) => void problem.set({ message: error.message }));
}

export function dismiss({ key, stamp }: PaneView): void {
  send({ type: 'dismiss', key, stamp });
}

lastResponse.follow((response) => {
  if (response?.id === undefined) return;
  const caller = awaited.get(response.id);
  awaited.delete(response.id);
  if (response.type === 'result') caller?.resolve(response.result as never);
  else caller?.reject(new Error(response.message));
});

link.follow(() => {
  for (const { reject } of awaited.values())
    reject(new Error('The connection was lost before the dashboard said how that went.'));
  awaited.clear();
});
