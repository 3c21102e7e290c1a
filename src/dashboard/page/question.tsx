// The controls with which a pane is answered: a button for each choice, or a field.

import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { PaneKey, PaneView } from '../protocol.ts';
import { model, problem, settings } from './client.ts';
import { keepWritingIn } from './focus.ts';
import { statusOf } from './labels.ts';
import { attempt } from './requests.ts';

/** New choices take no click for this long, so that one aimed at what was there before cannot land on them. */
const ARMING_MS = 500;

/** A card is made anew when it moves to another section, and a half-written message must move with it. */
const drafts = new Map<PaneKey, string>();
model.follow(({ places }) => {
  for (const key of drafts.keys()) if (!places.has(key)) drafts.delete(key);
});

/** A waiting pane's question, or an idle agent's field for the next message. */
export function Question({ pane }: { pane: PaneView }): JSX.Element | null {
  const { allowInput } = settings.value;
  if (pane.reply !== undefined) return allowInput ? <Message key={pane.key} pane={pane} /> : null;
  if (statusOf(pane) !== 'waiting') return null;
  // What was typed or clicked for one question is never offered to the next.
  const key = `${pane.key} ${pane.stamp}`;
  // A menu whose choices could not be read is answered in its terminal.
  const takesText = allowInput && !pane.choices && pane.promptKind !== 'menu';
  return (
    <div class="question">
      <p title={pane.prompt}>{pane.prompt || (pane.choices ? 'Choose one' : 'Waiting for input')}</p>
      {pane.choices && <Choices key={key} pane={pane} labels={pane.choices} />}
      {takesText && <Answer key={key} pane={pane} />}
    </div>
  );
}

function Choices({ pane, labels }: { pane: PaneView; labels: readonly string[] }): JSX.Element {
  const [armed, setArmed] = useState(false);
  const [chosen, setChosen] = useState<number | undefined>(undefined);
  useEffect(() => {
    const timer = setTimeout(() => setArmed(true), ARMING_MS);
    return () => clearTimeout(timer);
  }, []);
  const choose = async (index: number, { detail: clicks }: MouseEvent): Promise<void> => {
    // The second click of a double one may have found another card under it.
    if (clicks > 1) return;
    setChosen(index);
    await answer(pane, index);
    setChosen(undefined);
  };
  if (!settings.value.allowInput) {
    return (
      <ul class="choices">
        {labels.map((label, index) => (
          <li key={index}>{label}</li>
        ))}
      </ul>
    );
  }
  return (
    <div class="choices">
      {labels.map((label, index) => (
        <button
          key={index}
          type="button"
          disabled={!armed || chosen !== undefined}
          aria-busy={chosen === index}
          onClick={(event) => choose(index, event)}
        >
          {label}
        </button>
      ))}
    </div>
  );
}

function Answer({ pane }: { pane: PaneView }): JSX.Element {
  const field = useRef<HTMLInputElement>(null);
  const [sending, setSending] = useState(false);
  const submit = async (event: Event): Promise<void> => {
    event.preventDefault();
    const input = field.current as HTMLInputElement;
    if (sending) return;
    setSending(true);
    if (await answer(pane, input.value)) input.value = '';
    setSending(false);
  };
  const kind = pane.promptKind === 'password' ? ({ type: 'password' } as const) : ({ type: 'text' } as const);
  return (
    <form class="answer" onSubmit={submit}>
      <input
        {...kind}
        ref={field}
        aria-label="Answer"
        placeholder="Type an answer"
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        readOnly={sending}
      />
      <button type="submit" class="primary" disabled={sending}>
        Send
      </button>
    </form>
  );
}

function Message({ pane }: { pane: PaneView }): JSX.Element {
  const field = useRef<HTMLTextAreaElement>(null);
  const [sending, setSending] = useState(false);
  useLayoutEffect(() => {
    const input = field.current as HTMLTextAreaElement;
    input.value = drafts.get(pane.key) ?? '';
    keepWritingIn(input);
  }, [pane.key]);
  const submit = async (event: Event): Promise<void> => {
    event.preventDefault();
    const input = field.current as HTMLTextAreaElement;
    const text = input.value;
    if (sending || text.trim() === '') return;
    setSending(true);
    drafts.delete(pane.key);
    if (await answer(pane, text)) input.value = '';
    else drafts.set(pane.key, text);
    setSending(false);
  };
  return (
    <form class="answer message" onSubmit={submit}>
      <textarea
        ref={field}
        rows={1}
        aria-label="Next message"
        placeholder="Next message"
        enterkeyhint="send"
        readOnly={sending}
        onInput={({ currentTarget }) => drafts.set(pane.key, currentTarget.value)}
        onKeyDown={(event) => event.key === 'Enter' && !event.shiftKey && !event.isComposing && submit(event)}
      />
      <button type="submit" class="primary" disabled={sending}>
        Send
      </button>
    </form>
  );
}

/** Gives whether the answer was sent. */
async function answer({ key, stamp }: PaneView, reply: string | number): Promise<boolean> {
  const result = await attempt({ type: 'answer', key, stamp, reply });
  if (result && !result.confirmed)
    problem.set({
      message: 'That was sent, but the program was not seen to take it. Look before you repeat it.',
    });
  return Boolean(result);
}
