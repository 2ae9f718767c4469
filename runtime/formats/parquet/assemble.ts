// Puts values together from their leaves' levels, as the types that a schema asks for.
import { problem, type Problem } from "../../errors/errors.js";
import { childTypes, isNested, structOf, type DataType } from "../../types/data-type.js";
import { simpleString } from "../../types/print.js";
import { inside, nullMisfit } from "../../values/misfit.js";
import type { Value } from "../../values/value.js";
import { placesOf } from "../match-columns.js";
import type { Layout, LeafLayout, ListLayout, StructLayout } from "./layout.js";
import { leafConverter, type Convert } from "./leaf-values.js";
import type { LeafCursor } from "./pages.js";
import type { Rebase } from "./rebase.js";
import { variantReader } from "./variant-read.js";
import { unchanged, widening } from "./widen.js";

/** Takes the next value of a column. */
export type NextValue = () => Value;
export type OpenLeaf = (leaf: LeafLayout, convert: Convert) => LeafCursor;

/** Given the means to open a row group's leaves, gives the values of one column. */
export type ColumnPlan = (open: OpenLeaf) => NextValue;

/** What the plans for one file share. Planning notes a type that does not fit in `problems`, and goes on. */
export interface Planning {
  readonly path: string;
  readonly rebase: Rebase;
  readonly problems: Problem[];
}

/** Opens a plan, and keeps the leaves under it: a null or an empty list has one entry in each. */
function openWithLeaves(plan: ColumnPlan, open: OpenLeaf): [NextValue, LeafCursor[]] {
  const leaves: LeafCursor[] = [];
  const next = plan((leaf, convert) => leaves[leaves.push(open(leaf, convert)) - 1]);
  return [next, leaves];
}

function skip<T>(leaves: readonly LeafCursor[], value: T): T {
  for (const leaf of leaves) leaf.next();
  return value;
}

function mismatch({ path, problems }: Planning, name: string, message: string): ColumnPlan {
  problems.push(problem("PARQUET_COLUMN_DATA_TYPE_MISMATCH", `In ${path}, column \`${name}\` ${message}.`));
  return () => () => null;
}

export function planColumn(layout: Layout, type: DataType, name: string, planning: Planning): ColumnPlan {
  const plan =
    planPresent(layout, type, name, planning) ??
    mismatch(planning, name, `is ${simpleString(layout.type)}, which the schema's ${simpleString(type)} cannot hold`);
  if (type.nullable || !layout.type.nullable) return plan;
  return (open) => {
    const next = plan(open);
    return () => {
      const value = next();
      if (value === null) throw nullMisfit("the value is null, but its type is not nullable");
      return value;
    };
  };
}

function planPresent(layout: Layout, type: DataType, name: string, planning: Planning): ColumnPlan | undefined {
  if (layout.kind === "leaf") return planLeaf(layout, type, planning.rebase);
  if (layout.kind === "struct" && layout.type.kind === "variant") return planVariant(layout, type, name, planning);
  if (layout.type.kind !== type.kind) return undefined;
  if (layout.kind === "struct") return planStruct(layout, type, name, planning);
  if (type.kind === "array")
    return planList(layout, planColumn(layout.item, type.element, `${name}.element`, planning));
  const { fields } = layout.item as StructLayout;
  const entry = structOf(childTypes(type).map((part, index) => ({ name: fields[index].name, type: part })));
  return planList(layout, planColumn(layout.item, entry, name, planning));
}

function planLeaf(leaf: LeafLayout, type: DataType, rebase: Rebase): ColumnPlan | undefined {
  const asBytes =
    type.kind === "binary" && leaf.type.kind === "string" && leaf.path.at(-1)!.element.type === "BYTE_ARRAY";
  const widen = asBytes
    ? unchanged
    : isNested(type) && leaf.type.kind !== "void"
      ? undefined
      : widening(leaf.type, type);
  if (!widen) return undefined;
  const convert = leafConverter(leaf, rebase, asBytes);
  return (open) => {
    const cursor = open(leaf, widen === unchanged ? convert : (stored) => widen(convert(stored) as never));
    return () => cursor.next();
  };
}

function planVariant(layout: StructLayout, type: DataType, name: string, planning: Planning): ColumnPlan | undefined {
  if (type.kind !== "variant" && type.kind !== "string") return undefined;
  const stored = planStruct(layout, structOf(layout.fields), name, planning);
  const textOf = variantReader(layout.fields);
  return (open) => {
    const next = stored(open);
    return () => {
      const parts = next();
      return parts === null ? null : textOf(parts as Value[]);
    };
  };
}

function planList({ present, repetition }: ListLayout, item: ColumnPlan): ColumnPlan {
  return (open) => {
    const [next, leaves] = openWithLeaves(item, open);
    const [first] = leaves;
    return () => {
      const definition = first.definition();
      if (definition <= present) return skip(leaves, definition < present ? null : []);
      const items: Value[] = [];
      try {
        do items.push(next());
        while (first.repetition() >= repetition);
      } catch (error) {
        throw inside(`[${items.length}]`, error);
      }
      return items;
    };
  };
}

function planStruct(layout: StructLayout, type: DataType, name: string, planning: Planning): ColumnPlan {
  const fields = type.kind === "struct" ? type.fields : [];
  const places = placesOf(
    fields,
    layout.fields.map((field) => field.name),
  );
  const plans = fields.map((field, index): ColumnPlan => {
    const [place, another] = places[index];
    const inner = `${name}.${field.name}`;
    if (another !== undefined) return mismatch(planning, inner, "is there twice");
    if (place !== undefined) return planColumn(layout.children[place], field.type, inner, planning);
    return field.type.nullable ? () => () => null : mismatch(planning, inner, "is missing, and cannot be null");
  });
  // With none of its fields to read, another one has to tell whether the struct is null.
  if (places.every((found) => found.length === 0) && layout.children.length > 0) {
    plans.push(planColumn(layout.children[0], layout.children[0].type, name, planning));
  }
  const members: ColumnPlan = (open) => {
    const nexts = plans.map((plan) => plan(open));
    return () => {
      const row = new Array<Value>(nexts.length);
      let index = 0;
      try {
        for (; index < nexts.length; index++) row[index] = nexts[index]();
      } catch (error) {
        throw inside(`.${fields[index]?.name}`, error);
      }
      return nexts.length > fields.length ? row.slice(0, -1) : row;
    };
  };
  return (open) => {
    const [next, leaves] = openWithLeaves(members, open);
    if (!layout.type.nullable || leaves.length === 0) return next;
    return () => (leaves[0].definition() < layout.present ? skip(leaves, null) : next());
  };
}
