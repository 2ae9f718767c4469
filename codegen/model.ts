import { childTypes, isNested, type DataType, type Field, type StringDataType } from "../runtime/types/data-type.js";
import type { TableField } from "../runtime/types/table-definition.js";
import type { Place } from "./diagnostics.js";
import type { Shape } from "./readers/json-schema/shape.js";

/** A custom type that the config binds to a column. */
export interface Binding {
  /** An absolute path, or the name of a package. */
  readonly module: string;
  readonly exportName: string;
}

export interface Column extends TableField {
  readonly custom?: Binding | undefined;
}

/** What every reader gives, whatever the format. */
export interface TableModel {
  readonly name: string;
  readonly nameParts: readonly string[];
  readonly columns: readonly Column[];
  readonly comment?: string | undefined;
  readonly key?: readonly string[] | undefined;
  readonly indexes?: readonly (readonly string[])[] | undefined;
  readonly partitionBy?: readonly string[] | undefined;
  /** The name to export it under, if the config gives one. */
  readonly exportName?: string | undefined;
  /** Whether its file holds nothing but Spark's JSON, which `pull` may write again. */
  readonly isStructJson?: boolean;
  readonly place: Place;
}

/** A value that has no Spark type, and is stored as JSON text. */
export interface JsonDataType extends StringDataType {
  readonly json: Shape;
}

export function isJson(type: DataType): type is JsonDataType {
  return "json" in type;
}

const partCounts = new WeakMap<DataType, number>();
const CHARACTERS_PER_PART = 200;
/** Each level of nesting indents all the text inside it. */
const COST_OF_A_LEVEL = 1.04;

/** How many parts some fields have, weighed by the text that they make. */
export function countParts(fields: readonly Field[]): number {
  const partsOf = ({ name, type, comment = "" }: Field): number =>
    countTypeParts(type) + Math.floor((name.length + comment.length) / CHARACTERS_PER_PART);
  return fields.reduce((sum, field) => sum + partsOf(field), 0);
}

/** A type that is shared counts each time, but is visited once. */
function countTypeParts(type: DataType): number {
  const values = type.kind === "string" ? type.values : undefined;
  if (!values && !isNested(type)) return 1;
  let count = partCounts.get(type);
  if (count === undefined) {
    if (values) count = Math.floor(JSON.stringify(values).length / CHARACTERS_PER_PART);
    else if (type.kind === "struct") count = countParts(type.fields);
    else count = childTypes(type).reduce((sum, child) => sum + countTypeParts(child), 0);
    partCounts.set(type, count);
  }
  return 1 + count * COST_OF_A_LEVEL;
}

/** An order that no locale changes. */
export function byCodeUnit(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
