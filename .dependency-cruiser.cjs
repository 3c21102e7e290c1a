// The rules for imports, which `npm run lint` checks. docs/architecture.md gives their reasons.

/** In each list, a file may import from its own line and from the lines below it, never from above. */
const ORDERS = {
  'src/': ['(cli|mcp|dashboard)/', 'service/', 'index.ts', 'api/', 'model/', 'control/', 'common/'],
  'src/control/': ['(index|client).ts', 'link/', 'workarounds/', 'server/', 'connection/', 'protocol/'],
  'src/model/': ['turns/', 'activity/', '(screen|transcript|tree)/', 'vt/'],
  'src/api/': [
    'connect.ts',
    'handles/',
    '(jobs|suspend|recording|launch|layout|run|turns)/',
    'engine/',
    '(waits|input|reading)/',
    'host/',
    'context.ts',
  ],
  'src/service/': ['main.ts', 'process/', 'operations/', 'state/', 'targets/', 'rpc/'],
};

const HANDLES = '^src/api/handles/(tmux|session|window|pane)\\.ts$';
const LIBRARY = '^src/(api|model|control)/';
const FRONT_END_PACKAGES = '(^|/)node_modules/(commander|zod|yaml|ws|@modelcontextprotocol|@xterm/xterm)/';

const rule = (name, comment, from, to) => ({ name, comment, from, to, severity: 'error' });

const downwardOnly = Object.entries(ORDERS).flatMap(([folder, parts]) =>
  parts
    .slice(1)
    .map((part, index) =>
      rule(
        'imports-point-down',
        `In ${folder}, imports follow this order: ${parts.join(' > ')}`,
        { path: `^${folder}${part}` },
        { path: parts.slice(0, index + 1).map((above) => `^${folder}${above}`) },
      ),
    ),
);

module.exports = {
  forbidden: [
    ...downwardOnly,
    rule(
      'no-cycle',
      'Only the four public handles may refer to each other. Imports of types count too.',
      { pathNot: HANDLES },
      { circular: true },
    ),
    rule(
      'public-library-only',
      "The service and the front ends build on the library's public entries, and on the tables of tmux's quirks and commands.",
      { path: '^src/(service|cli|mcp|dashboard)/' },
      { path: LIBRARY, pathNot: '^src/control/(index|protocol/quirks|protocol/command-names)\\.ts$' },
    ),
    rule(
      'light-library',
      'The library loads no package that only a front end needs.',
      { path: LIBRARY },
      { path: FRONT_END_PACKAGES },
    ),
    rule(
      'light-common',
      'Every command-line call loads src/common, so it imports no package.',
      { path: '^src/common/' },
      { path: 'node_modules/' },
    ),
    rule(
      'no-io',
      'The model and the protocol are given their input: they open no file, socket or process.',
      { path: '^src/(model|control/protocol)/' },
      { dependencyTypes: ['core'], path: '^(node:)?(child_process|fs|net|http)' },
    ),
    rule(
      'engine-keeps-its-parts',
      "Code above the engine calls Engine's methods; it never holds the link, the live tree or the streams.",
      { path: '^src/api/', pathNot: '^src/api/(connect\\.ts|engine/)' },
      { path: '^src/(control/link/(link|pool)|model/tree/live-tree|api/engine/streams)\\.ts$' },
    ),
  ],
  options: { tsPreCompilationDeps: true, doNotFollow: { path: 'node_modules' } },
};
