import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import * as client from './client.ts';
import { Enlarged } from './enlarged.tsx';
import { OpenForm } from './forms.tsx';
import { Help } from './help.tsx';
import { LinkBanner, Toast } from './notices.tsx';
import { opened } from './opened.ts';
import { Overview } from './overview.tsx';
import { helping, onKeyDown } from './shortcuts.ts';
import { useStore } from './store.ts';
import { TopBar } from './top-bar.tsx';

export function App(): JSX.Element {
  const model = useStore(client.model);
  const link = useStore(client.link);
  const place = model.places.get(useStore(opened) ?? 0);
  const showHelp = useStore(helping);
  const [filter, setFilter] = useState('');
  useLayoutEffect(() => {
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, []);
  return (
    <div class="app" data-link={link}>
      <div class="masthead">
        <TopBar model={model} filter={filter} onFilter={setFilter} />
        {!place && <LinkBanner />}
      </div>
      <Overview model={model} filter={filter} live={!place} />
      {place ? <Enlarged place={place} model={model} /> : <Toast />}
      {showHelp && <Help />}
      <OpenForm />
    </div>
  );
}
