// What a person would know about each agent. Only the tests read this; panewire has to find it out.

export interface Traits {
  /** On the screen once the agent has started. */
  ready: RegExp;
  /** On the screen while it works. It dates the drawing of a turn's end. */
  working: RegExp;
  /** What to choose at each dialog of a first run. `Enter` accepts a field's text. */
  firstRun?: (RegExp | 'Enter')[];
  /** The labels in its permission and edit dialogs, if it has any. */
  permission?: { approve: RegExp; refuse: RegExp };
  /** Its conversation cannot be scrolled while a dialog is open. */
  dialogStopsScrolling?: true;
  asksQuestions: boolean;
  /** The command that opens its list of models, and a label in that list. */
  picker: { command: string; label: RegExp };
  interrupt: string[];
}

export const TRAITS: Record<string, Traits> = {
  claude: {
    ready: /\? for shortcuts/,
    working: /· esc to inter/,
    firstRun: [/^Yes, I trust/, /^Yes$/],
    permission: { approve: /^Yes$/, refuse: /^No\b/ },
    asksQuestions: true,
    picker: { command: '/model', label: /^Sonnet/ },
    interrupt: ['Escape'],
  },
  codex: {
    // Its input box is drawn long before this, and loses Enter until then.
    ready: /mock-model/,
    working: /esc to interrupt/,
    firstRun: [/^(Trust and continue|Yes)/],
    permission: { approve: /^Yes, proceed/, refuse: /^No\b/ },
    dialogStopsScrolling: true,
    asksQuestions: true,
    picker: { command: '/model', label: /^gpt/i },
    interrupt: ['Escape'],
  },
  gemini: {
    ready: /Type your message/,
    working: /\(esc to cancel/,
    firstRun: [/^Trust folder/, /^Use Gemini API Key/, 'Enter'],
    permission: { approve: /allow once/i, refuse: /^No\b/ },
    asksQuestions: true,
    picker: { command: '/model', label: /^Auto/ },
    interrupt: ['Escape'],
  },
  qwen: {
    ready: /Type your message/,
    working: /esc to cancel\)/,
    firstRun: [/^Trust folder/],
    permission: { approve: /^Yes, allow once/, refuse: /^No\b/ },
    asksQuestions: true,
    picker: { command: '/model', label: /mock-model/ },
    interrupt: ['Escape'],
  },
  opencode: {
    ready: /Ask anything/,
    working: /[⬝■]{8}/,
    permission: { approve: /^Allow once/, refuse: /^Reject/ },
    asksQuestions: true,
    picker: { command: '/models', label: /mock-model/ },
    interrupt: ['Escape', 'Escape'],
  },
  copilot: {
    ready: /\/ commands/,
    working: / Working /,
    firstRun: [/^Yes$/],
    permission: { approve: /^Yes$/, refuse: /^No\b/ },
    asksQuestions: true,
    picker: { command: '/model', label: /mock-model/ },
    interrupt: ['Escape', 'Escape'],
  },
  pi: {
    ready: /mock-model/,
    working: /Working\.\.\./,
    asksQuestions: false,
    picker: { command: '/model', label: /mock-model/ },
    interrupt: ['Escape'],
  },
};
