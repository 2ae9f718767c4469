import { isUtf8 } from "node:buffer";
import { fail, type Place } from "../diagnostics.js";
import { MAX_FILE_BYTES } from "../limits.js";

/** A text file, without its byte order mark and with LF line endings. */
export class Source {
  readonly text: string;
  private lineStarts: number[] | undefined;

  constructor(
    readonly file: string,
    bytes: Buffer,
  ) {
    if (bytes.length > MAX_FILE_BYTES) fail(`a schema file holds at most ${MAX_FILE_BYTES / 2 ** 20} MiB`, { file });
    const encoding = encodingOf(bytes);
    this.text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
    if (encoding === "utf-8" && !isUtf8(bytes)) {
      fail("this file is neither UTF-8 nor UTF-16; save it as UTF-8", this.placeAt(this.text.indexOf("\ufffd")));
    }
  }

  placeAt(offset: number): Place {
    const starts = (this.lineStarts ??= [0, ...Array.from(this.text.matchAll(/\n/g), (match) => match.index + 1)]);
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { file: this.file, line: low + 1, column: Math.max(offset - starts[low], 0) + 1 };
  }
}

/** A schema starts with an ASCII character, so a zero beside it tells UTF-16 that has no mark. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second > 0) ? "utf-16be" : "utf-8";
}
