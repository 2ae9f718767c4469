import * as t from "../../runtime/types/data-type.js";
import type { DataType, Field } from "../../runtime/types/data-type.js";
import { DdlError } from "../../runtime/types/ddl-scanner.js";
import { parseDataType } from "../../runtime/types/ddl.js";
import { fail, type Place } from "../diagnostics.js";
import type { Source } from "../files/source.js";
import type { TableModel } from "../model.js";
import { namedByFile } from "./table-name.js";

interface Line {
  readonly name: string;
  readonly typeName: string;
  readonly nullable: boolean;
  readonly typePlace: Place;
  readonly children: Line[];
}

const FLAG = / \((?:nullable|containsNull|valueContainsNull) ?= ?(true|false)\)$/i;

function mlType(name: string, ddl: string): DataType {
  const denseArrays = (type: DataType): DataType =>
    type.kind === "array" ? { ...type, element: t.withNullable(type.element, false) } : type;
  const { fields } = t.mapChildTypes(parseDataType(ddl), denseArrays) as t.StructDataType;
  const udt = { class: `org.apache.spark.ml.linalg.${name}UDT`, pyClass: `pyspark.ml.linalg.${name}UDT` };
  return { ...t.structOf(fields), udt };
}

/** A tree gives only the name of a user-defined type, so these are the ones that it can hold. */
const NAMED_TYPES = new Map([
  ["null", t.VOID],
  ["vector", mlType("Vector", "struct<type:byte not null, size:int, indices:array<int>, values:array<double>>")],
  [
    "matrix",
    mlType(
      "Matrix",
      `struct<type:byte not null, numRows:int not null, numCols:int not null, colPtrs:array<int>,
        rowIndices:array<int>, values:array<double>, isTransposed:boolean not null>`,
    ),
  ],
]);

export function isSchemaTree(text: string): boolean {
  return /^[ \t]*root[ \t]*\n[ \t]*\|-- /m.test(text) || text.trimStart().startsWith("|-- ");
}

/** Reads what `printSchema()` prints. Whatever a shell or notebook put before `root` is passed over. */
export function readSchemaTree(source: Source): TableModel {
  const root: Line[] = [];
  const levels = [root];
  let offset = 0;
  for (const text of source.text.split("\n")) {
    const start = offset;
    offset += text.length + 1;
    const indent = /^[\s|]*/.exec(text)![0];
    if (!indent.endsWith("|") || !text.startsWith("-- ", indent.length)) {
      if (root.length === 0 || ["", "None"].includes(text.trim())) continue;
      fail('expected a line such as " |-- name: string (nullable = true)"', source.placeAt(start));
    }
    const level = indent.split("|").length - 2;
    if (level >= levels.length) fail("this line is indented too far", source.placeAt(start));
    if (level >= t.MAX_TYPE_DEPTH) fail(`types nest at most ${t.MAX_TYPE_DEPTH} deep`, source.placeAt(start));
    const line = readLine(source, text.slice(indent.length + 3).trimEnd(), start + indent.length + 3);
    levels[level].push(line);
    levels.splice(level + 1, Infinity, line.children);
  }
  return { ...namedByFile(source.file), columns: root.map(fieldOf) };
}

function readLine(source: Source, text: string, offset: number): Line {
  const flag = FLAG.exec(text);
  const body = text.slice(0, flag?.index);
  // A name may hold ": ", a type never does.
  const colon = body.lastIndexOf(": ");
  if (colon < 0) fail('expected "name: type"', source.placeAt(offset));
  return {
    name: body.slice(0, colon),
    typeName: body.slice(colon + 2),
    nullable: flag?.[1].toLowerCase() !== "false",
    typePlace: source.placeAt(offset + colon + 2),
    children: [],
  };
}

function fieldOf(line: Line): Field {
  return { name: line.name, type: t.withNullable(typeOf(line), line.nullable) };
}

function typeOf({ typeName, typePlace, children }: Line): DataType {
  if (typeName === "struct") return t.structOf(children.map(fieldOf));
  const expected = typeName === "array" ? ["element"] : typeName === "map" ? ["key", "value"] : [];
  if (children.length !== expected.length || children.some(({ name }, index) => name !== expected[index])) {
    const lines = expected.map((name) => `"${name}"`).join(" and ") || "nothing";
    fail(`expected ${lines} under this ${typeName}`, typePlace);
  }
  const [first, second] = children.map((child) => fieldOf(child).type);
  if (typeName === "array") return t.arrayOf(first);
  if (typeName === "map") return t.mapOf(first, second);
  try {
    return NAMED_TYPES.get(typeName) ?? parseDataType(typeName);
  } catch (error) {
    if (error instanceof DdlError) fail(error.reason, typePlace);
    throw error;
  }
}
