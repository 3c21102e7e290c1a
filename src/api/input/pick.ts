// Picks one of a dialog's choices, and confirms it only once the screen shows that it is the selected one.

import { setTimeout as delay } from 'node:timers/promises';
import { PanewireError } from '../../common/errors.ts';
import type { Dialog, DialogChoice } from '../../model/activity/structure/index.ts';
import type { InputWriter, PaneContext } from '../context.ts';
import { matcherOf } from '../waits/pattern.ts';
import { ENTER, requireKey } from './keys.ts';
import { comesTrueBeforeRest, nextSample, structureOf, wordsOn } from './reaction.ts';

/** The keys that select the previous and the next choice. */
const ARROWS = {
  vertical: [requireKey('Up'), requireKey('Down')],
  horizontal: [requireKey('Left'), requireKey('Right')],
} as const;
const ESCAPE = requireKey('Escape');
const TAB = requireKey('Tab');
const SPACE = requireKey('Space');

/** A program that keeps working may never come to rest, so a key that it ignores is given up on after this long. */
const MOVE_MS = 30_000;
/** An agent may ignore keys for this long after it opens a dialog, so that one typed ahead cannot answer it. */
const DEAF_MS = 600;
/** An agent that has come to rest with its screen unchanged has ignored Enter, and gets it again. */
const MAX_TRIES = 3;
/** How long a program gets to read the key of a typed menu by itself, before Enter follows. */
const READ_KEY_MS = 1500;

/** The choices whose label is `wanted`, else those whose label starts with it; or those that match a RegExp. */
export function choicesMatching({ choices }: Dialog, wanted: string | RegExp): DialogChoice[] {
  if (typeof wanted !== 'string') {
    const matches = matcherOf(wanted);
    return choices.filter(({ label }) => matches(label));
  }
  const start = normalized(wanted);
  const whole = choices.filter(({ label }) => normalized(label) === start);
  return whole.length > 0 ? whole : choices.filter(({ label }) => normalized(label).startsWith(start));
}

/** The choice that `text` names exactly: by its label, its number, or a shortcut such as the `y` of `Yes (y)`. */
export function choiceNamed({ choices }: Dialog, text: string): DialogChoice | undefined {
  const name = normalized(text);
  const namesOf = ({ label, key = label }: DialogChoice): string[] => {
    const [, bare = label, shortcut = label] = /^(.*?)\s*\((\w{1,3})\)$/.exec(label) ?? [];
    return [label, key, bare, shortcut].map(normalized);
  };
  return choices.find((choice) => namesOf(choice).includes(name));
}

export function listLabels({ choices }: Dialog): string {
  return choices.map(({ label }) => JSON.stringify(label)).join(', ');
}

