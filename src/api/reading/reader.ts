import type { PaneContext } from '../pane-context.ts';

/** Tells what is new in a pane since the last look. */
export class Reader {
  readonly #pane: PaneContext;
  #seen: readonly string[] = [];

  constructor(pane: PaneContext) {
    this.#pane = pane;
  }

  async glance(): Promise<string> {
    const fresh = (await this.#look()).filter((line) => line.startsWith('!!'));
    return fresh.join('\n') || '[Nothing Changed]';
  }

  async view(): Promise<string> {
    return (await this.#look()).join('\n');
  }

  async #look(): Promise<string[]> {
    const { lines } = await (await this.#pane.watch()).mirror.verified();
    const seen = this.#seen;
    this.#seen = lines;
    return lines.map((line, y) => (line === seen[y] ? line : `!! ${line}`));
  }
}
