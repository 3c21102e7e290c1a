import { spawn } from 'node:child_process';
import { settings } from './settings.ts';

/** For `--busy-core`: keeps one processor core busy until the run ends. */
export default function setUp() {
  const loop = settings.busyCore ? spawn('sh', ['-c', 'while :; do :; done']) : undefined;
  return () => void loop?.kill();
}
