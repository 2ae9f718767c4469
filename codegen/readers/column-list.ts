import type { Field } from "../../runtime/types/data-type.js";
import { DdlError, DdlScanner } from "../../runtime/types/ddl-scanner.js";
import { readFields, readType } from "../../runtime/types/ddl.js";
import { fail } from "../diagnostics.js";
import type { Source } from "../files/source.js";
import type { TableModel } from "../model.js";
import { namedByFile } from "./table-name.js";

/** Reads what `StructType.fromDDL` takes: `a INT, b STRING`, or one `struct<...>`. */
export function readColumnList(source: Source): TableModel {
  const scanner = new DdlScanner(source.text);
  try {
    const columns = readColumns(scanner);
    scanner.accept(";");
    if (scanner.peek() !== "") scanner.expected('"," or the end');
    return { ...namedByFile(source.file), columns };
  } catch (error) {
    if (error instanceof DdlError) fail(error.reason, source.placeAt(error.offset));
    throw error;
  }
}

function readColumns(scanner: DdlScanner): readonly Field[] {
  const isStruct = scanner.keywords("struct") && scanner.peek() === "<";
  scanner.offset = 0;
  const struct = isStruct ? readType(scanner) : undefined;
  if (struct?.kind === "struct") return struct.fields;
  const enclosed = scanner.accept("(");
  const fields = readFields(scanner, 1);
  if (enclosed) scanner.expect(")");
  return fields;
}

/** Whether text is meant as a column list, even if a later column has a mistake. */
export function startsWithColumn(text: string): boolean {
  const scanner = new DdlScanner(text);
  try {
    scanner.accept("(");
    scanner.identifier();
    scanner.accept(":");
    readType(scanner);
    return (
      ["", ",", ";", ")"].includes(scanner.peek()) || scanner.keywords("not", "null") || scanner.keywords("comment")
    );
  } catch (error) {
    if (error instanceof DdlError) return false;
    throw error;
  }
}
