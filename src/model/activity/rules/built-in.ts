import type { ActivityRule } from './types.ts';

/** The pointer of a dialog with numbered choices. */
const NUMBERED_CHOICE = /^[\s│]*[❯›>●] ?\d\. \S/mu;

/**
 * Coding agents keep their input box on screen while they work, so they need rules. The same sign means
 * different things in different agents. Qwen Code comes first because it shares title marks with Claude Code.
 */
export const BUILT_IN_RULES: readonly ActivityRule[] = [
  {
    program: 'qwen',
    match: { command: /^qwen(-code)?$/, title: /^(\S+ )?Qwen\b/u, screen: /^[\s│>_]*Qwen Code\b/mu },
    waiting: [{ title: /^✳/u }, { screen: /Yes, allow once/ }],
    busy: [{ title: /^◐/u }, { screen: /esc to cancel/ }],
    idle: [{ screen: /Type your message/ }],
    atRest: 'idle',
  },
  {
    program: 'gemini',
    match: { command: /^gemini(-cli)?$/, title: /^[✦⏲✋◇]|^Gemini\b/u },
    waiting: [{ title: /^✋/u }, { screen: /\d\. (Yes, a|A)llow once/ }],
    busy: [{ title: /^[✦⏲]/u }, { screen: /esc to cancel/ }],
    idle: [{ title: /^◇/u }, { screen: /Type your message/ }],
    atRest: 'idle',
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
    busy: [{ title: /[⠁-⣿]/u }, { screen: /esc to interrupt/, lines: 10 }],
    idle: [{ screen: /^\s*›(?! \d\. )( |$)/mu, lines: 6 }],
    atRest: 'idle',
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
    idle: [{ screen: /^[\s│]*❯(?!\s\d\. )(\s|$)/mu, lines: 6 }, { title: /^✳/u }],
    atRest: 'idle',
  },
  {
    program: 'opencode',
    match: {
      command: /^\.?opencode$/,
      title: /^(OpenCode$|OC \| )/i,
      screen: /^[\s┃│]*Ask anything(\.\.\.|…)/mu,
    },
    waiting: [
      { screen: /Permission required/, lines: 25 },
      { screen: NUMBERED_CHOICE, lines: 8 },
    ],
    busy: [{ screen: /esc (again to )?interrupt|[■⬝]{4}/u, lines: 6 }],
    idle: [{ screen: /Ask anything/, lines: 25 }],
    atRest: 'idle',
  },
  {
    program: 'aider',
    match: { command: /^aider(-chat)?$/, screen: /^Aider v\d/m },
    waiting: [{ screen: /\(Y\)es\/\(N\)o.*:\s*\w?$|\(Y\)es\/\(N\)o[^:]*$/, lines: 1 }],
    busy: [{ screen: /Waiting for \S/, lines: 1 }],
    idle: [{ screen: /^[\w -]*>( |$)/, lines: 1 }],
  },
];
