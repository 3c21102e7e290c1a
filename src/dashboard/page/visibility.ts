import type { RefObject } from 'preact';
import { useEffect, useState } from 'preact/hooks';

/** A card this near the window's edge counts as visible, so that it scrolls in already drawn. */
const LOOK_AHEAD = '120px';
/** A terminal is costly to make, and a card that is pushed out of view often comes straight back. */
const LINGER_MS = 20_000;

export function useVisible(element: RefObject<HTMLElement | null>): boolean {
  const [visible, setVisible] = useState(false);
  useEffect(() => {
    const observer = new IntersectionObserver(
      (entries) => setVisible(entries.at(-1)?.isIntersecting ?? false),
      {
        rootMargin: LOOK_AHEAD,
      },
    );
    observer.observe(element.current as HTMLElement);
    return () => observer.disconnect();
  }, []);
  return visible;
}

/** True while `visible`, and for a while after. */
export function useLingering(visible: boolean): boolean {
  const [lingering, setLingering] = useState(false);
  useEffect(() => {
    if (visible) return setLingering(true);
    const timer = setTimeout(() => setLingering(false), LINGER_MS);
    return () => clearTimeout(timer);
  }, [visible]);
  return visible || lingering;
}
