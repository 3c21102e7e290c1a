const LF = 10;

/** The status of the shell's last command, for as long as the prompt that followed it is the current one. */
export class ExitStatus {
  code: number | undefined;
  #isAtPrompt = false;

  /** Call with the status that a mark or a run told, or with nothing when another command starts. */
  set(code: number | undefined): void {
    this.code = code;
    this.#isAtPrompt = false;
  }

  notePrompt(): void {
    this.#isAtPrompt = this.code !== undefined;
  }

  /** A person's command may be over before any sample sees it, but its Enter leaves a newline. */
  noteOutput(data: Uint8Array): void {
    if (this.#isAtPrompt && data.includes(LF)) this.set(undefined);
  }
}
