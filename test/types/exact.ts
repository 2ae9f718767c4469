// Assertions about types. The files of this folder are checked, never run.
import type { Session, SparkType } from "doric-gen";

export type Equal<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** Compiles only when the value's type is exactly this. */
export declare function is<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: Equal<Actual, Expected> extends true ? [] : [never]
) => void;

/** Compiles only when the column is collected as exactly this. */
export declare function holds<V>(): <C extends { "~type": SparkType; "~null": unknown }>(
  column: C,
  ...mismatch: Equal<C["~type"]["~value"] | (C["~null"] & null), V> extends true ? [] : [never]
) => void;

export declare const session: Session;
