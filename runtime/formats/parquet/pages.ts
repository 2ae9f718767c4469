// One column of one row group, a page at a time, so that memory does not grow with the size of a row group.
import { readSync } from "node:fs";
import { compressors } from "hyparquet-compressors";
import { parquetHeader, readPage } from "hyparquet/src/column.js";
import { DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import type { ColumnDecoder, ColumnMetaData, DecodedArray, PageHeader } from "hyparquet/src/types.js";
import type { Value } from "../../values/value.js";
import type { LeafLayout } from "./layout.js";
import type { Convert } from "./leaf-values.js";

export interface OpenFile {
  readonly descriptor: number;
  readonly size: number;
  readonly onBytes: (count: number) => void;
}

const HEADER_GUESS = 1 << 10;
const NO_LEVELS = new Uint8Array();
const INT96_SIZE = 12;

function bytesAt(file: OpenFile, start: number, length: number): DataView {
  if (!(length >= 0 && start + length <= file.size)) throw new Error("a page runs past the end of the file");
  const view = new DataView(new ArrayBuffer(length));
  if (readSync(file.descriptor, view, 0, length, start) < length) throw new Error("it shrank while it was being read");
  return view;
}

/** Asks hyparquet for the stored values, since its own conversions round decimals and timestamps. */
function rawDecoder({ path }: LeafLayout, chunk: ColumnMetaData): ColumnDecoder {
  const { name, repetition_type, type_length } = path.at(-1)!.element;
  const stored =
    chunk.type === "INT96"
      ? { type: "FIXED_LEN_BYTE_ARRAY" as const, type_length: INT96_SIZE }
      : { type: chunk.type, type_length };
  return {
    type: stored.type,
    element: { name, repetition_type, ...stored },
    pathInSchema: chunk.path_in_schema,
    schemaPath: path,
    codec: chunk.codec,
    parsers: DEFAULT_PARSERS,
    compressors,
    utf8: false,
  };
}

export class LeafCursor {
  private readonly decoder: ColumnDecoder;
  private position: number;
  private entriesLeft: number;
  private dictionary: Value[] | undefined;
  /** A column that is not nested has no levels: its nulls are among its values. */
  private definitions: ArrayLike<number> = NO_LEVELS;
  private repetitions: ArrayLike<number> = NO_LEVELS;
  private values: ArrayLike<unknown> = [];
  private isConverted = false;
  private entries = 0;
  private entry = 0;
  private value = 0;

  constructor(
    private readonly file: OpenFile,
    private readonly layout: LeafLayout,
    chunk: ColumnMetaData,
    private readonly convert: Convert,
  ) {
    this.decoder = rawDecoder(layout, chunk);
    const { dictionary_page_offset: dictionary, data_page_offset: data } = chunk;
    this.position = Number(dictionary && (dictionary < data || !data) ? dictionary : data);
    this.entriesLeft = Number(chunk.num_values);
  }

  /** The definition level of the next entry. */
  definition(): number {
    if (this.entry === this.entries) this.nextPage();
    return this.definitions.length > 0 ? this.definitions[this.entry] : this.layout.present;
  }

  /** The repetition level of the next entry; 0 at the end. */
  repetition(): number {
    if (this.entry === this.entries) {
      if (this.entriesLeft <= 0) return 0;
      this.nextPage();
    }
    return this.repetitions[this.entry] ?? 0;
  }

  /** Takes the next entry. It is null if the value, or anything around it, is null or empty. */
  next(): Value {
    const isPresent = this.definition() === this.layout.present;
    this.entry++;
    if (!isPresent) return null;
    const stored = this.values[this.value++];
    if (stored === undefined) throw new Error("a page has too few values");
    return stored === null || this.isConverted ? (stored as Value) : this.convert(stored as never);
  }

  private nextHeader(): PageHeader {
    // A header does not say how long it is, and statistics can make it long.
    for (let length = HEADER_GUESS; ; length *= 8) {
      const available = Math.min(length, this.file.size - this.position);
      const reader = { view: bytesAt(this.file, this.position, available), offset: 0 };
      try {
        const header = parquetHeader(reader);
        if (reader.offset >= available) throw new Error("a page header is cut short");
        this.position += reader.offset;
        return header;
      } catch (error) {
        if (available < length || length > 1 << 24) throw error;
      }
    }
  }

  private nextPage(): void {
    do {
      if (this.entriesLeft <= 0) throw new Error("a column has too few values");
      const start = this.position;
      const header = this.nextHeader();
      const view = bytesAt(this.file, this.position, header.compressed_page_size);
      this.position += view.byteLength;
      this.file.onBytes(this.position - start);
      this.entry = this.value = this.entries = 0;
      if (header.type !== "INDEX_PAGE") this.load(header, view);
    } while (this.entries === 0);
  }

  private load(header: PageHeader, view: DataView): void {
    const page = readPage({ view, offset: 0 }, header, this.decoder, this.dictionary as DecodedArray, 0);
    const values: ArrayLike<unknown> = page.data ?? [];
    const data = header.data_page_header ?? header.data_page_header_v2;
    if (!data) {
      this.dictionary = Array.from(values, (stored) => this.convert(stored as never));
      return;
    }
    this.values = values;
    this.isConverted = data.encoding.endsWith("_DICTIONARY");
    if (this.isConverted && !this.dictionary && Array.from(values).some((index) => index !== null)) {
      throw new Error("a dictionary page is missing");
    }
    this.definitions = page.definitionLevels ?? NO_LEVELS;
    this.repetitions = page.repetitionLevels ?? NO_LEVELS;
    this.entries = data.num_values;
    this.entriesLeft -= data.num_values;
  }
}
