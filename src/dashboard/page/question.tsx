import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import type { PaneView } from '../protocol.ts';
import { enter, settings } from './client.ts';

/** What a waiting pane asks, and a field for the answer if input is allowed. A menu is answered in its terminal. */
export function Question({ pane }: { pane: PaneView }): JSX.Element | null {
  if (pane.state !== 'waiting') return null;
  const answerable = settings.value.allowInput && pane.promptKind !== undefined && pane.promptKind !== 'menu';
  return (
    <div class="question">
      {/* With no kind, the text is no question but an editor's or a pager's status line. */}
      <p class={pane.promptKind ? undefined : 'aside'} title={pane.prompt}>
        {pane.prompt || 'Waiting for input'}
      </p>
      {/* What was typed for one question is never offered to the next. */}
      {answerable && <Answer key={`${pane.since} ${pane.prompt}`} pane={pane} />}
    </div>
  );
}

function Answer({ pane: { key, since, prompt, promptKind } }: { pane: PaneView }): JSX.Element {
  const field = useRef<HTMLInputElement>(null);
  const answered = useRef(false);
  const submit = (event: Event): void => {
    event.preventDefault();
    const input = field.current as HTMLInputElement;
    // A second press of Enter would take the default of whatever is asked next.
    if (answered.current && input.value === '') return;
    if (!enter({ type: 'answer', key, since, prompt, text: input.value })) return;
    answered.current = true;
    input.value = '';
  };
  const kind = promptKind === 'password' ? ({ type: 'password' } as const) : ({ type: 'text' } as const);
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
      />
      <button type="submit">Send</button>
    </form>
  );
}
