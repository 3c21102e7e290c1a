/* The shell code that a run brings along. Each file in scripts/ explains its own part. */
import { readScript } from '../../common/script-file.ts';
import { quotePosix } from '../../common/words.ts';

const script = (name: string): string => readScript(new URL(`./scripts/${name}`, import.meta.url));

/** The `sh` program by which a shell reads its helpers, as one line. */
export const LOADER = script('loader.sh').replaceAll('\n', ';');

/** Each shell's hooks are quoted, because the other shells could not even parse them. */
export const POSIX_HELPERS = `{
${script('posix.sh')}
if [ -n "\${BASH_VERSION-}" ]; then eval ${quotePosix(script('hooks.bash'))}
elif [ -n "\${ZSH_VERSION-}" ]; then eval ${quotePosix(script('hooks.zsh'))}
else eval ${quotePosix(script('hooks.sh'))}
fi || :
__pw_hook
} 2>/dev/null`;

export const FISH_HELPERS = script('helpers.fish');
