import { inspect } from 'node:util';

/** Makes `console.log` show a handle's fields. They are getters over private state, so it would print `Pane {}`. */
export function printAs<Handle extends object>(
  handleClass: { readonly name: string; readonly prototype: Handle },
  fieldsOf: (handle: Handle) => object,
): void {
  const { name, prototype } = handleClass;
  Object.defineProperty(prototype, inspect.custom, {
    value(this: Handle, depth: number | null, options: object): string {
      return depth !== null && depth < 0
        ? `[${name}]`
        : `${name} ${inspect(fieldsOf(this), { ...options, depth })}`;
    },
  });
}
