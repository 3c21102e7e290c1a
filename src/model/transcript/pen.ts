export const RESET = '\x1b[0m';

/** For each SGR code that turns something off, the slots it empties. */
const TURNS_OFF: Record<number, readonly number[]> = {
  22: [1, 2],
  23: [3],
  24: [4],
  25: [5, 6],
  27: [7],
  28: [8],
  29: [9],
  39: [38],
  49: [48],
  55: [53],
  59: [58],
};

/** The colours and styles in force, written as the one sequence that sets them after a reset. */
export class Pen {
  sequence = '';
  /** The parameters in force, by the attribute that they set. */
  readonly #slots = new Map<number, string>();

  apply(parameters: string): void {
    const codes = parameters.split(';');
    for (let index = 0; index < codes.length; ) {
      const count = lengthOfSetting(codes, index);
      this.#set(codes.slice(index, index + count).join(';'));
      index += count;
    }
    this.sequence = this.#slots.size > 0 ? `\x1b[${[...this.#slots.values()].join(';')}m` : '';
  }

  #set(setting: string): void {
    const code = setting === '4:0' ? 24 : Number.parseInt(setting, 10) || 0;
    if (code === 0) this.#slots.clear();
    for (const slot of TURNS_OFF[code] ?? []) this.#slots.delete(slot);
    const slot = slotOf(code);
    if (slot !== undefined) this.#slots.set(slot, setting.replace(/^0+/, ''));
  }
}

/** `38;5;N` and `38;2;R;G;B` are one setting each. */
function lengthOfSetting(codes: readonly string[], index: number): number {
  if (codes[index] !== '38' && codes[index] !== '48' && codes[index] !== '58') return 1;
  return Number(codes[index + 1]) === 2 ? 5 : 3;
}

function slotOf(code: number): number | undefined {
  if ((code >= 30 && code <= 38) || (code >= 90 && code <= 97)) return 38;
  if ((code >= 40 && code <= 48) || (code >= 100 && code <= 107)) return 48;
  return (code >= 1 && code <= 9) || code === 53 || code === 58 ? code : undefined;
}
