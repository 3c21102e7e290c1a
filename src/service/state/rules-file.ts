import { existsSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { type ActivityRule, assertRules, PanewireError } from '../../index.ts';

const FORMAT_VERSION = '1';

const USUAL_NAMES = ['rules.yaml', 'rules.yml', 'rules.json'];

/** Thousands of rules fit; a larger file is some other file. */
const LARGEST_FILE_BYTES = 1024 * 1024;

const QUOTED_CHARACTERS = 80;

/** What text pasted from a page or a chat brings along, and the parser has no good words for. */
const COMMON_SLIPS: readonly [sign: RegExp, advice: string][] = [
  [/^\s*```/, 'Remove the Markdown fence.'],
  [/\u00a0/, 'Replace the no-break space with a plain one.'],
];

/** Most users have no rules, so the service starts without the parser. */
const yaml = (): typeof import('yaml') => createRequire(import.meta.url)('yaml');

/** A mistake, and the line that holds it. */
class Mistake extends Error {
  readonly line: number;

  constructor(line: number, message: string) {
    super(message);
    this.line = line;
  }
}

/**
 * A user's activity rules, from YAML or JSON: a list, by itself or under `rules`. The file is `path`, else
 * `PANEWIRE_RULES`, else `panewire/rules.yaml` (`.yml`, `.json`) in the XDG config folder, if there is one.
 */
export function loadRules(path = rulesPath()): ActivityRule[] {
  if (path === undefined) return [];
  let text = '';
  try {
    text = decode(readFile(path));
    return parseRules(text);
  } catch (error) {
    const cause = foreignComment(text, error) ?? error;
    const place =
      cause instanceof Mistake ? `${path}, line ${cause.line}` : `Cannot read the rules in ${path}`;
    throw new PanewireError('INVALID_ARGUMENT', `${place}: ${(cause as Error).message}`, { cause });
  }
}

/** The file that `loadRules` reads by default. */
export function rulesPath(env: NodeJS.ProcessEnv = process.env): string | undefined {
  const { PANEWIRE_RULES, XDG_CONFIG_HOME = '' } = env;
  const configs = isAbsolute(XDG_CONFIG_HOME) ? XDG_CONFIG_HOME : join(env.HOME || homedir(), '.config');
  return PANEWIRE_RULES || USUAL_NAMES.map((name) => join(configs, 'panewire', name)).find(existsSync);
}

function readFile(path: string): Buffer {
  const found = statSync(path);
  if (!found.isFile()) throw new Error('it is not a file.');
  if (found.size > LARGEST_FILE_BYTES) throw new Error(`it is larger than ${LARGEST_FILE_BYTES} bytes.`);
  return readFileSync(path);
}

/** As YAML has it: by the byte-order mark, or else by the zeros beside the first character. */
function decode(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 4);
  if (/^(0000|(fffe|..00)0000)/.test(start)) throw new Mistake(1, 'This is UTF-32. Save the file as UTF-8.');
  const encoding = /^(feff|00)/.test(start) ? 'utf-16be' : /^(fffe|..00)/.test(start) ? 'utf-16le' : 'utf-8';
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n');
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return text;
  } catch {
    const line = text.slice(0, text.indexOf('\ufffd')).split('\n').length;
    throw new Mistake(line, `This is not valid ${encoding.toUpperCase()}. Save the file as UTF-8.`);
  }
}

/** JSON is YAML, so one parser gives the lines of both. */
function parseRules(text: string): ActivityRule[] {
  const { isMap, isNode, LineCounter, parseDocument, visit } = yaml();
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true });
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const lineOf = (node: unknown): number => lineAt((isNode(node) && node.range?.[0]) || 0);

  const [problem] = [...document.errors, ...document.warnings];
  if (problem) {
    const line = lineAt(problem.pos[0]);
    throw new Mistake(line, explain(problem.message, text.split('\n')[line - 1] ?? ''));
  }
  visit(document, {
    Alias(_, alias) {
      if (!alias.resolve(document))
        throw new Mistake(
          lineOf(alias),
          `There is no anchor &${alias.source}. Quote text that starts with *.`,
        );
    },
  });

  const { contents } = document;
  for (const { key, value } of isMap(contents) ? contents.items : []) {
    const wrong = topLevelProblem(String(key), String(value));
    if (wrong) throw new Mistake(lineOf(key), wrong);
  }
  const data = document.toJS();
  const rules: unknown = (isMap(contents) ? data.rules : data) ?? [];
  try {
    assertRules(rules);
    return rules;
  } catch (error) {
    const { message } = error as Error;
    const list = isMap(contents) ? contents.get('rules', true) : contents;
    throw new Mistake(lineOf(nodeAt(list, message.slice('rules'.length))), message);
  }
}

/** The parser takes a `//` or `/*` comment for text, and then complains about something else, often further down. */
function foreignComment(text: string, error: unknown): Mistake | undefined {
  const isJson = /^\s*[[{]\s*("|$|[[{/])/m.test(text);
  const index = text.split('\n').findIndex((line, index) => {
    const bare = line.replace(/"(?:[^"\\]|\\.)*"|'[^']*'/g, '""').replace(/(^|\s)#.*/, '');
    if (/^\s*\/[/*]/.test(bare)) return true;
    // After a value in YAML, it may be part of a pattern.
    return (
      (isJson || (error instanceof Mistake && error.line === index + 1)) && /[\s,[\]{}"]\/[/*]/.test(bare)
    );
  });
  if (index < 0) return undefined;
  return new Mistake(index + 1, 'A comment starts with #, in JSON rules too. Change this one, or remove it.');
}

function explain(message: string, line: string): string {
  const advice = COMMON_SLIPS.find(([sign]) => sign.test(line))?.[1];
  return advice ?? `${message}: ${line.trim().slice(0, QUOTED_CHARACTERS)}`;
}

function topLevelProblem(key: string, value: string): string | undefined {
  if (key !== 'rules' && key !== 'version') return `Expected a list of rules, or "rules", not "${key}".`;
  if (key === 'rules' || value === FORMAT_VERSION) return undefined;
  return `This panewire reads version ${FORMAT_VERSION} of the rules, not ${value}. Upgrade panewire.`;
}

/** The deepest node along a path such as `[0].match.title`, which other text may follow. */
function nodeAt(node: unknown, path: string, label = node): unknown {
  const index = /^\[(\d+)\]/.exec(path);
  if (index && yaml().isSeq(node)) return nodeAt(node.items[Number(index[1])], path.slice(index[0].length));
  const leadsTo = (step: string): boolean => path.startsWith(step) && /^[.[ ]/.test(path.slice(step.length));
  const pair = yaml().isMap(node) && node.items.findLast(({ key }) => leadsTo(`.${key}`));
  return pair ? nodeAt(pair.value, path.slice(`.${pair.key}`.length), pair.key) : label;
}
