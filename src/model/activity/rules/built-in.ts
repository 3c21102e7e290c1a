import type { ActivityRule } from './types.ts';

/**
 * These name the well-known coding agents and add what their titles and footers tell. Dialogs, input boxes and
 * status lines are found without them; the `screen` signs of a `chat` rule stand in where no input box is found.
 * A title that means "ready" is no sign, as it stays up in dialogs. Qwen Code comes first because it shares title
 * marks with Claude Code.
 */
export const BUILT_IN_RULES: readonly ActivityRule[] = [
  {
    program: 'qwen',
    match: { command: /^qwen(-code)?$/, title: /^(\S+ )?Qwen\b/u, screen: /^[\s│>_]*Qwen Code\b/mu },
    waiting: [{ title: /^✳/u }, { screen: /Yes, allow once/ }],
    busy: [{ title: /^◐/u }, { screen: /esc to cancel/ }],
    idle: [{ screen: /Type your message/ }],
    chat: true,
  },
  {
    program: 'gemini',
    match: { command: /^gemini(-cli)?$/, title: /^[✦⏲✋◇]|^Gemini\b/u },
    waiting: [{ title: /^✋/u }, { screen: /\d\. (Yes, a|A)llow once/ }],
    busy: [{ title: /^[✦⏲]/u }, { screen: /esc to cancel/ }],
    idle: [{ screen: /Type your message/ }],
    chat: true,
  },
  {
    program: 'codex',
    match: {
      command: /^codex(-cli|-(x86_64|aarch64)\S*)?$/,
      title: /Action Required|^(\S )?codex$/iu,
      screen: /^[\s│>_]*OpenAI Codex\b|^\W*Working \(.*esc to interrupt\)/mu,
    },
    waiting: [
      { title: /Action Required/ },
      { screen: /enter to (confirm|submit)\b.*\besc to /i, lines: 3 },
      { screen: /^\s*› 1\. Yes\b/mu },
    ],
    busy: [
      { title: /[⠁-⣿]/u },
      { screen: /esc to interrupt/, lines: 10 },
      // While it starts, it shows an input box whose footer does not name the model yet.
      { screen: /^─+\n +\? for shortcuts$/u },
    ],
    idle: [{ screen: /^\s*›(?! \d\. )( |$)/mu, lines: 6 }],
    chat: true,
  },
  {
    program: 'claude',
    match: {
      command: /^claude(-code)?$/,
      title: /^✳ |^(\S )?Claude Code$/u,
      screen: /^[\s│╭─▐▛█▜▌✻]*(Welcome to )?Claude Code( v\d|!)|^[·✢✳✶✻✽] \S+….*esc to interrupt/mu,
    },
    waiting: [
      { screen: /Do you want to .*\?[\s\S]*^[\s│]*(❯ )?1\. Yes/mu, lines: 10 },
      { screen: /Esc to cancel/, lines: 3 },
    ],
    busy: [
      { title: /^[⠁-⣿◐-◓]/u },
      { screen: /esc to interrupt/, lines: 10 },
      { screen: /^[·✢✳✶✻✽*] \p{Lu}[\p{L}' -]*…( \(|$)/mu, lines: 8 },
    ],
    idle: [{ screen: /^─+\n❯(?!\s\d\. )(\s|$)/mu, lines: 6 }],
    chat: true,
  },
  {
    program: 'opencode',
    match: {
      command: /^\.?opencode$/,
      title: /^(OpenCode$|OC \| )/i,
      screen: /^[\s┃│]*Ask anything(\.\.\.|…)/mu,
    },
    waiting: [{ screen: /^[\s┃]*△ Permission required/mu, lines: 25 }],
    busy: [{ screen: /esc (again to )?interrupt|[■⬝]{4}/u, lines: 6 }],
    idle: [{ screen: /Ask anything/, lines: 25 }],
    chat: true,
  },
  {
    program: 'copilot',
    match: { command: /^copilot$/, title: /\bGitHub Copilot$/ },
    busy: [{ screen: /^ ?[○◎◉●] Working\b/mu, lines: 3 }],
    chat: true,
  },
  {
    program: 'pi',
    match: { command: /^pi$/, title: /^π - /u, screen: /^ pi v\d+\.\d+/m },
    chat: true,
  },
  {
    program: 'aider',
    match: { command: /^aider(-chat)?$/, screen: /^Aider v\d/m },
    waiting: [{ screen: /\(Y\)es\/\(N\)o.*:\s*\w?$|\(Y\)es\/\(N\)o[^:]*$/, lines: 1 }],
    busy: [{ screen: /Waiting for \S/, lines: 1 }],
    idle: [{ screen: /^[\w -]*>( |$)/, lines: 1 }],
  },
];
