import { childTypes, type DataType, type StringDataType } from "../runtime/types/data-type.js";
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

/** How many types a type is made of. Shared parts are counted each time but visited once. */
export function countParts(type: DataType): number {
  const children = childTypes(type);
  if (children.length === 0) return 1;
  const count = partCounts.get(type) ?? children.reduce((sum, child) => sum + countParts(child), 1);
  partCounts.set(type, count);
  return count;
}

/** An order that no locale changes. */
export function byCodeUnit(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
