import { writeSync } from 'node:fs';

const STANDARD_ERROR = 2;

/** A line in the service's own log. It never holds a caller's parameters, which may be secret. */
export function log(message: string): void {
  try {
    writeSync(STANDARD_ERROR, `${new Date().toISOString()} [${process.pid}] ${message}\n`);
  } catch {
    // The disk is full, and the service matters more than its log.
  }
}
