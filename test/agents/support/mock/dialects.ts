// The four model APIs that the agents speak, as far as a scripted reply needs them.

import type { ToolCall } from './tools.ts';

/** Writes one server-sent event. */
type Send = (data: object | string, name?: string) => void;

export interface Dialect {
  /** The body of a response that is not streamed. */
  whole(text: string): object;
  begin(): void;
  text(piece: string): void;
  end(wholeText: string, call?: ToolCall): void;
}

/** `serial` makes the ids of each response unique. */
type DialectFactory = (send: Send, model: string, serial: number) => Dialect;

const usage = { input_tokens: 10, output_tokens: 5, total_tokens: 15 };

const anthropicMessages: DialectFactory = (send, model, serial) => {
  const event = (type: string, fields?: object) => send({ type, ...fields }, type);
  const message = { id: `msg_${serial}`, type: 'message', role: 'assistant', model, usage };
  let hasText = false;
  return {
    whole: (text) => ({ ...message, content: [{ type: 'text', text }], stop_reason: 'end_turn' }),
    begin: () => event('message_start', { message: { ...message, content: [], stop_reason: null } }),
    text(text) {
      if (!hasText) event('content_block_start', { index: 0, content_block: { type: 'text', text: '' } });
      hasText = true;
      event('content_block_delta', { index: 0, delta: { type: 'text_delta', text } });
    },
    end(_, call) {
      if (hasText) event('content_block_stop', { index: 0 });
      if (call) {
        const index = hasText ? 1 : 0;
        const block = { type: 'tool_use', id: `toolu_${serial}`, name: call.name, input: {} };
        const delta = { type: 'input_json_delta', partial_json: JSON.stringify(call.args) };
        event('content_block_start', { index, content_block: block });
        event('content_block_delta', { index, delta });
        event('content_block_stop', { index });
      }
      event('message_delta', { delta: { stop_reason: call ? 'tool_use' : 'end_turn' }, usage });
      event('message_stop');
    },
  };
};

const openAiResponses: DialectFactory = (send, _, serial) => {
  const event = (type: string, fields: object) => send({ type, ...fields }, type);
  const id = `resp_${serial}`;
  const message = (text: string) => ({
    type: 'message',
    id: `msg_${serial}`,
    role: 'assistant',
    content: text ? [{ type: 'output_text', text, annotations: [] }] : [],
  });
  const functionCall = ({ name, namespace, args }: ToolCall) => ({
    type: 'function_call',
    id: `fc_${serial}`,
    call_id: `call_${serial}`,
    name,
    namespace,
    arguments: JSON.stringify(args),
  });
  let hasText = false;
  return {
    whole: (text) => ({ id, output: [message(text)], usage }),
    begin: () => event('response.created', { response: { id } }),
    text(delta) {
      if (!hasText) event('response.output_item.added', { output_index: 0, item: message('') });
      hasText = true;
      event('response.output_text.delta', {
        item_id: `msg_${serial}`,
        output_index: 0,
        content_index: 0,
        delta,
      });
    },
    end(text, call) {
      const output = [...(hasText ? [message(text)] : []), ...(call ? [functionCall(call)] : [])];
      for (const [index, item] of output.entries())
        event('response.output_item.done', { output_index: index, item });
      event('response.completed', { response: { id, output, usage } });
    },
  };
};

const chatCompletions: DialectFactory = (send, model, serial) => {
  const head = { id: `chat_${serial}`, created: 1, model };
  const totals = { usage: { prompt_tokens: 10, completion_tokens: 5, total_tokens: 15 } };
  const chunk = (delta: object, reason: string | null = null) =>
    send({
      ...head,
      object: 'chat.completion.chunk',
      choices: [{ index: 0, delta, finish_reason: reason }],
      ...(reason && totals),
    });
  return {
    whole: (content) => ({
      ...head,
      object: 'chat.completion',
      choices: [{ index: 0, message: { role: 'assistant', content }, finish_reason: 'stop' }],
      ...totals,
    }),
    begin: () => chunk({ role: 'assistant', content: '' }),
    text: (content) => chunk({ content }),
    end(_, call) {
      if (call) {
        const called = { name: call.name, arguments: JSON.stringify(call.args) };
        chunk({ tool_calls: [{ index: 0, id: `call_${serial}`, type: 'function', function: called }] });
      }
      chunk({}, call ? 'tool_calls' : 'stop');
      send('[DONE]');
    },
  };
};

const geminiContent: DialectFactory = (send) => {
  const reply = (part: object, finishReason?: string) => ({
    candidates: [{ index: 0, content: { role: 'model', parts: [part] }, finishReason }],
    usageMetadata: { promptTokenCount: 10, candidatesTokenCount: 5, totalTokenCount: 15 },
  });
  return {
    // Gemini's only unstreamed requests are its own questions, such as who speaks next, and want JSON.
    whole: () => reply({ text: '{"reasoning":"done","next_speaker":"user","model_choice":"flash"}' }, 'STOP'),
    begin() {},
    text: (text) => send(reply({ text })),
    end: (_, call) =>
      send(reply(call ? { functionCall: { name: call.name, args: call.args } } : { text: '' }, 'STOP')),
  };
};

export function dialectOf(url: string): DialectFactory | undefined {
  if (url.includes('/messages')) return anthropicMessages;
  if (url.includes('/responses')) return openAiResponses;
  if (url.includes('/chat/')) return chatCompletions;
  return /generateContent/i.test(url) ? geminiContent : undefined;
}

function historyOf(body) {
  return [body.messages ?? body.input ?? body.contents ?? []].flat();
}

/** What the user has said so far, one string a message, from a request of any dialect. */
export function userMessagesOf(body): string[] {
  // Messages that got no reply between them travel as the parts of one.
  const textsOf = (content): string[] =>
    typeof content === 'string' ? [content] : content.flatMap((part) => part.text ?? []);
  return historyOf(body)
    .filter((message) => message.role === 'user')
    .flatMap((message) => textsOf(message.content ?? message.parts));
}

/** The newest result of a tool in a request of any dialect, as JSON. */
export function toolResultOf(body): string | undefined {
  const isResult = (item): boolean =>
    item.role === 'tool' ||
    item.functionResponse ||
    ['tool_result', 'function_call_output'].includes(item.type);
  const items = historyOf(body).flatMap((message) =>
    [message, message.content ?? message.parts ?? []].flat(),
  );
  return JSON.stringify(items.findLast(isResult));
}
