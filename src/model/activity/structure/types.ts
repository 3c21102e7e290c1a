import type { Cell, ScreenText, TerminalModes } from '../../screen/types.ts';

/** What the structure readers go by. Styles tell a highlighted button from the others, and a placeholder from a draft. */
export interface View {
  readonly screen: ScreenText;
  readonly modes: TerminalModes;
  /** The width and the cells are absent where only the text is known. */
  readonly width?: () => number;
  readonly cell?: (x: number, y: number) => Cell | undefined;
}

/** One entry of a menu, or one button of a dialog. */
export interface Choice {
  /** Without its number, pointer or frame. */
  readonly label: string;
  /** Enter would pick it. */
  readonly selected: boolean;
}

export interface DialogChoice extends Choice {
  /** The number or letter that picks it, where one is shown. */
  readonly key?: string;
  /** In a list where several can be ticked: whether this one is. */
  readonly checked?: boolean;
  readonly row: number;
}

/** Choices, and a way to pick one. */
export interface Dialog {
  readonly question?: string;
  readonly detail?: string;
  readonly choices: readonly DialogChoice[];
  readonly orientation: 'vertical' | 'horizontal';
  /** `arrows`: move the selection, then press Enter. `typing`: type a choice's `key`. */
  readonly pickBy: 'arrows' | 'typing';
  /** Its first and last rows on the screen. */
  readonly top: number;
  readonly bottom: number;
}

/** Where a chat-style program takes its next message. The conversation is above it, and a footer may be below. */
export interface InputBox {
  /** Its first and last rows on the screen, with its frame. */
  readonly top: number;
  readonly bottom: number;
  /** The draft, row by row, without sigil or frame. None if the box is empty or shows a placeholder. */
  readonly lines: readonly string[];
  readonly text: string;
}

/** The spinner, timer or interrupt hint that an agent shows beside its input box while it works. */
export interface StatusLine {
  readonly row: number;
  readonly text: string;
  /** In or under the box, or else the column where it starts above the box. */
  readonly place: 'footer' | number;
  /** It is where no reply can be. Otherwise it may be a reply that quotes a status line, and only movement tells. */
  readonly certain: boolean;
}

/** A box that asks for a line of text, as `dialog --inputbox` and pinentry draw. */
export interface TextField {
  readonly question?: string;
  /** The words just before the field, such as `Passphrase:`. */
  readonly label?: string;
}

/** The parts of a screen that take input or show work. It has at most one of the first three. */
export interface Structure {
  readonly dialog?: Dialog;
  readonly inputBox?: InputBox;
  readonly textField?: TextField;
  readonly statusLine?: StatusLine;
}
