// Builders for the few relations that SQL cannot express, and for steps over them.
import { backticked } from "../../../types/print.js";
import type { ExpressionMessage, RelationMessage } from "./messages.js";

export function sqlRelation(text: string): RelationMessage {
  return { sql: { text } };
}

export function projected(input: RelationMessage, columns: readonly (string | ExpressionMessage)[]): RelationMessage {
  return { project: { input, columns: columns.map((text) => (typeof text === "string" ? { sql: { text } } : text)) } };
}

export function filtered(input: RelationMessage, condition: string): RelationMessage {
  return { filter: { input, condition: { sql: { text: condition } } } };
}

export function limited(input: RelationMessage, count: number): RelationMessage {
  return { limit: { input, count } };
}

/** A column of a user-defined type, as the struct that stores it. */
export function unwrapped(name: string): ExpressionMessage {
  const call = { name: "unwrap_udt", args: [{ sql: { text: backticked(name) } }], internal: true };
  return { alias: { of: { call }, name } };
}
