import type { Facts, Verdict } from '../facts.ts';
import { isPromptlessRepl, namesOf } from '../programs.ts';
import { isKnownReplPrompt, looksLikeReplPrompt } from '../shapes.ts';
import type { WaitingIn } from '../types.ts';
import { cursorLine, readScreen } from './question.ts';
import { viewerOf } from './viewers.ts';

/** What kind of thing a `waiting` pane shows. */
export function waitingIn({ question, dialog }: Verdict, facts: Facts): WaitingIn {
  if (dialog || question?.kind === 'yes-no' || question?.kind === 'password') return 'question';
  const viewer = viewerOf(facts);
  if (viewer) return viewer;
  const { alternate, cursorVisible } = facts.modes;
  const line = cursorLine(facts);
  // A debugger may have its prompt under a full-screen view. A bare `> ` under a question belongs to that question.
  const isReplPrompt = alternate
    ? isKnownReplPrompt(line)
    : looksLikeReplPrompt(line) && line.includes(question?.text ?? '');
  if (cursorVisible && isReplPrompt) return 'repl';
  if (alternate) return question?.kind ? 'question' : 'screen';
  if (namesOf(facts).some(isPromptlessRepl)) return 'repl';
  const fillsScreen = !cursorVisible && facts.modes.applicationCursor && readScreen(facts).shape !== 'asks';
  return fillsScreen ? 'screen' : 'question';
}
