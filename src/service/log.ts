/** A line in the service's own log. It never holds a caller's parameters, which may be secret. */
export function log(message: string): void {
  process.stderr.write(`${new Date().toISOString()} [${process.pid}] ${message}\n`);
}
