// Each agent has its own names for the same few tools. These functions call whichever one it offers.

export interface Tool {
  name: string;
  /** Codex groups the tools of an MCP server under one. */
  namespace?: string;
  /** The JSON Schema of its arguments. */
  schema: { properties?: Record<string, { type?: string; items?: Tool['schema'] }> };
  /** As the request declared it. */
  declaration: object;
}

export interface ToolCall {
  name: string;
  namespace?: string;
  args: object;
}

/** Gives `undefined` if the agent has no such tool. */
export type CallMaker = (tools: Tool[]) => ToolCall | undefined;

/** The tools that a request of any dialect offers. */
export function toolsOf(body): Tool[] {
  const flatten = (list, namespace?: string): Tool[] =>
    list.flatMap((entry) => {
      if (entry.functionDeclarations) return flatten(entry.functionDeclarations);
      if (entry.type === 'namespace') return flatten(entry.tools, entry.name);
      const tool = entry.function ?? entry;
      const schema = tool.input_schema ?? tool.parameters ?? tool.parametersJsonSchema ?? {};
      return { name: tool.name ?? tool.type, namespace, schema, declaration: tool };
    });
  const inInput = Array.isArray(body.input) ? body.input.flatMap((item) => item.tools ?? []) : [];
  return flatten([...(body.tools ?? []), ...inInput]);
}

function declaredIn(schema: Tool['schema'] | undefined, candidates: object): object {
  return Object.fromEntries(Object.entries(candidates).filter(([key]) => key in (schema?.properties ?? {})));
}

/** Calls the first tool with a matching name, with those of the candidate arguments that it declares. */
function callOf(name: RegExp, candidates: (tool: Tool) => object): CallMaker {
  return (tools) => {
    const tool = tools.find((offered) => name.test(offered.name));
    return tool && { name: tool.name, args: declaredIn(tool.schema, candidates(tool)) };
  };
}

export function shellCall(line: string): CallMaker {
  return callOf(/^(bash|shell|shell_command|exec_command|run_shell_command)$/i, ({ schema }) => ({
    command: schema.properties?.command?.type === 'array' ? ['bash', '-c', line] : line,
    cmd: line,
    description: 'Make a file',
    is_background: false,
    yield_time_ms: 30_000,
    initial_wait: 30,
    // Codex asks for permission only when the model says that it needs it.
    sandbox_permissions: 'require_escalated',
    justification: 'May I make a file?',
  }));
}

export function writeCall(path: string, content: string): CallMaker {
  const write = callOf(/^(write|write_file|create)$/i, () => ({
    file_path: path,
    filePath: path,
    path,
    content,
    file_text: content,
  }));
  // Codex has no such tool. It takes a patch that is given to its shell tool as an edit.
  const added = content.trimEnd().replace(/^/gm, '+');
  const patch = `apply_patch <<'END'\n*** Begin Patch\n*** Add File: ${path}\n${added}\n*** End Patch\nEND`;
  return (tools) => write(tools) ?? shellCall(patch)(tools);
}

export function questionCall(question: string, labels: string[]): CallMaker {
  const options = labels.map((label) => ({ label, description: `Paint it ${label.toLowerCase()}` }));
  const item = { id: 'colour', question, header: 'Colour', type: 'choice', multiSelect: false, options };
  return callOf(
    /^(AskUserQuestion|ask_user|ask_user_question|question|request_user_input)$/,
    ({ schema }) => ({
      questions: [declaredIn(schema.properties?.questions?.items, item)],
      question,
      choices: labels,
      message: question,
      requestedSchema: { properties: { colour: { type: 'string', title: 'Colour', enum: labels } } },
    }),
  );
}
