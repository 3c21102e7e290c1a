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

/** Programs switch between a few styles; one that paints in millions only loses the shortcut. */
const MOST_REMEMBERED = 256;

/** The colours and styles in force. */
export class Pen {
  /** The one sequence that sets them after a reset. */
  sequence = '';
  /** The outcome of each change seen so far, by the sequence before it. */
  readonly #changes = new Map<string, Map<string, string>>();
  #remembered = 0;

  apply(parameters: string): void {
    const before = this.sequence;
    const known = this.#changes.get(before)?.get(parameters);
    this.sequence = known ?? combine(`${before.slice(2, -1)};${parameters}`);
    if (known !== undefined || this.#remembered++ >= MOST_REMEMBERED) return;
    this.#changes.set(before, (this.#changes.get(before) ?? new Map()).set(parameters, this.sequence));
  }
}

function combine(parameters: string): string {
  const codes = parameters.split(';');
  const slots = new Map<number, string>();
  for (let index = 0; index < codes.length; ) {
    const count = lengthOfSetting(codes, index);
    const setting = codes.slice(index, index + count).join(';');
    const code = setting === '4:0' ? 24 : Number.parseInt(setting, 10) || 0;
    const slot = slotOf(code);
    if (code === 0) slots.clear();
    for (const emptied of TURNS_OFF[code] ?? [slot ?? 0]) slots.delete(emptied);
    if (slot !== undefined) slots.set(slot, setting.replace(/^0+/, ''));
    index += count;
  }
  return slots.size > 0 ? `\x1b[${[...slots.values()].join(';')}m` : '';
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
