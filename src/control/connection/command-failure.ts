import { PanewireError } from '../../common/errors.ts';

/** A command that tmux refused. It keeps tmux's own words apart from our message, for `tmuxSaid`. */
export class CommandFailure extends PanewireError {
  readonly #complaint: string;

  constructor(commandName: string, complaint: string) {
    super('COMMAND_FAILED', `tmux ${commandName}: ${complaint}`);
    this.#complaint = complaint;
  }

  get complaint(): string {
    return this.#complaint;
  }
}

/** Whether tmux refused a command in words that match. tmux has no error codes, so its words are all there is. */
export function tmuxSaid(error: unknown, words: RegExp): boolean {
  return error instanceof CommandFailure && words.test(error.complaint);
}
