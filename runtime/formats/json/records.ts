// The rows of a JSON file: values one after another, as in JSON Lines, or the items of one array.
import { sparkError } from "../../errors/errors.js";
import { lineEndsIn, MAX_ROW_LENGTH, textChunks } from "../text/decode.js";
import { JsonParser, JsonSyntaxError, type Json } from "./parse.js";

export interface JsonRecord {
  readonly line: number;
  readonly text: string;
  /** An error here is one that the rest of the file can be read past. */
  readonly value: Json | JsonSyntaxError;
}

/** A mistake this near the end of what has been read may only be a word that was cut in two. */
const LOOKAHEAD = 32;
/** A line that does not go on with an indented value. */
const NEXT_ROW = /[\r\n](?=[^\s}\]])/g;

type Expecting = "start" | "line" | "firstItem" | "item" | "comma";

class Splitter {
  private pending = "";
  private line = 1;
  private expecting: Expecting = "start";
  private retryAt = 0;

  constructor(private readonly path: string) {}

  /** The records that this piece of text completes. */
  take(chunk: string, isLast: boolean): JsonRecord[] {
    this.pending += chunk;
    if (!isLast && this.pending.length < this.retryAt) return [];
    const parser = new JsonParser(this.pending);
    const records: JsonRecord[] = [];
    let counted = 0;
    const lineAt = (offset: number): number => {
      this.line += lineEndsIn(parser.text.slice(counted, offset));
      counted = offset;
      return this.line;
    };
    try {
      while (this.toNextRecord(parser)) {
        const start = parser.at;
        const value = this.record(parser, isLast);
        if (value === undefined) break;
        records.push({ line: lineAt(start), text: parser.text.slice(start, parser.at).trimEnd(), value });
      }
      if (isLast && this.inArray) throw parser.unexpected("the ] that closes the array");
      if (parser.text.length - parser.at > MAX_ROW_LENGTH) {
        throw new JsonSyntaxError(`a row has at most ${MAX_ROW_LENGTH} characters`, parser.at);
      }
    } catch (error) {
      if (!(error instanceof JsonSyntaxError)) throw error;
      throw sparkError("MALFORMED_RECORD_IN_PARSING", `${this.path}:${lineAt(error.offset)}: ${error.message}.`);
    }
    // Half of a CRLF waits for the other half, so that it counts as one line end.
    const done = parser.text[parser.at - 1] === "\r" && parser.at > counted ? parser.at - 1 : parser.at;
    lineAt(done);
    this.pending = parser.text.slice(done);
    this.retryAt = 2 * this.pending.length;
    return records;
  }

  private get inArray(): boolean {
    return this.expecting !== "start" && this.expecting !== "line";
  }

  /** Passes over the brackets and commas between records. False at the end of the text. */
  private toNextRecord(parser: JsonParser): boolean {
    for (let next; (next = parser.peek()) !== undefined; parser.at++) {
      if (this.expecting === "start" && next === "[") this.expecting = "firstItem";
      else if (next === "]" && (this.expecting === "firstItem" || this.expecting === "comma")) this.expecting = "start";
      else if (this.expecting !== "comma") return true;
      else if (next === ",") this.expecting = "item";
      else throw parser.unexpected("a comma or ]");
    }
    return false;
  }

  /** Undefined, with the parser left where it was, if the record goes on in text that is yet to come. */
  private record(parser: JsonParser, isLast: boolean): JsonRecord["value"] | undefined {
    const { text, at: start } = parser;
    try {
      const value = parser.value();
      if (isLast || value instanceof Map || parser.at < text.length - LOOKAHEAD) {
        this.expecting = this.inArray ? "comma" : "line";
        return value;
      }
    } catch (error) {
      if (!(error instanceof JsonSyntaxError)) throw error;
      const isCertain = isLast || error.offset < text.length - LOOKAHEAD;
      if (isCertain && this.inArray) throw error;
      NEXT_ROW.lastIndex = start;
      const end = NEXT_ROW.exec(text)?.index ?? (isLast ? text.length : undefined);
      if (isCertain && end !== undefined) {
        parser.at = end;
        return error;
      }
    }
    parser.at = start;
    return undefined;
  }
}

export async function* jsonRecords(
  path: string,
  encoding: string | undefined,
  onBytes?: (count: number) => void,
): AsyncGenerator<JsonRecord[]> {
  const splitter = new Splitter(path);
  for await (const chunk of textChunks(path, encoding, onBytes)) {
    const records = splitter.take(chunk, false);
    if (records.length > 0) yield records;
  }
  yield splitter.take("", true);
}
