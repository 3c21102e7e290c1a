/** A screen whose cursor is at the end of the last of these lines. */
export function screenOf(...lines: string[]) {
  const beforeCursor = lines.at(-1) ?? '';
  const rows = Array.from({ length: Math.max(24, lines.length) }, (_, y) => lines[y]?.trimEnd() ?? '');
  return {
    rows,
    wrapped: rows.map(() => false),
    cursor: { x: beforeCursor.length, y: lines.length - 1 },
    beforeCursor,
  };
}

export function sampleOf(lines: string[], { modes = {}, ...rest } = {}) {
  return {
    screen: screenOf(...lines),
    modes: {
      alternate: false,
      cursorVisible: true,
      applicationCursor: false,
      bracketedPaste: false,
      ...modes,
    },
    command: 'bash',
    job: undefined,
    lineMode: undefined,
    ...rest,
  };
}

/** A foreground job of one process. */
export function jobOf(name: string, terminal: string, { pid = 100, ...rest } = {}) {
  return { group: pid, processes: [{ pid, name, args: [name], running: false, terminal, ...rest }] };
}
