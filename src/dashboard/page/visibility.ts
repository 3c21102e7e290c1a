import type { RefObject } from 'preact';
import { useEffect, useState } from 'preact/hooks';

/** A card this near the window's edge counts as visible, so that it scrolls in already drawn. */
const LOOK_AHEAD = '120px';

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
