import { type DescriptorKind, numbersIn, type ProcFiles } from './proc-files.ts';

const KINDS: readonly DescriptorKind[] = ['terminal', 'socket', 'watch'];

/** Another machine's `/proc`, as gather-proc.sh printed it. */
export class RemoteFiles implements ProcFiles {
  machine = '';
  readonly #files = new Map<string, string>();
  readonly #threads = new Map<number, number[]>();
  readonly #descriptors = new Map<number, Map<number, DescriptorKind>>();
  readonly #executables = new Map<number, string>();
  readonly #outsiders = new Map<string, number[]>();
  readonly #memory = new Map<string, Buffer>();

  constructor(printed: string) {
    const [tagged = '', ...rest] = printed.split(/^arguments\n/m);
    for (const line of tagged.split('\n')) this.#take(line);
    for (const part of rest.join('').split(/\n==> /)) {
      const [, path, text = ''] = /^(\d+\/cmdline) <==\n(.*)$/s.exec(part) ?? [];
      if (path) this.#files.set(path, text.replaceAll('\x1f', '\0'));
    }
  }

  read(path: string): string | undefined {
    return this.#files.get(path);
  }

  threads(pid: number): number[] {
    return this.#threads.get(pid) ?? [pid];
  }

  children(pid: number, threads: readonly number[]): number[] {
    return threads.flatMap((tid) => numbersIn(this.read(`${pid}/task/${tid}/children`)));
  }

  descriptors(pid: number): number[] {
    return [...(this.#descriptors.get(pid)?.keys() ?? [])];
  }

  descriptorKind(pid: number, fd: number): DescriptorKind {
    return this.#descriptors.get(pid)?.get(fd) ?? 'other';
  }

  executable(pid: number): string | undefined {
    return this.#executables.get(pid);
  }

  memory(pid: number, address: bigint, length: number): Buffer | undefined {
    const bytes = this.#memory.get(`${pid} 0x${address.toString(16)}`);
    return bytes?.length === length ? bytes : undefined;
  }

  /** The processes that have this terminal open, but have another controlling terminal or none. */
  outsiders(tty: string): number[] {
    return this.#outsiders.get(tty) ?? [];
  }

  #take(line: string): void {
    const [tag, subject = '', ...words] = line.split(' ');
    const pid = Number(subject);
    if (tag === 'machine') this.machine = subject;
    else if (tag === 'outsider') this.#outsiders.set(subject, [...this.outsiders(subject), Number(words[0])]);
    else if (tag === 'file') this.#files.set(subject, `${this.read(subject) ?? ''}${words.join(' ')}\n`);
    else if (tag === 'thread') this.#threads.set(pid, [...(this.#threads.get(pid) ?? []), Number(words[0])]);
    else if (tag === 'memory')
      this.#memory.set(`${pid} ${words[0]}`, Buffer.from(words.slice(1).join(''), 'hex'));
    else if (tag === 'fd') this.#takeDescriptor(pid, Number(words[0]), words[1]);
    else if (tag === 'link') this.#takeLink(line);
  }

  #takeDescriptor(pid: number, fd: number, kind: string | undefined): void {
    if (!Number.isInteger(fd)) return;
    const kinds = this.#descriptors.get(pid) ?? new Map<number, DescriptorKind>();
    this.#descriptors.set(pid, kinds.set(fd, KINDS.find((each) => each === kind) ?? 'other'));
  }

  #takeLink(line: string): void {
    const [, pid, target] = / (\d+)\/exe -> (.+)$/.exec(line) ?? [];
    if (target) this.#executables.set(Number(pid), target);
  }
}
