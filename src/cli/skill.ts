import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { Failure } from '../service/rpc/protocol.ts';

interface InstallFlags {
  project?: boolean;
  dir?: string;
  force?: boolean;
}

/** Claude Code reads the first, and agents that share one folder read the second. */
const SKILL_FOLDERS = ['.claude/skills', '.agents/skills'];

export function skillText(): string {
  return readFileSync(new URL('../../skill/panewire/SKILL.md', import.meta.url), 'utf8');
}

/** Gives the paths that now hold the guide. */
export function installSkill({ project, dir, force }: InstallFlags): string[] {
  const text = skillText();
  const folders = dir ? [dir] : SKILL_FOLDERS.map((folder) => join(project ? '.' : homedir(), folder));
  const paths = folders.map((folder) => resolve(folder, 'panewire', 'SKILL.md'));
  try {
    const other = paths.find((path) => !force && existsSync(path) && readFileSync(path, 'utf8') !== text);
    if (other) throw new Error(`${other} is a different version. Replace it with --force.`);
    for (const path of paths) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
    }
    return paths;
  } catch (error) {
    throw new Failure('COMMAND_FAILED', `Could not install the skill: ${(error as Error).message}`);
  }
}
