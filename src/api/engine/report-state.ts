import { PanewireError } from '../../common/errors.ts';
import { ignore } from '../../common/timing.ts';
import { quoteShell } from '../../common/words.ts';
import {
  isReportedState,
  REPORT_OPTION,
  type Report,
  reportSequence,
  storedReport,
} from '../../model/activity/report.ts';
import type { Engine } from './engine.ts';
import type { PaneDriver } from './pane-driver.ts';

/** For each pane, what ends the following of its latest report. */
const following = new WeakMap<PaneDriver, () => void>();

/** States a pane's state on behalf of its program, to every connection that watches it now or looks at it later. */
export async function reportState(engine: Engine, pane: PaneDriver, report: Report): Promise<void> {
  assertReport(report);
  engine.assertWritable("report a pane's state");
  const release = pane.keepWatching();
  try {
    await send(engine, pane, report);
  } finally {
    release();
  }
}

async function send(engine: Engine, pane: PaneDriver, report: Report): Promise<void> {
  const { tracker } = await pane.watch();
  following.get(pane)?.();
  await pane.refreshFields();
  if (pane.exit) throw new PanewireError('PANE_GONE', `The program in pane ${pane.id} has exited.`);
  await pane.request([
    'set-option',
    '-p',
    '-t',
    pane.id,
    REPORT_OPTION,
    storedReport(report, pane.state.command),
  ]);
  // What is written to a pane's terminal is that pane's output. Over a caller's transport, the option must do.
  await engine.server?.shell.run(
    `printf %s ${quoteShell(reportSequence(report))} >${quoteShell(pane.state.tty)}`,
  );
  await pane.refreshFields();
  await tracker.inspect();
  clearOnceLapsed(pane);
}

/** Only a connection that streams the pane sees a report lapse, so this one then removes it for the others. */
function clearOnceLapsed(pane: PaneDriver): void {
  following.get(pane)?.();
  const tracker = pane.live?.tracker;
  const release = pane.keepWatching();
  const stop = (): void => {
    release();
    tracker?.off('sample', check);
    following.delete(pane);
  };
  function check(): void {
    if (tracker?.report) return;
    stop();
    pane.request(['set-option', '-pu', '-t', pane.id, REPORT_OPTION]).catch(ignore);
  }
  following.set(pane, stop);
  tracker?.on('sample', check);
  check();
}

function assertReport({ state, prompt }: Report): void {
  if (!isReportedState(state))
    throw new PanewireError(
      'INVALID_ARGUMENT',
      `A reported state is busy, waiting or idle, not ${JSON.stringify(state)}.`,
    );
  if (prompt !== undefined && (typeof prompt !== 'string' || state !== 'waiting'))
    throw new PanewireError('INVALID_ARGUMENT', 'A prompt is text, and goes only with the state waiting.');
}
