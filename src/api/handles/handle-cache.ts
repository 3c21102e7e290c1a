/** Gives the one handle of a session, window or pane, making it on first use. */
export function handleOf<Source extends object, Handle>(
  cache: WeakMap<Source, Handle>,
  source: Source,
  create: () => Handle,
): Handle {
  let handle = cache.get(source);
  if (!handle) {
    handle = create();
    cache.set(source, handle);
  }
  return handle;
}
