// The objects behind the column types of kinds.ts.
import { DoricError } from "../errors/errors.js";
import { located } from "../errors/location.js";
import { invalid, type Expression } from "../ir/expression.js";
import type { Codec, DataType, Field } from "../types/data-type.js";
import { displayName } from "../types/print.js";
import type { Kind } from "../types/typing.js";
import type { ColumnKinds } from "./kinds.js";

// Symbols, because any string may be the name of a struct's field.
export const EXPRESSION = Symbol("expression");
export const NAME = Symbol("name");
/** Marks a column that `as` named. It is then a new column, even if it only refers to another. */
export const RENAMED = Symbol("renamed");

export interface ColumnObject {
  readonly [EXPRESSION]: Expression;
  readonly [NAME]: string | undefined;
  readonly [RENAMED]: boolean;
}

/** A function's declared type is what the compiler knows; the object is the same for all of them. */
export type AsDeclared = never;

const BASE = Object.assign(Object.create(null), {
  [Symbol.toPrimitive]() {
    throw new DoricError("A column is not a JavaScript value: use its methods, such as plus and eq, not operators.");
  },
  [Symbol.for("nodejs.util.inspect.custom")](this: ColumnObject) {
    return `[Column ${this[NAME] === undefined ? "" : `${this[NAME]}: `}${displayName(this[EXPRESSION].type)}]`;
  },
});

/** One prototype for each interface of kinds.ts, inheriting as they do. */
const PROTOTYPES = (() => {
  const any = Object.create(BASE);
  const [ordered, map] = [Object.create(any), Object.create(any)];
  const [boolean, number, binary, date, array, struct] = Array.from({ length: 6 }, () => Object.create(ordered));
  const [whole, string, dateTime] = [number, binary, date].map((parent) => Object.create(parent));
  return {
    any,
    ordered,
    map,
    boolean,
    number,
    binary,
    date,
    array,
    struct,
    whole,
    string,
    dateTime,
    timestamp: Object.create(dateTime),
  };
})();

type Family = keyof typeof PROTOTYPES;
type KindOfFamily<F> = F extends Kind
  ? F
  : F extends "any"
    ? "void"
    : F extends "ordered"
      ? "other"
      : F extends "whole"
        ? "int"
        : F extends "number"
          ? "double"
          : "timestampNtz";
type MethodName<F extends Family> = keyof ColumnKinds<never, never, never, never>[KindOfFamily<F>];

const FAMILIES: Readonly<Record<DataType["kind"], Family>> = {
  boolean: "boolean",
  byte: "whole",
  short: "whole",
  int: "whole",
  long: "whole",
  float: "number",
  double: "number",
  decimal: "number",
  string: "string",
  binary: "binary",
  date: "date",
  timestamp: "timestamp",
  timestampNtz: "dateTime",
  array: "array",
  map: "map",
  struct: "struct",
  void: "any",
  variant: "ordered",
  calendarInterval: "ordered",
  yearMonthInterval: "ordered",
  dayTimeInterval: "ordered",
};

/** A method's implementation, which gets the column first. */
export type Method = (self: ColumnObject, ...args: never[]) => unknown;

function install(
  prototype: object,
  methods: Readonly<Record<string, Method | undefined>>,
  wrap = <F extends Method>(f: F): F => f,
): object {
  for (const [name, method] of Object.entries(methods)) {
    const implementation = wrap(method!);
    Object.defineProperty(prototype, name, {
      value(this: ColumnObject, ...args: never[]) {
        return implementation(this, ...args);
      },
      writable: true,
    });
  }
  return prototype;
}

/** Implements methods that a function family has added to one of the interfaces of kinds.ts. */
export function defineMethods<F extends Family>(family: F, methods: { readonly [K in MethodName<F>]?: Method }): void {
  install(PROTOTYPES[family], methods);
}

const derivedPrototypes = new WeakMap<Codec | readonly Field[], object>();

function derived(key: Codec | readonly Field[], make: () => object): object {
  if (!derivedPrototypes.has(key)) derivedPrototypes.set(key, make());
  return derivedPrototypes.get(key)!;
}

function structPrototype(fields: readonly Field[]): object {
  const prototype = Object.create(PROTOTYPES.struct);
  for (const { name } of fields) {
    if (name in prototype) continue;
    Object.defineProperty(prototype, name, {
      get(this: { getChild(name: string): unknown }) {
        return this.getChild(name);
      },
    });
  }
  return prototype;
}

function prototypeOf(type: DataType): object {
  const { codec } = type;
  if (codec)
    return derived(codec, () =>
      install(Object.create(PROTOTYPES.ordered), codec.methods as Record<string, Method>, located),
    );
  return type.kind === "struct"
    ? derived(type.fields, () => structPrototype(type.fields))
    : PROTOTYPES[FAMILIES[type.kind]];
}

/** A column with a mistake in it. Its type is unknown, so it takes any method or field and stays a mistake. */
function mistaken(expression: Expression): ColumnObject {
  const self: ColumnObject = new Proxy(
    Object.assign(() => {}, { [EXPRESSION]: expression, [NAME]: undefined, [RENAMED]: false }),
    {
      get: (target, key) => (typeof key === "symbol" || key === "then" ? Reflect.get(target, key) : self),
      apply(_target, _this, args: unknown[]) {
        const others = args.filter(isColumn).map((arg) => arg[EXPRESSION]);
        return others.length === 0 ? self : mistaken(invalid([], [expression, ...others]));
      },
    },
  );
  return self;
}

export function columnObject(expression: Expression, name?: string, renamed = false): ColumnObject {
  if (expression.kind === "invalid") return mistaken(expression);
  const object = Object.create(prototypeOf(expression.type));
  object[EXPRESSION] = expression;
  object[NAME] = name;
  object[RENAMED] = renamed;
  return object;
}

/** The column that a public function returns. */
export function column(expression: Expression, name?: string): AsDeclared {
  return columnObject(expression, name) as AsDeclared;
}

export function isColumn(value: unknown): value is ColumnObject {
  return (typeof value === "object" || typeof value === "function") && value !== null && EXPRESSION in value;
}

/** A function that the user wrote. A mistaken column is callable too, and is not one. */
export function isCallback(value: unknown): value is (...args: unknown[]) => unknown {
  return typeof value === "function" && !(EXPRESSION in value);
}

/** What `struct` and `select` would call an operand. */
export function givenName(operand: unknown): string | undefined {
  return isColumn(operand) ? operand[NAME] : undefined;
}
