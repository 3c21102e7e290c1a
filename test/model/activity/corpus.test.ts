import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, test, vi } from 'vitest';
import { CASES } from '../../../fixtures/corpus/cases.ts';
import { stage, verdictOn } from '../../../fixtures/corpus/stage.ts';
import { connect } from '../../../src/index.ts';

/** Longer than any verdict of rest takes to stand. */
const STAYS_BUSY_MS = 2500;

vi.setConfig({ maxConcurrency: 16 });

function corpus(title, options, cases, check) {
  describe(title, () => {
    let dir: string;
    let tmux: Awaited<ReturnType<typeof connect>>;
    beforeAll(async () => {
      dir = mkdtempSync(join(tmpdir(), 'pw-corpus-'));
      tmux = await connect({ private: true, ...options });
    });
    afterAll(async () => {
      await tmux.close();
      rmSync(dir, { recursive: true, force: true, maxRetries: 10 });
    });

    test.concurrent.for(cases)('$name is $state', async (each, { expect }) => {
      const pane = await stage(tmux, dir, each);
      const activity = await verdictOn(pane, each.state === 'busy' ? STAYS_BUSY_MS : 50_000);
      expect(activity.state, (await pane.screen()).text).toBe(each.state);
      check(activity, each, expect);
      // Some, such as `script`, would outlive the hang-up.
      if (each.state === 'busy') await pane.press('Ctrl-c');
      await pane.kill();
    });
  });
}

const named = (...names) => names.map((name) => CASES.find((each) => each.name === name));

function hasQuestion(activity, { prompt, kind, state }, expect) {
  if (prompt) expect(activity.prompt).toBe(prompt);
  if (kind) expect(activity.promptKind).toBe(kind);
  if (state !== 'busy') expect(activity.evidence).toBe('process');
}

corpus('with the probe', {}, CASES, hasQuestion);

corpus(
  'with the probe for other machines',
  { via: ['env'] },
  named(
    'dash',
    'fish',
    'a shell inside script',
    'read -s, in Finnish',
    'read in dash',
    'clack select',
    'vim',
    'sleep piped to cat',
    'Node server with key shortcuts',
    'Python with a reader thread',
    'a printed question',
  ),
  hasQuestion,
);

corpus(
  'with no probe',
  { probe: false },
  named(
    'bash after a command',
    'zsh',
    'dash',
    'bash with an open quote',
    'read -p',
    'Python REPL',
    'clack select',
    'less',
    'sleep',
    'a command substitution',
    'a progress bar',
  ),
  (activity, _each, expect) => expect(['output', 'silence']).toContain(activity.evidence),
);
