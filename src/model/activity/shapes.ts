// Patterns for what a line of text tends to mean. They support other evidence, or stand in where there is none.

export const YES_NO =
  /[[(<]\s*y(es)?\s*[/|,]\s*no?\b|\by(es)?(\/| or )no?\b|\(y\)es|\byes \/ \S? ?no\b|<yes>.*<no>/i;

export const SECRET =
  /pass(word|phrase|code|wort)|\bPIN\b|mot de passe|contraseña|senha|пароль|密码|パスワード/i;

/** A label for a value that programs mask. Unlike a password, it is also asked for in the open. */
export const CREDENTIAL = /\b((api|access|secret|private)[ _-]?key|token|secret)\W*(\(.*\)\W*)?$/i;

/** What test runners, compilers and dev servers say when they have nothing to do until a file changes. */
export const WATCHING =
  /\bwatch (usage|mode)\b|\b(watching|waiting) for (file )?changes\b|^\W*press \w( \+ enter)? (to|for) (show )?(help|more|quit)\b/i;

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

/** The prompts of well-known REPLs and debuggers, some of which end as a shell's does. */
const KNOWN_REPL =
  /^(>>> |\.\.\.:? |\((gdb|lldb|Pdb\+*|dlv|rdbg|byebug)\) |In \[\d+\]: |\s*DB<+\d+>+ |[\w-]+[=\-'("][*!?]?[#>] |irb\(.*\):\S+[>*] |(sqlite|mysql|debug|ghci|php |[\d.]+:\d+|MariaDB \[.*\])> )/;
/** Any other: one word and `>`, or a sign such as Prolog's `?-` or Tcl's `%`. */
const ANY_REPL = /^(\[\d+\] )?([^\s?]*[>❯»]|\(\w+\)|[a-z]+\[\d+\]|[?:]-|[*%])( |$)/u;

const COUNTDOWN = /\b\d+ ?(s|secs?|seconds?)\b/i;

/** A yes-no question with its answers, and whatever was printed or typed after it on the same row. */
const YES_NO_THEN = /^(.{3,200}?[[(]y(?:es)?\/no?[\])][:?]?)(.*)$/i;
const ANSWER = /^\s*(y|n|yes|no|\^C)$/i;

/** The yes-no question that a finished line starts with, and whether an answer follows it. A log line may instead. */
export function yesNoIn(line: string): { question: string; isAnswered: boolean } | undefined {
  const [, question, rest = ''] = YES_NO_THEN.exec(line) ?? [];
  return question === undefined ? undefined : { question, isAnswered: isYesOrNo(rest) };
}

export function isYesOrNo(text: string): boolean {
  return ANSWER.test(text);
}

export function isKnownReplPrompt(line: string): boolean {
  return KNOWN_REPL.test(line);
}

export function looksLikeReplPrompt(line: string): boolean {
  return KNOWN_REPL.test(line) || ANY_REPL.test(line);
}

/** A question that goes ahead by itself, such as `Starting in 30 seconds, press any key to cancel`. */
export function isCountdown(line: string): boolean {
  return (
    COUNTDOWN.test(line) &&
    (PRESS_A_KEY.test(line) || YES_NO.test(line) || /\bpress \S+ to\b/i.test(line)) &&
    !/ctrl|\besc/i.test(line)
  );
}

/** A line such as `Checking for updates:`, which announces work although it ends as a question would. */
export function announcesWork(line: string): boolean {
  return /^\W*\p{L}+ing\b[^?]*$/u.test(line);
}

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
