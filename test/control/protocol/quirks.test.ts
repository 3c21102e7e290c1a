import { expect, test } from 'vitest';
import { hasQuirk } from '../../../src/control/protocol/quirks.ts';

const VERSIONS = ['3.2a', '3.3a', '3.4', '3.5a', '3.7c', 'next-3.8', '3.10', 'master'];
const having = (quirk) => VERSIONS.filter((version) => hasQuirk(version, quirk));

test('a quirk holds from its first release until the one that ends it', () => {
  expect(having('crashesKeepingDeadPane')).toEqual(['3.2a']);
  expect(having('crashesEndingZoomedSession')).toEqual(['3.4']);
  expect(having('pasteSpellsOutControls')).toEqual(['3.7c', 'next-3.8', '3.10', 'master']);
});
