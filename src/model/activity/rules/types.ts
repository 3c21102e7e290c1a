/** A regular expression, or its source. A string has the `u` and `m` flags, and `i` if it starts with `(?i)`. */
export type Pattern = string | RegExp;

/** Something a program shows. It holds when all of its patterns match. */
export interface ActivitySign {
  readonly title?: Pattern;
  /** Matched against the bottom of the screen: its last `lines` rows that are not blank. */
  readonly screen?: Pattern;
  /** 15 by default. */
  readonly lines?: number;
}

/** How to recognise a program and read its state. Plain data, so it can come from JSON or YAML. */
export interface ActivityRule {
  /** Becomes `activity.program`. */
  readonly program: string;
  /** Any one of these recognises the program, for as long as it stays in the foreground. */
  readonly match: {
    /** Matched against each foreground program's name; for an interpreter, also its script's. */
    readonly command?: Pattern;
    readonly title?: Pattern;
    /** Matched against the whole screen. */
    readonly screen?: Pattern;
  };
  /** The first sign that holds decides, in the order `waiting`, `busy`, `idle`. */
  readonly waiting?: readonly ActivitySign[];
  readonly busy?: readonly ActivitySign[];
  readonly idle?: readonly ActivitySign[];
  /**
   * The program is a chat-style agent. While its input box is on the screen, `screen` signs see only the rows under
   * the box, so that nothing said in the conversation can match them.
   */
  readonly chat?: boolean;
  /** The state when no sign holds and the program is at rest without asking a question. `waiting` by default. */
  readonly atRest?: 'idle' | 'waiting';
}
