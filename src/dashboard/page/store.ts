import { useLayoutEffect, useState } from 'preact/hooks';

/** A value that components and plain code can both follow. */
export class Store<Value> {
  #value: Value;
  readonly #listeners = new Set<(value: Value, before: Value) => void>();

  constructor(value: Value) {
    this.#value = value;
  }

  get value(): Value {
    return this.#value;
  }

  set(value: Value): void {
    const before = this.#value;
    if (value === before) return;
    this.#value = value;
    for (const listener of [...this.#listeners]) listener(value, before);
  }

  /** Calls the listener at each change, until the returned function is called. */
  follow(listener: (value: Value, before: Value) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }
}

/** The store's value. While `following`, each change renders the component again. */
export function useStore<Value>(store: Store<Value>, following = true): Value {
  const [, setSeen] = useState(store.value);
  useLayoutEffect(() => {
    if (!following) return;
    setSeen(store.value);
    return store.follow(setSeen);
  }, [store, following]);
  return store.value;
}

/** A choice that this browser remembers, where it lets pages store things. */
export function preference<Value extends string>(
  name: string,
  choices: readonly [Value, ...Value[]],
): Store<Value> {
  const key = `panewire.v1.${name}`;
  const saved = ifAllowed(() => localStorage.getItem(key));
  const store = new Store(choices.find((choice) => choice === saved) ?? choices[0]);
  store.follow((value) => ifAllowed(() => localStorage.setItem(key, value)));
  return store;
}

function ifAllowed<Result>(access: () => Result): Result | undefined {
  try {
    return access();
  } catch {
    return undefined;
  }
}
