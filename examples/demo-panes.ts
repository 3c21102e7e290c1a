import type { Pane, Tmux } from 'panewire';

const BUILD = `
for step in 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20; do
  bar="$bar#"
  printf '\\rbuilding [%-20s] %3d%%' "$bar" $((step * 5))
  sleep 0.1
done
printf '\\nbuilt in 2 s\\n'`;

const QUESTION = `
sleep 1
printf 'Deploy to production? [y/N] '
read answer
echo "You said $answer."`;

/** Three shells: one runs a build with a progress bar, one a silent sleep, and one asks a question. */
export async function startDemoPanes(tmux: Tmux): Promise<Record<'build' | 'sleep' | 'question', Pane>> {
  const env = { PS1: '$ ', ENV: '', BUILD, QUESTION };
  const shell = async (name: string): Promise<Pane> => {
    const pane = await tmux.spawn(['sh', '-i'], { name, env });
    await pane.waitForIdle();
    return pane;
  };
  const [build, sleep, question] = await Promise.all([shell('build'), shell('sleep'), shell('question')]);

  await build.submit('sh -c "$BUILD"');
  await sleep.submit('sleep 3');
  await question.submit('sh -c "$QUESTION"');
  return { build, sleep, question };
}
