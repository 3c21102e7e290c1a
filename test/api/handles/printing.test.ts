import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { connected } from '../../support/connected.ts';

test('handles print their fields', async () => {
  const { tmux } = await connected();
  const pane = await tmux.spawn('cat', { name: 'feline' });

  expect(inspect(pane)).toMatch(new RegExp(`^Pane \\{\\s+id: '${pane.id}',\\s+cols: \\d+`));
  expect(inspect(pane.window)).toMatch(/^Window \{.*name: 'feline'.*Pane \{/s);
  expect(inspect(pane.window.sessions[0])).toMatch(/^Session \{.*name: 'feline'/s);
  expect(inspect(tmux)).toContain(`version: '${tmux.version}'`);
  expect(inspect({ deep: { pane } }, { depth: 1 })).toBe('{ deep: { pane: [Pane] } }');
});
