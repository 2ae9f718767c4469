// The charsets of Spark's `encode` and `decode`. What one cannot hold or read is an error.
import { isAscii, isUtf8 } from "node:buffer";
import { preview, sparkError } from "../errors/errors.js";
import { withoutHalfPairs } from "./code-points.js";
import { asBuffer, toHex } from "./value.js";

interface Charset {
  encode(text: string): Uint8Array | undefined;
  decode(bytes: Buffer): string | undefined;
}

function utf16(bytes: Buffer, bigEndian: boolean): string | undefined {
  if (bytes.length % 2 !== 0) return undefined;
  const text = (bigEndian ? Buffer.from(bytes).swap16() : bytes).toString("utf16le");
  return text.isWellFormed() ? text : undefined;
}

function bigEndian16(text: string): Buffer {
  return Buffer.from(text, "utf16le").swap16();
}

const UTF_16: Charset = {
  encode: (text) => bigEndian16(text && `\ufeff${text}`),
  decode(bytes) {
    const mark = toHex(bytes.subarray(0, 2));
    return utf16(bytes.subarray(mark === "feff" || mark === "fffe" ? 2 : 0), mark !== "fffe");
  },
};

const UTF_32: Charset = {
  encode: (text) => Buffer.from(Uint32Array.from([...text], (letter) => letter.codePointAt(0)!).buffer).swap32(),
  decode(bytes) {
    if (bytes.length % 4 !== 0) return undefined;
    const mark = toHex(bytes.subarray(0, 4));
    let text = "";
    for (let at = mark === "0000feff" || mark === "fffe0000" ? 4 : 0; at < bytes.length; at += 4) {
      const code = mark === "fffe0000" ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
      if (code > 0x10ffff) return undefined;
      text += String.fromCodePoint(code);
    }
    return withoutHalfPairs(text);
  },
};

const CHARSETS = new Map<string, Charset>([
  ["UTF-8", { encode: (text) => Buffer.from(text), decode: (bytes) => (isUtf8(bytes) ? bytes.toString() : undefined) }],
  ["UTF-16", UTF_16],
  ["UTF-16BE", { encode: bigEndian16, decode: (bytes) => utf16(bytes, true) }],
  ["UTF-16LE", { encode: (text) => Buffer.from(text, "utf16le"), decode: (bytes) => utf16(bytes, false) }],
  ["UTF-32", UTF_32],
  [
    "ISO-8859-1",
    {
      encode: (text) => (/[\u0100-\uffff]/.test(text) ? undefined : Buffer.from(text, "latin1")),
      decode: (bytes) => bytes.toString("latin1"),
    },
  ],
  [
    "US-ASCII",
    {
      encode: (text) => (/[\u0080-\uffff]/.test(text) ? undefined : Buffer.from(text)),
      decode: (bytes) => (isAscii(bytes) ? bytes.toString() : undefined),
    },
  ],
]);

export const CHARSET_NAMES = [...CHARSETS.keys()];

export function charsetOf(name: string): Charset {
  const charset = CHARSETS.get(name.toUpperCase());
  if (charset) return charset;
  throw sparkError("INVALID_PARAMETER_VALUE.CHARSET", `${preview(name)} is not one of ${CHARSET_NAMES.join(", ")}.`);
}

function malformed(message: string): never {
  throw sparkError("MALFORMED_CHARACTER_CODING", message);
}

export function encodeText(text: string, charset: string): Uint8Array {
  return charsetOf(charset).encode(text) ?? malformed(`${preview(text)} has a character that ${charset} lacks.`);
}

export function decodeText(bytes: Uint8Array, charset: string): string {
  return (
    charsetOf(charset).decode(asBuffer(bytes)) ?? malformed(`The bytes ${preview(toHex(bytes))} are not ${charset}.`)
  );
}
