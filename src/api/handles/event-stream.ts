import { PanewireError } from '../../common/errors.ts';
import type { TmuxEvent } from './events.ts';
import type { Pane } from './pane.ts';

const MAX_OUTPUT_BYTES = 16 * 1024 * 1024;
/** What holding one more event costs, beside its data. */
const EVENT_OVERHEAD_BYTES = 256;
const MAX_EVENTS = 200_000;

/**
 * Events for a consumer that pulls them. One that falls behind loses output, and gets a `gap` in its place;
 * other events are never dropped, so past their own limit the stream fails with `LIMIT`.
 */
export class EventStream implements AsyncIterableIterator<TmuxEvent> {
  readonly #types: ReadonlySet<string> | undefined;
  readonly #onEnd: () => void;
  /** The panes whose `gap` the consumer has not reached; until it does, their output is skipped. */
  readonly #skipping = new Set<Pane>();
  #incoming: TmuxEvent[] = [];
  /** In reverse, so that taking the next event is cheap. */
  #outgoing: TmuxEvent[] = [];
  #outputBytes = 0;
  #sleepers: (() => void)[] = [];
  #ended = false;
  #failure: { reason: unknown } | undefined;

  constructor(types: readonly string[] | undefined, onEnd: () => void) {
    // Output is not to be had without its gaps.
    this.#types = types && new Set(types.includes('output') ? [...types, 'gap'] : types);
    this.#onEnd = onEnd;
  }

  push(event: TmuxEvent): void {
    if (this.#types && !this.#types.has(event.type)) return;
    if (event.type !== 'output') {
      this.#queue(event);
    } else if (!this.#skipping.has(event.pane)) {
      this.#outputBytes += event.data.length + EVENT_OVERHEAD_BYTES;
      // Copied: a small view would keep the whole slab that it was cut from.
      this.#queue({ ...event, data: event.data.slice() });
      if (this.#outputBytes > MAX_OUTPUT_BYTES) this.#skipAhead(event.pane);
    }
  }

  /** No more events will come; those already queued are still given. */
  end(): void {
    if (this.#ended) return;
    this.#ended = true;
    this.#onEnd();
    this.#wake();
  }

  fail(reason: unknown): void {
    this.#failure = { reason };
    this.#discard();
  }

  async next(): Promise<IteratorResult<TmuxEvent, undefined>> {
    for (;;) {
      if (this.#outgoing.length === 0) this.#outgoing = this.#incoming.splice(0).reverse();
      const event = this.#outgoing.pop();
      if (event?.type === 'output') this.#outputBytes -= event.data.length + EVENT_OVERHEAD_BYTES;
      if (event?.type === 'gap') this.#skipping.delete(event.pane);
      if (event) return { done: false, value: event };

      const failure = this.#failure;
      this.#failure = undefined;
      if (failure) throw failure.reason;
      if (this.#ended) return { done: true, value: undefined };
      await new Promise<void>((resolve) => this.#sleepers.push(resolve));
    }
  }

  async return(): Promise<IteratorResult<TmuxEvent, undefined>> {
    this.#discard();
    return { done: true, value: undefined };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  /** Drops the backlog of the pane that has most of it, so that a flood costs the other panes nothing. */
  #skipAhead(arriving: Pane): void {
    const queued = [...this.#outgoing.reverse(), ...this.#incoming];
    const backlog = new Map<Pane, number>();
    for (const event of queued) {
      if (event.type !== 'output') continue;
      backlog.set(event.pane, (backlog.get(event.pane) ?? 0) + event.data.length + EVENT_OVERHEAD_BYTES);
    }
    const [pane, bytes] = [...backlog].sort(([, a], [, b]) => b - a)[0] ?? [arriving, 0];
    this.#outgoing = [];
    this.#incoming = queued.filter((event) => event.type !== 'output' || event.pane !== pane);
    this.#outputBytes -= bytes;
    this.#skipping.add(pane);
    this.#queue({ type: 'gap', pane });
  }

  #queue(event: TmuxEvent): void {
    if (this.#incoming.length + this.#outgoing.length >= MAX_EVENTS) {
      this.#failure = {
        reason: new PanewireError('LIMIT', `The consumer of events() fell ${MAX_EVENTS} events behind.`),
      };
      this.end();
      return;
    }
    this.#incoming.push(event);
    this.#wake();
  }

  #discard(): void {
    this.#incoming = [];
    this.#outgoing = [];
    this.end();
  }

  #wake(): void {
    for (const wake of this.#sleepers.splice(0)) wake();
  }
}
