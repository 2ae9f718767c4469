// A file's bytes as text, whatever its compression and encoding.
import { isAscii, isUtf8 } from "node:buffer";
import { createReadStream } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { DoricError, sparkError } from "../../errors/errors.js";
import { readFailure } from "../system-errors.js";

/** The most characters in one row. Past it, a quote or bracket was most likely left open. */
export const MAX_ROW_LENGTH = 64 << 20;

const CHUNK_SIZE = 1 << 16;
const GZIP = "\x1f\x8b";
const OTHER_FORMATS: readonly (readonly [magic: string, what: string])[] = [
  ["PAR1\x15", "Parquet; use `read.parquet`"],
  ["PK\x03\x04", "a zip archive or an Excel workbook; unpack it, or save it as CSV"],
  ["\xd0\xcf\x11\xe0", "an Excel workbook; save it as CSV"],
  ["\x28\xb5\x2f\xfd", "compressed with zstd, and only gzip is read"],
  ["BZh91AY", "compressed with bzip2, and only gzip is read"],
  ["\xfd7zXZ", "compressed with xz, and only gzip is read"],
  ["\xff\xfe\0\0", "in UTF-32; save it as UTF-8"],
  ["\0\0\xfe\xff", "in UTF-32; save it as UTF-8"],
];

const startsWith = (bytes: Buffer, magic: string): boolean => bytes.toString("latin1", 0, magic.length) === magic;

async function* unpackedBytes(path: string, onBytes?: (count: number) => void): AsyncGenerator<Buffer> {
  const file = createReadStream(path, { highWaterMark: CHUNK_SIZE });
  try {
    const chunks: AsyncIterator<Buffer> = file[Symbol.asyncIterator]();
    const first = await chunks.next();
    if (first.done) return;
    const stored = (async function* () {
      for (let next: IteratorResult<Buffer> = first; !next.done; next = await chunks.next()) {
        onBytes?.(next.value.length);
        yield next.value;
      }
    })();
    // A failure reaches the reader through the stream that `pipeline` returns.
    yield* startsWith(first.value, GZIP) ? pipeline(stored, createGunzip({ chunkSize: CHUNK_SIZE }), () => {}) : stored;
  } catch (error) {
    throw readFailure(path, error);
  } finally {
    file.destroy();
  }
}

/** Takes each chunk, then nothing at the end. It returns undefined for bytes that are not of its encoding. */
type Decode = (bytes?: Buffer) => string | undefined;

function decoderNamed(encoding: string): Decode {
  const decoder = new TextDecoder(encoding, { fatal: true });
  return (bytes) => {
    try {
      return decoder.decode(bytes, { stream: bytes !== undefined });
    } catch {
      return undefined;
    }
  };
}

/** Western text has lone accented letters. Long runs are another script, and valid pairs are damaged UTF-8. */
function looksWestern(bytes: Buffer): boolean {
  const runs = bytes.toString("latin1").match(/[\x80-\xff]{2,}/g) ?? [];
  return !runs.some((run) => run.length > 3 || isUtf8(Buffer.from(run, "latin1")));
}

/** The two agree on ASCII, so the choice can wait for the first other byte, however late it comes. */
function utf8OrWindows1252(): Decode {
  let chosen: Decode | undefined;
  let held: Buffer = Buffer.alloc(0);
  return (bytes) => {
    if (chosen) return chosen(bytes);
    const all = bytes ? Buffer.concat([held, bytes]) : held;
    const end = bytes ? all.findLastIndex((byte) => byte < 0x80) + 1 : all.length;
    const whole = all.subarray(0, end);
    held = all.subarray(end);
    if (isAscii(whole)) return whole.toString("latin1");
    if (isUtf8(whole)) chosen = decoderNamed("utf-8");
    else if (looksWestern(whole)) chosen = decoderNamed("windows-1252");
    return chosen?.(all);
  };
}

function decoderFor(start: Buffer, path: string, encoding: string | undefined): Decode {
  const other = OTHER_FORMATS.find(([magic]) => startsWith(start, magic));
  if (other) throw sparkError("FAILED_READ_FILE", `${path} is ${other[1]}.`);
  if (startsWith(start, "\xef\xbb\xbf")) return decoderNamed("utf-8");
  if (startsWith(start, "\xff\xfe")) return decoderNamed("utf-16le");
  if (startsWith(start, "\xfe\xff")) return decoderNamed("utf-16be");
  if (encoding !== undefined) return decoderNamed(encoding);
  const head = start.toString("latin1", 0, 8);
  if (/^(?:[^\0]\0){2,}$/.test(head)) return decoderNamed("utf-16le");
  return /^(?:\0[^\0]){2,}$/.test(head) ? decoderNamed("utf-16be") : utf8OrWindows1252();
}

function undecodable(path: string, line: number, encoding: string | undefined): DoricError {
  const advice = 'Name its `encoding`, such as "windows-1251" or "shift_jis"';
  const expected = encoding ?? "UTF-8, UTF-16 or Windows-1252";
  return sparkError("FAILED_READ_FILE", `${path} is not ${expected} text, at or after line ${line}. ${advice}.`);
}

function countOf(text: string, mark: string): number {
  let count = 0;
  for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1)) count++;
  return count;
}

/** The line ends in a text, of any of the three kinds. */
export function lineEndsIn(text: string): number {
  return text.includes("\r") ? (text.match(/\r\n?|\n/g)?.length ?? 0) : countOf(text, "\n");
}

/** The text of a file in pieces, without a byte-order mark. */
export async function* textChunks(
  path: string,
  encoding: string | undefined,
  onBytes?: (count: number) => void,
): AsyncGenerator<string> {
  let decode: Decode | undefined;
  let line = 1;
  const textOf = (text: string | undefined): string => {
    if (text === undefined) throw undecodable(path, line, encoding);
    line += countOf(text, "\n");
    return text;
  };
  for await (const bytes of unpackedBytes(path, onBytes)) {
    decode ??= decoderFor(bytes, path, encoding);
    yield textOf(decode(bytes));
  }
  if (decode) yield textOf(decode());
}
