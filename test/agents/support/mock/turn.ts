import { EventEmitter, once } from 'node:events';
import type { CallMaker, Tool, ToolCall } from './tools.ts';

/** A number of milliseconds, or until the test calls `release()`. */
export type Duration = number | 'until released';

/** One thing that the mock model does. A `call` or a `fail` ends a response, and the next request goes on. */
export type Step =
  | { think: Duration }
  /** Says `word0 word1 …`, a word at a time. */
  | { stream: Duration }
  | { say: string }
  | { call: CallMaker }
  /** Answers with this HTTP status, at the start of a response. As the last step, it answers every retry too. */
  | { fail: number };

export interface ModelRequest {
  at: number;
  body: object;
  tools: Tool[];
  userMessages: string[];
  toolResult?: string;
  call?: ToolCall;
  endedAt?: number;
  /** Set if the agent hung up first. */
  abortedAt?: number;
}

/** The script for the reply to one message, and the record of what the agent asked for. */
export class MockTurn {
  readonly requests: ModelRequest[] = [];
  /** Everything that the model has said in this turn. */
  said = '';
  /** When the last step was played. */
  endedAt: number | undefined;
  isReleased = false;
  readonly #changes = new EventEmitter();

  constructor(
    /** The word by which the mock knows this turn's message. */
    readonly tag: string,
    /** The steps that are still to be played. */
    readonly steps: Step[],
  ) {}

  /** The user's messages that hold the tag, as of the newest request. One, unless it was lost or doubled. */
  get messages(): string[] {
    return this.requests.at(-1)?.userMessages.filter((text) => text.includes(this.tag)) ?? [];
  }

  /** The HTTP status with which the next request fails, if it does. */
  takeFailure(): number | undefined {
    const [step] = this.steps;
    if (!step || !('fail' in step)) return undefined;
    if (this.steps.length > 1) this.steps.shift();
    return step.fail;
  }

  release(): void {
    this.isReleased = true;
    this.changed();
  }

  changed(): void {
    this.#changes.emit('change');
  }

  async until(holds: () => unknown, signal?: AbortSignal): Promise<void> {
    while (!holds()) await once(this.#changes, 'change', { signal });
  }

  /** Resolves once the agent has made that many requests for this turn. */
  requested(count = 1, signal?: AbortSignal): Promise<void> {
    return this.until(() => this.requests.length >= count, signal);
  }

  ended(signal?: AbortSignal): Promise<void> {
    return this.until(() => this.endedAt, signal);
  }
}