/** Gives whether the program was seen to take the answer. */
export async function pick(writer: InputWriter, dialog: Dialog, choice: DialogChoice): Promise<boolean> {
  const { mirror, tracker } = writer.live;
  const { agent, activity } = await tracker.inspect();
  if (agent) await delay(Math.max(0, activity.since + DEAF_MS - Date.now()));
  if (dialog.pickBy === 'arrows') await select(writer, dialog, choice);
  else if (!(await typeKey(writer, choice))) return true;

  await writer.pacer.gap(undefined);
  const asked = identityOf(structureOf(mirror).dialog);
  const shown = (): string => mirror.text().rows.join('\n');
  const [before, words] = [shown(), wordsOn(mirror)];
  const hasMovedOn = (): boolean =>
    dialog.pickBy === 'typing'
      ? shown() !== before || !mirror.text().beforeCursor
      : identityOf(structureOf(mirror).dialog) !== asked;
  // An agent's `No, and say why (Esc)` can be a text field, which ignores Enter while it is empty.
  const confirm = agent && /\(esc\b/i.test(choice.label) ? ESCAPE : ENTER;
  for (let tries = 1; ; tries++) {
    await writer.press(confirm);
    if (await comesTrueBeforeRest(writer, hasMovedOn)) return true;
    // Another program may have taken the answer in silence, or have drawn its menu afresh.
    if (!agent) return writer.pacer.reactsWithin(0);
    if (wordsOn(mirror) !== words || tries === MAX_TRIES) return false;
  }
}

/** Moves the selection to the choice, one step at a time. */
async function select(writer: InputWriter, first: Dialog, choice: DialogChoice): Promise<void> {
  const { mirror } = writer.live;
  const current = (): Dialog | undefined => structureOf(mirror).dialog;
  const selectionOf = (dialog: Dialog | undefined): string | undefined =>
    dialog && JSON.stringify(dialog.choices.find(({ selected }) => selected));
  const movesBy = async (key: typeof ENTER): Promise<boolean> => {
    const before = selectionOf(current());
    await writer.play([key], undefined);
    return comesTrueBeforeRest(writer, () => (selectionOf(current()) ?? before) !== before, {
      limitMs: MOVE_MS,
    });
  };

  for (let steps = 0; steps <= 2 * first.choices.length; steps++) {
    await comesTrueBeforeRest(writer, () => current() !== undefined, { limitMs: MOVE_MS });
    const dialog = current();
    if (!dialog || dialog.question !== first.question) break;
    const target = indexIn(dialog, choice);
    const selected = dialog.choices.findIndex((each) => each.selected);
    if (target < 0) break;
    if (target === selected && dialog.choices[target]?.checked !== false) return;
    const key = target === selected ? SPACE : ARROWS[dialog.orientation][target > selected ? 1 : 0];
    // Some rows of buttons answer only to Tab. A list gets a second try, as it may not have been listening yet.
    if (!(await movesBy(key)) && !(await movesBy(dialog.orientation === 'horizontal' ? TAB : key))) break;
  }
  throw notSelected(writer.pane, choice);
}

/** Where the choice is now. A list may scroll, and a label may show a hint only while it is selected. */
function indexIn({ choices }: Dialog, { label, key, row }: DialogChoice): number {
  const exact = choices.findIndex((each) => each.label === label && each.key === key);
  if (exact >= 0) return exact;
  return choices.findIndex(
    (each) =>
      each.key === key &&
      (key !== undefined || each.row === row) &&
      (each.label.startsWith(label) || label.startsWith(each.label)),
  );
}

/** Types the choice's number. Gives false if the program has taken it without Enter. */
async function typeKey(writer: InputWriter, choice: DialogChoice): Promise<boolean> {
  const { mirror } = writer.live;
  const { key = choice.label } = choice;
  const { beforeCursor, cursor } = mirror.text();
  // Digits that someone has typed already would make it another number.
  if (/[^\s\d]\s*\d+$/.test(beforeCursor)) throw notSelected(writer.pane, choice);
  await writer.play([Buffer.from(key)], undefined);
  await comesTrueBeforeRest(
    writer,
    () => mirror.text().beforeCursor !== beforeCursor || mirror.text().cursor.y !== cursor.y,
  );
  const sample = await nextSample(writer.live, ({ settled }) => settled, READ_KEY_MS);
  const now = mirror.text();
  const isUnchanged = now.beforeCursor === beforeCursor && now.cursor.y === cursor.y;
  const { activity } = sample ?? (await writer.live.tracker.inspect());
  return activity.state === 'waiting' && (isUnchanged || now.beforeCursor.endsWith(key));
}

function identityOf(dialog: Dialog | undefined): string | undefined {
  return dialog && JSON.stringify([dialog.question, dialog.detail, dialog.top, dialog.choices]);
}

function normalized(text: string): string {
  return text.trim().replace(/\s+/g, ' ').replaceAll('’', "'").toLowerCase();
}

function notSelected(pane: PaneContext, { label }: DialogChoice): PanewireError {
  return new PanewireError(
    'PANE_BUSY',
    `Pane ${pane.id} did not show ${JSON.stringify(label)} as selected, so no choice was confirmed.`,
  );
}
