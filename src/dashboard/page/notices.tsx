import type { ComponentChildren, JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { connect, link, problem } from './client.ts';
import { Icon, type IconName } from './icons.tsx';
import { useStore } from './store.ts';

const TOAST_MS = 6000;

/** Says that what is on view is no longer live. */
export function LinkBanner(): JSX.Element | null {
  const state = useStore(link);
  if (state !== 'lost' && state !== 'expired') return null;
  return (
    <div class="banner" role="alert">
      <Icon name="down" />
      {state === 'lost' ? (
        <>
          <p>
            <b>Disconnected.</b> This is the last known state. Reconnecting…
          </p>
          <button type="button" class="retry" onClick={connect}>
            Retry now
          </button>
        </>
      ) : (
        <p>
          <b>This link has expired.</b> The dashboard was restarted: open the link that it printed.
        </p>
      )}
    </div>
  );
}

export function Toast(): JSX.Element | null {
  const shown = useStore(problem);
  useEffect(() => {
    const timer = shown && setTimeout(() => problem.set(undefined), TOAST_MS);
    return () => clearTimeout(timer);
  }, [shown]);
  if (!shown) return null;
  return (
    <p class="toast" role="alert">
      {shown.message}
    </p>
  );
}

export function Blank({
  icon,
  title,
  children,
}: {
  icon: IconName;
  title: string;
  children?: ComponentChildren;
}): JSX.Element {
  return (
    <div class="blank">
      <Icon name={icon} />
      <h2>{title}</h2>
      {children}
    </div>
  );
}
