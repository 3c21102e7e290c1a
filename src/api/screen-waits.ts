import type { Screen } from '../model/screen/types.ts';
import type { PaneContext } from './pane-context.ts';
import { assertDuration, listen, type WaitOptions, waitOn } from './wait.ts';

export interface StableOptions extends WaitOptions {
  /** How long the screen must stay the same. */
  quietMs?: number;
  /** Text whose changes do not count, such as a spinner or a clock. */
  ignore?: string | RegExp | readonly (string | RegExp)[];
}

export function waitForText(
  pane: PaneContext,
  pattern: string | RegExp,
  options: WaitOptions = {},
): Promise<Screen> {
  return waitOn(pane, `the text ${String(pattern)}`, options, async (waiting) => {
    const { mirror } = pane.live ?? (await pane.watch());
    const check = (): void => {
      const { rows, wrapped } = mirror.text();
      const text = rows.map((row, y) => (y === 0 || wrapped[y] ? row : `\n${row}`)).join('');
      if (typeof pattern === 'string' ? text.includes(pattern) : text.search(pattern) >= 0)
        waiting.resolve(mirror.snapshot());
    };
    listen(waiting, mirror, 'output', check);
    listen(waiting, mirror, 'seeded', check);
    check();
  });
}

export function waitForStable(pane: PaneContext, options: StableOptions = {}): Promise<Screen> {
  return waitOn(pane, 'a stable screen', options, async (waiting) => {
    const { quietMs = 300, ignore = [] } = options;
    assertDuration('quietMs', quietMs);
    const { mirror } = await pane.watch();
    await pane.inputSent();
    const read = (): string =>
      [ignore]
        .flat()
        .reduce<string>((text, part) => text.split(part).join(''), mirror.text().rows.join('\n'));
    const timer = setTimeout(() => waiting.resolve(mirror.snapshot()), quietMs);
    waiting.defer(() => clearTimeout(timer));
    let last = read();
    listen(waiting, mirror, 'output', () => {
      if (read() !== last) timer.refresh();
      last = read();
    });
  });
}
