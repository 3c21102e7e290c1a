import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loadRules } from '../../../src/service/state/rules-file.ts';
import { connected } from '../../support/connected.ts';
import { tempDir } from '../../support/server.ts';
import { setEnv } from '../../support/storage.ts';

const RULES = [{ program: 'café', match: { screen: '^❯ menu' }, busy: [{ screen: 'one\ntwo', lines: 3 }] }];
const YAML = `rules:
  - program: café
    match:
      screen: ^❯ menu
    busy:
      - screen: |-
          one
          two
        lines: 3
`;
const JSON_TEXT = JSON.stringify(RULES, null, '\t');

const SAVED_AS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a BOM and CRLF': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'UTF-16LE with a BOM': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16LE without one': (text) => Buffer.from(text, 'utf16le'),
  'UTF-16BE with a BOM and CR': (text) =>
    Buffer.from(`\ufeff${text.replaceAll('\n', '\r')}`, 'utf16le').swap16(),
};

function load(content) {
  const path = join(tempDir(), 'rules');
  writeFileSync(path, content);
  return loadRules(path);
}

describe.each(Object.entries(SAVED_AS))('%s', (_name, save) => {
  test('YAML and JSON give the same rules', () => {
    expect(load(save(YAML))).toEqual(RULES);
    expect(load(save(JSON_TEXT))).toEqual(RULES);
  });

  test('a mistake names its line', () => {
    const mistakes = [
      [YAML.replace('lines: 3', 'lines: 3\n        lines: 4'), /line 10: Map keys must be unique/],
      [YAML.replace('lines', 'line s'), /line 9: rules\[0\].busy\[0\].line s is not one of/],
      [YAML.replace('lines: 3', 'lines: 0'), /line 9: .* must be a whole number/],
      [YAML.replace('^❯ menu', '(menu'), /line 4: .* is not a valid pattern/],
      [YAML.replace('^❯ menu', '*menu'), /line 4: There is no anchor/],
      [YAML.replace('^❯ menu', '!menu'), /line 4: Unresolved tag/],
      [`${YAML}  - program: other\n`, /line 10: rules\[1\].match must be an object/],
      [`${YAML}rulez: []\n`, /line 10: .*not "rulez"/],
      [YAML.replace('program: ', 'program:\u00a0'), /line 2: Replace the no-break space/],
      [`// Mine\n${JSON_TEXT}`, /line 1: A comment starts with #/],
      [JSON_TEXT.replace('"café",', '"café", // mine'), /line 3: A comment starts with #/],
      [JSON_TEXT.replace('"program"', '/* mine */ "program"'), /line 3: A comment starts with #/],
      [`${JSON_TEXT}\n// The end`, /A comment starts with #/],
      [YAML.replace('lines: 3', 'lines: 3 // mine'), /line 9: A comment starts with #/],
      [`# Mine\nversion: 2\n${YAML}`, /line 2: .*Upgrade panewire/],
      [JSON_TEXT.replace('"café",', '"café"'), /line [34]: /],
      [JSON_TEXT.replace('^❯', '\\d'), /line 5: Invalid escape/],
      [JSON_TEXT.replace('"lines"', '"rows"'), /line 10: .*rows is not one of/],
    ];
    for (const [text, message] of mistakes) expect(() => load(save(text))).toThrow(message);
  });
});

test('a legacy code page is refused, not guessed', () => {
  expect(() => load(Buffer.from(YAML, 'latin1'))).toThrow(/line 2: This is not valid UTF-8/);
});

test('any one slip gives rules or an error with a line', () => {
  const path = join(tempDir(), 'rules');
  const slip = fc.tuple(
    fc.constantFrom(YAML, JSON_TEXT),
    fc.nat(150),
    fc.nat(3),
    fc.string({ maxLength: 3 }),
  );
  const property = fc.property(slip, ([text, at, cut, added]) => {
    writeFileSync(path, text.slice(0, at) + added + text.slice(at + cut));
    let outcome = false;
    try {
      outcome = Array.isArray(loadRules(path));
    } catch (error) {
      outcome = error.code === 'INVALID_ARGUMENT' && /, line \d+: /.test(error.message);
    }
    expect(outcome).toBe(true);
  });
  fc.assert(property, { seed: 5, numRuns: 150 });
});

test('the usual file is optional, and a named one is not', () => {
  const dir = tempDir();
  setEnv('XDG_CONFIG_HOME', dir);
  setEnv('PANEWIRE_RULES', '');
  expect(loadRules()).toEqual([]);
  mkdirSync(join(dir, 'panewire'));
  writeFileSync(join(dir, 'panewire/rules.json'), JSON_TEXT);
  expect(loadRules()).toEqual(RULES);
  setEnv('PANEWIRE_RULES', join(dir, 'missing.yaml'));
  expect(() => loadRules()).toThrow(/Cannot read the rules in .*missing.yaml/);
  expect(load('# Nothing yet\n')).toEqual([]);
});

test('the rules decide the state of a real pane', async () => {
  const { tmux } = await connected({}, { rules: load(`${YAML}    atRest: idle\n`) });
  const pane = await tmux.spawn("echo '❯ menu'; read _");
  await pane.waitForText('menu');
  expect(await pane.waitForIdle()).toMatchObject({ state: 'idle', program: 'café' });
});
