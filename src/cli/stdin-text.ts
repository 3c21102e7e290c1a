import { Failure } from '../service/rpc/protocol.ts';
import { usage } from './options.ts';

/** Well inside what the service takes in one request, even if much of it needs escaping. */
const LONGEST_INPUT_BYTES = 16 * 1024 * 1024;

/** The argument itself, or for `-` the text on standard input. */
export async function textOf(argument: string): Promise<string> {
  if (argument !== '-') return argument;
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of process.stdin) {
    length += chunk.length;
    if (length > LONGEST_INPUT_BYTES)
      throw new Failure('LIMIT', `Input is at most ${LONGEST_INPUT_BYTES / 2 ** 20} MiB. Nothing was sent.`);
    chunks.push(chunk);
  }
  return decodeText(Buffer.concat(chunks));
}

/** UTF-8 or UTF-16, with or without a byte-order mark. */
export function decodeText(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 8);
  if (/^(fffe0000|0000feff|((?!00)..000000){2}|(000000(?!00)..){2})/.test(start))
    throw usage('Standard input is UTF-32. Convert it to UTF-8. Nothing was sent.');
  const marked = { fffe: 'utf-16le', feff: 'utf-16be' }[start.slice(0, 4)];
  const text = marked ? decode(bytes, marked) : (unmarkedUtf16(bytes) ?? decode(bytes, 'utf-8'));
  if (text !== undefined) return text;
  throw usage(
    `Standard input is not ${marked ? 'valid UTF-16' : 'UTF-8 or UTF-16'}. Convert it, as with iconv -f CP1252 -t UTF-8; ` +
      'for other bytes, use \\xNN with send. Nothing was sent.',
  );
}

/**
 * In UTF-16, a space, a line end or a Latin letter has a zero as its high byte, which shows the byte order. UTF-8
 * with a stray NUL is told apart by being valid as it is, and by its few control bytes.
 */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  if (bytes.length % 2 !== 0 || !bytes.includes(0)) return undefined;
  const count = (parity: number, limit: number): number =>
    bytes.reduce((sum, byte, index) => sum + Number(index % 2 === parity && byte <= limit), 0);
  const highBytes = count(0, 0) > count(1, 0) ? 0 : 1;
  const mostlyControls = count(highBytes, 0x1f) > bytes.length / 4;
  if (!mostlyControls && decode(bytes, 'utf-8') !== undefined) return undefined;
  const text = decode(bytes, highBytes === 0 ? 'utf-16be' : 'utf-16le');
  return text?.includes('\0') ? undefined : text;
}

function decode(bytes: Buffer, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
