import type { HostFiles } from '../host/host-files.ts';

/** A byte of a log: the number of the file that holds it, and where in that file. */
export interface Position {
  readonly part: number;
  readonly offset: number;
}

/** Some of a log, or a stretch that rotation has dropped. */
interface Piece {
  readonly bytes: Buffer | 'dropped';
  readonly next: Position;
}

export const START: Position = { part: 1, offset: 0 };

/** The most that is read at once. */
const PIECE_BYTES = 4 * 1024 * 1024;

/** A job's numbered log files. They only grow, and only whole ones are dropped, so a position stays good. */
export class LogFiles {
  readonly #files: HostFiles;
  readonly #folder: string;

  constructor(files: HostFiles, folder: string) {
    this.#files = files;
    this.#folder = folder;
  }

  /** All that has been written so far, from a position on. */
  async *from(start: Position): AsyncGenerator<Piece> {
    let next = start;
    for (const [part, size] of await this.#parts()) {
      if (part < next.part) continue;
      if (part > next.part) {
        const dropped = part > next.part + 1;
        next = { part, offset: 0 };
        if (dropped) yield { bytes: 'dropped', next };
      }
      while (next.offset < size) {
        const length = Math.min(size - next.offset, PIECE_BYTES);
        const bytes = await this.#files.read(`${this.#folder}/output.${part}.log`, next.offset, length);
        if (bytes.length === 0) break;
        next = { part, offset: next.offset + bytes.length };
        yield { bytes, next };
      }
    }
  }

  /** The position that many bytes before the end, or else `START`. */
  async back(bytes: number): Promise<Position> {
    let wanted = bytes;
    for (const [part, size] of (await this.#parts()).reverse()) {
      if (size > wanted) return { part, offset: size - wanted };
      wanted -= size;
    }
    return START;
  }

  /** Each file's number and size, in order. All but the last are as large as the first. */
  async #parts(): Promise<[part: number, size: number][]> {
    const parts: [number, number][] = [];
    for (const [name, size] of await this.#files.sizes(this.#folder)) {
      const match = /^output\.(\d+)\.log$/.exec(name);
      if (match) parts.push([Number(match[1]), size]);
    }
    parts.sort(([a], [b]) => a - b);
    // A file may have been measured just before it filled up and the next began.
    const full = Math.max(0, ...parts.map(([, size]) => size));
    return parts.map(([part, size], index) => [part, index < parts.length - 1 ? full : size]);
  }
}
