// Turns lines with SGR sequences into runs of text with CSS styles. No text of a pane becomes part of a style.

export interface Palette {
  readonly foreground: string;
  readonly background: string;
  /** The sixteen named colours. */
  readonly colours: readonly string[];
}

export interface Run {
  readonly text: string;
  readonly style?: Readonly<Record<string, string | undefined>>;
}

interface Pen {
  foreground?: string;
  background?: string;
  /** The SGR codes, from 1 to 9, that are in force. */
  readonly attributes: Set<number>;
}

const [BOLD, FAINT, ITALIC, UNDERLINED, INVERSE, HIDDEN, CROSSED_OUT] = [1, 2, 3, 4, 7, 8, 9];
const SGR = /\x1b\[([\d;:]*)m/;
const HYPERLINK = /\x1b\]8;[^\x1b\n]*\x1b\\/g;
/** The levels of red, green and blue in the cube of 216 colours. */
const CUBE = [0, 95, 135, 175, 215, 255];

export function styledRuns(text: string, palette: Palette): Run[][] {
  // A style carries on from one line to the next.
  const pen: Pen = { attributes: new Set() };
  return text
    .replace(HYPERLINK, '')
    .split('\n')
    .map((line) =>
      line.split(SGR).flatMap((part, index) => {
        if (index % 2 === 0) return part ? [{ text: part, style: styleOf(pen, palette) }] : [];
        apply(pen, part.split(';'), palette);
        return [];
      }),
    );
}

function apply(pen: Pen, parameters: string[], palette: Palette): void {
  const { attributes } = pen;
  while (parameters.length > 0) {
    const [code = 0, ...parts] = (parameters.shift() as string).split(':').map(Number);
    const takesColour = code === 38 || code === 48 || code === 58;
    const colour = takesColour ? extendedColour(parts, parameters, palette) : namedColour(code, palette);
    if (code === 0) {
      attributes.clear();
      pen.foreground = pen.background = undefined;
    } else if (code === UNDERLINED && parts[0] === 0) attributes.delete(UNDERLINED);
    else if (code < 10) attributes.add(code);
    else if (code === 22) for (const each of [BOLD, FAINT]) attributes.delete(each);
    else if (code < 30) attributes.delete(code - 20);
    else if (code < 40 || (code >= 90 && code < 98)) pen.foreground = colour;
    else if (code < 50 || (code >= 100 && code < 108)) pen.background = colour;
  }
}

/** Undefined for 39 and 49, which bring back the default. */
function namedColour(code: number, { colours }: Palette): string | undefined {
  return code % 10 < 8 ? colours[(code % 10) + (code >= 90 ? 8 : 0)] : undefined;
}

/** The colour's numbers follow its code after colons, as `parts`, or else are taken from the next parameters. */
function extendedColour(parts: number[], parameters: string[], { colours }: Palette): string | undefined {
  const count = parameters[0] === '2' ? 4 : 2;
  const [mode, ...values] = parts.length > 0 ? parts : parameters.splice(0, count).map(Number);
  if (mode === 2) return `rgb(${values.slice(-3).join()})`;
  const [index = 0] = values;
  if (index < 16) return colours[index];
  const levels = [36, 6, 1].map((step) =>
    index < 232 ? CUBE[Math.floor((index - 16) / step) % 6] : 8 + 10 * (index - 232),
  );
  return `rgb(${levels.join()})`;
}

function styleOf({ foreground, background, attributes }: Pen, palette: Palette): Run['style'] {
  if (!foreground && !background && attributes.size === 0) return undefined;
  const when = (attribute: number, value: string): string | undefined =>
    attributes.has(attribute) ? value : undefined;
  return {
    color: when(HIDDEN, 'transparent') ?? when(INVERSE, background ?? palette.background) ?? foreground,
    backgroundColor: when(INVERSE, foreground ?? palette.foreground) ?? background,
    fontWeight: when(BOLD, 'bold'),
    fontStyle: when(ITALIC, 'italic'),
    opacity: when(FAINT, '0.6'),
    textDecoration: when(UNDERLINED, 'underline') ?? when(CROSSED_OUT, 'line-through'),
  };
}
