/** What lines of text tend to mean. They only ever add to other evidence, or stand in where there is none. */

export const YES_NO =
  /[[(<]\s*y(es)?\s*[/|,]\s*no?\b|\by(es)?(\/| or )no?\b|\(y\)es|\byes \/ \S? ?no\b|<yes>.*<no>/i;

export const SECRET =
  /pass(word|phrase|code|wort)|\bPIN\b|mot de passe|contraseña|senha|пароль|密码|パスワード/i;

export const PRESS_A_KEY = /\b(press|hit) (any key|a key|<?\[?(enter|return)\b)|--More--|\(END\)/i;

/** What a program shows while it works, with its input box still on screen. */
export const INTERRUPT_HINT = /\b(esc(ape)?|ctrl[-+]c) to (interrupt|stop)\b/i;

export const SPINNER = /[⠁-⣿◐-◓◴-◷◰-◳▖▘▝▗]/u;

const ELAPSED_OR_PERCENT = /\b\d+(\.\d+)? ?(m?s|secs?|seconds?)\b|\b0?0:\d\d\b|\d ?%|elapsed/i;
const UNDER_WAY = /\p{L}(\.\.\.|…)|^\W*(work|think|load|runn|wait|process)ing\b|^[-\\|/·✢-✽] \p{L}+ing\b/iu;

/** The end of a shell's prompt, alone or followed by a half-typed command. A percentage is not one. */
const SHELL_SIGIL = /(^|[^#])#\s|\$\s|(^|\D)%\s|[❯➜λ»▶]\s|[~/]\S*( \(.*\))?( \[\d+\])?>\s/u;

/** The end of any program's prompt: `name: `, `>>> `, `(gdb) `, `name: (demo) `, `[1] `. */
const PROMPT_END = /[:?：？>›❯»$#*]\s*$|[)\]]\s+$|(^|\D)%\s+$/u;
const PROMPT_THEN_TEXT = /^\S{0,40}[>›❯»#$] |^\(\w+\) |\? /u;

export function startsWithAny(line: string, prompts: readonly string[] = []): boolean {
  return prompts.some((prompt) => line.startsWith(prompt));
}

export function hasShellSigil(line: string): boolean {
  return SHELL_SIGIL.test(line);
}

export function endsLikeShellPrompt(line: string): boolean {
  return /([$#%>❯➜λ»▶]\s|^\S*[$#])$/u.test(line) && hasShellSigil(`${line} `) && !/^\s*#{2}/.test(line);
}

export function looksLikePrompt(line: string): boolean {
  return PROMPT_END.test(line) || PROMPT_THEN_TEXT.test(line) || YES_NO.test(line) || PRESS_A_KEY.test(line);
}

/** Words that ask for something, and not just a prompt's sigil. */
export function looksLikeQuestion(line: string): boolean {
  if (YES_NO.test(line) || PRESS_A_KEY.test(line)) return true;
  return /\p{L}.*[:?：？]\s*([[(][^\])]*[\])]\s*)?$/u.test(line) || /^\W*[?◆] \p{L}/u.test(line);
}

export function looksLikeWork(line: string): boolean {
  return SPINNER.test(line) || ELAPSED_OR_PERCENT.test(line) || UNDER_WAY.test(line);
}
