import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Dialect, dialectOf, toolResultOf, userMessagesOf } from './dialects.ts';
import { toolsOf } from './tools.ts';
import { type Duration, MockTurn, type ModelRequest, type Step } from './turn.ts';

/** Finds the tags of turns in a text. */
export const TAG = /\btask\d{4}\b/g;
const WORD_INTERVAL_MS = 300;
const ASIDE_TEXT = 'Mock topic';

function sendJson(response: ServerResponse, status: number, value: object): void {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(value));
}

/** Plays a turn's steps, up to a tool call or the end, as one streamed response. */
async function play(turn: MockTurn, request: ModelRequest, dialect: Dialect): Promise<void> {
  let text = '';
  const say = (piece: string): void => {
    text += piece;
    turn.said += piece;
    dialect.text(piece);
    turn.changed();
  };
  const isOver = (duration: Duration, start: number): boolean =>
    request.abortedAt !== undefined ||
    (duration === 'until released' ? turn.isReleased : Date.now() - start >= duration);

  while (!request.call && !request.abortedAt) {
    const step = turn.steps.shift();
    if (!step) break;
    const start = Date.now();
    if ('say' in step) say(step.say);
    else if ('call' in step) request.call = step.call(request.tools);
    else if ('think' in step) {
      if (step.think === 'until released') await turn.until(() => isOver(step.think, start));
      else await sleep(step.think);
    } else if ('stream' in step) {
      // Some agents draw only whole paragraphs.
      for (let count = 0; !isOver(step.stream, start); count++) {
        say(`word${count}${count % 3 === 2 ? '\n\n' : ' '}`);
        await sleep(WORD_INTERVAL_MS);
      }
    }
  }
  if (!request.abortedAt) dialect.end(text, request.call);
}

/** A model API on loopback, whose replies a test scripts and whose records say what an agent really sent. */
export class MockModel {
  readonly #turns = new Map<string, MockTurn>();
  readonly #server = createServer((request, response) => void this.#serve(request, response));
  #serial = 0;

  static async start(): Promise<MockModel> {
    const mock = new MockModel();
    await once(mock.#server.listen(0, '127.0.0.1'), 'listening');
    return mock;
  }

  get url(): string {
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  /** Scripts the reply to the message that will hold the returned turn's `tag`. */
  turn(...steps: Step[]): MockTurn {
    const turn = new MockTurn(`task${String(this.#turns.size + 1).padStart(4, '0')}`, steps);
    this.#turns.set(turn.tag, turn);
    return turn;
  }

  close(): void {
    this.#server.closeAllConnections();
    this.#server.close();
  }

  /** The turn that a request belongs to. Agents also ask for titles, suggestions and memories: those have none. */
  #turnOf({ tools, userMessages }: ModelRequest): MockTurn | undefined {
    const turn = this.#turns.get(userMessages.join('\n').match(TAG)?.at(-1) ?? '');
    if (!turn || tools.length === 0) return undefined;
    const isSentAgain = userMessages.filter((text) => text.includes(turn.tag)).length > turn.messages.length;
    return !turn.endedAt || isSentAgain ? turn : undefined;
  }

  async #serve(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = incoming.url ?? '';
    const body = await json(incoming).catch(() => undefined);
    if (/count_?tokens/i.test(url)) return sendJson(response, 200, { input_tokens: 10, totalTokens: 10 });
    const makeDialect = dialectOf(url);
    if (!makeDialect || !body)
      return sendJson(response, url.includes('models') ? 200 : 404, { data: [], models: [] });

    const send = (data: object | string, name?: string): void => {
      const payload = typeof data === 'string' ? data : JSON.stringify(data);
      response.write(`${name ? `event: ${name}\n` : ''}data: ${payload}\n\n`);
    };
    const dialect = makeDialect(send, body.model, ++this.#serial);
    const request: ModelRequest = {
      at: Date.now(),
      body,
      tools: toolsOf(body),
      userMessages: userMessagesOf(body),
      toolResult: toolResultOf(body),
    };
    const turn = this.#turnOf(request) ?? new MockTurn('', [{ say: ASIDE_TEXT }]);
    turn.requests.push(request);
    turn.changed();
    response.on('close', () => {
      if (!request.endedAt) request.abortedAt = Date.now();
      turn.changed();
    });

    const failure = turn.takeFailure();
    if (failure) {
      const type = failure < 500 ? 'invalid_request_error' : 'api_error';
      const error = { type, code: failure, message: 'The mock failed on purpose' };
      sendJson(response, failure, { type: 'error', error });
    } else if (body.stream || url.includes('streamGenerate')) {
      response.writeHead(200, { 'content-type': 'text/event-stream' }).flushHeaders();
      dialect.begin();
      await play(turn, request, dialect);
      response.end();
    } else {
      sendJson(response, 200, dialect.whole(ASIDE_TEXT));
    }
    if (request.abortedAt) return;
    request.endedAt = Date.now();
    if (turn.steps.length === 0 && !request.call) turn.endedAt = request.endedAt;
    turn.changed();
  }
}
