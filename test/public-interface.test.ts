// Each line of fixtures/public-interface.txt is a promise. To add the lines of a new feature:
//   PANEWIRE_RECORD=1 npx vitest run test/public-interface.test.ts
// A line that no longer holds is a break, unless it only grew (an optional argument); then remove it by hand.

import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { GROUPS } from '../src/cli/program.ts';
import { JOB_TOOLS } from '../src/mcp/job-tools.ts';
import { PANE_TOOLS } from '../src/mcp/pane-tools.ts';
import { OPERATIONS } from '../src/service/operations/index.ts';
import { fixture } from './support/processes.ts';

const ENTRIES = { panewire: 'index.d.ts', 'panewire/control': 'control/index.d.ts' };

function* library() {
  const fileOf = (name) => fileURLToPath(new URL(`../dist/${name}`, import.meta.url));
  const options = { module: ts.ModuleKind.NodeNext, strict: true, lib: ['lib.esnext.d.ts'], types: ['node'] };
  const program = ts.createProgram(Object.values(ENTRIES).map(fileOf), options);
  const checker = program.getTypeChecker();
  const flags = ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;
  const show = (type, more = 0) => checker.typeToString(type, undefined, flags | more);
  const isOurs = ({ name, declarations = [] }) =>
    !name.startsWith('#') &&
    declarations.some((node) => node.getSourceFile().fileName.startsWith(fileOf('')));

  for (const [entry, file] of Object.entries(ENTRIES)) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(fileOf(file)));
    for (const exported of checker.getExportsOfModule(module)) {
      const symbol = checker.getAliasedSymbol(exported);
      const name = `${entry} ${exported.name}`;
      yield name;
      if (symbol.flags & ts.SymbolFlags.Function) yield `${name}: ${show(checker.getTypeOfSymbol(symbol))}`;
      if (!(symbol.flags & ts.SymbolFlags.Type)) continue;

      const type = checker.getDeclaredTypeOfSymbol(symbol);
      const statics =
        symbol.flags & ts.SymbolFlags.Class ? checker.getTypeOfSymbol(symbol).getProperties() : [];
      if (type.isUnion()) yield* type.types.map((option) => `${name} | ${show(option)}`);
      for (const member of [...(type.isUnion() ? [] : type.getProperties()), ...statics].filter(isOurs)) {
        const optional = member.flags & ts.SymbolFlags.Optional ? '?' : '';
        yield `${name}.${checker.symbolToString(member)}${optional}: ${show(checker.getTypeOfSymbol(member))}`;
      }
    }
  }
}

function* commandsOf(command, path) {
  yield path;
  for (const [index, { required }] of command.registeredArguments.entries()) {
    yield `${path} argument ${index + 1}${required ? '' : '?'}`;
  }
  for (const { short, long, required } of command.options) {
    for (const flag of [short, long].filter(Boolean)) yield `${path} ${flag}${required ? ' VALUE' : ''}`;
  }
  for (const child of command.commands) yield* commandsOf(child, `${path} ${child.name()}`);
}

function* parametersOf(kind, table) {
  for (const [name, { schema }] of Object.entries(table)) {
    const { properties = {}, required = [] } = z.toJSONSchema(schema, { io: 'input' });
    yield `${kind} ${name} requires [${required}]`;
    for (const [field, { type = 'any of several' }] of Object.entries(properties))
      yield `${kind} ${name}.${field}: ${type}`;
  }
}

/** TypeScript prints a union's members in the order in which it first met them, which any new export can change. */
const withSortedUnions = (line) =>
  line.replace(/[\w"-]+(?: \| [\w"-]+)+/g, (union) => union.split(' | ').sort().join(' | '));

function missingFrom(known, lines) {
  const keys = new Set(known.map(withSortedUnions));
  return [...new Set(lines)].filter((line) => !keys.has(withSortedUnions(line)));
}

test('all that the public interface has promised still holds, and all of it is recorded', async () => {
  const program = new Command();
  for (const [, load] of GROUPS) (await load()).register(program, {});
  const present = [
    ...library(),
    ...commandsOf(program, 'command'),
    ...parametersOf('socket', OPERATIONS),
    ...parametersOf('mcp', { ...PANE_TOOLS, ...JOB_TOOLS }),
  ];

  const record = fixture('public-interface.txt');
  const read = () => readFileSync(record, 'utf8').split('\n').filter(Boolean);
  if (process.env.PANEWIRE_RECORD)
    writeFileSync(record, `${[...read(), ...missingFrom(read(), present)].sort().join('\n')}\n`);
  expect(missingFrom(present, read()), 'broken promises').toEqual([]);
  expect(missingFrom(read(), present), 'not yet recorded').toEqual([]);
});
