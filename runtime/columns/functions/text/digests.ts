import { createHash } from "node:crypto";
import { crc32 } from "node:zlib";
import { defineFunction, type ScalarFunction } from "../../../ir/definitions.js";
import { constantOf } from "../../../ir/expression.js";
import { LONG, STRING, withNullable } from "../../../types/data-type.js";
import type { LongType, StringType } from "../../../types/spark-types.js";
import { method } from "../../call.js";
import { defineMethods } from "../../column.js";
import * as p from "../../parameters.js";
import { suchAs } from "./arguments.js";

/** The sizes that `sha2` has. 0 means 256. */
export type Sha2Bits = 0 | 224 | 256 | 384 | 512;

declare module "../../kinds.js" {
  interface BinaryExpr<T, N, Name, R> {
    /**
     * The MD5 digest, in hexadecimal.
     * @spark md5
     */
    md5(): Result<StringType, N, R>;
    /**
     * The SHA-1 digest, in hexadecimal.
     * @spark sha1
     */
    sha1(): Result<StringType, N, R>;
    /**
     * The SHA-2 digest of 224, 256, 384 or 512 bits, in hexadecimal. 0 means 256, and any other size gives null.
     * @spark sha2
     */
    sha2<V extends IntArg>(bits: V): Result<StringType, N | (V extends Sha2Bits ? never : null), R, V>;
    /**
     * The CRC-32 checksum.
     * @spark crc32
     */
    crc32(): Result<LongType, N, R>;
  }
}

const SHA2_BITS: readonly unknown[] = [0, 224, 256, 384, 512];

function digest(algorithm: string, bytes: Uint8Array): string {
  return createHash(algorithm).update(bytes).digest("hex");
}

function digesting(name: "md5" | "sha1"): ScalarFunction {
  return defineFunction({
    name,
    takes: [p.bytes],
    returns: STRING,
    infallible: true,
    spark: name,
    evaluate: (bytes: Uint8Array) => digest(name, bytes),
  });
}

const SHA2 = defineFunction({
  name: "sha2",
  takes: [p.bytes, suchAs(p.int, ...SHA2_BITS, 1)],
  returns: ({ args }) => withNullable(STRING, !SHA2_BITS.includes(constantOf(args[1]))),
  infallible: true,
  spark: "sha2",
  evaluate: (bytes: Uint8Array, bits: number) => (SHA2_BITS.includes(bits) ? digest(`sha${bits || 256}`, bytes) : null),
});

const CRC32 = defineFunction({
  name: "crc32",
  takes: [p.bytes],
  returns: LONG,
  infallible: true,
  spark: "crc32",
  evaluate: (bytes: Uint8Array) => BigInt(crc32(bytes)),
});

defineMethods("binary", {
  md5: method(digesting("md5")),
  sha1: method(digesting("sha1")),
  sha2: method(SHA2),
  crc32: method(CRC32),
});
