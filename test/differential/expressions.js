// Random well-typed expressions, drawn from the catalogue of function definitions.
import { customAgg, DoricError, lit } from "doric-gen";
import * as ir from "./internals.js";
import { cannotPlaceNaN, isApproximate } from "./tolerances.js";
import { FEW, TEXTS, typeOf, valueOf } from "./values.js";

const column = (name, ddl, among) => ({ name, type: typeOf(ddl), among });

/** What expressions read. The first two, which number the rows and group them, are filled in by the caller. */
export const COLUMNS = [
  { name: "row", type: ir.INT },
  column("group", "int", { int: [0, 1, 2] }),
  column("few", "int", FEW),
  ...["boolean", "tinyint", "smallint", "int", "bigint", "float", "double", "string", "binary", "date"]
    .concat("timestamp", "timestamp_ntz")
    .flatMap((ddl) => [column(`${ddl}1`, ddl), column(`${ddl}2`, ddl)]),
  ...["5,2", "10,0", "18,4", "25,5", "38,0", "38,18"].map((size) =>
    column(`decimal${size.replace(",", "_")}`, `decimal(${size})`),
  ),
  ...Object.entries(TEXTS).map(([name, string]) => column(name, "string", { string })),
  column("ints1", "array<int>", FEW),
  column("ints2", "array<int>"),
  column("longs", "array<bigint>", FEW),
  column("doubles", "array<double>", { double: [0, -0, 1.5, NaN, -Infinity] }),
  column("decimals", "array<decimal(5,2)>"),
  column("strings1", "array<string>", FEW),
  column("strings2", "array<string>"),
  column("binaries", "array<binary>"),
  column("matrix", "array<array<int>>", FEW),
  column("pairs", "array<struct<a:int,b:string>>", FEW),
  column("byText1", "map<string,int>", FEW),
  column("byText2", "map<string,int>", FEW),
  column("byInt", "map<int,array<string>>", FEW),
  column("pair", "struct<a:int,b:string>", FEW),
  column("nest", "struct<d:double,s:struct<t:date,l:array<bigint>>>"),
  { name: "present", type: ir.LONG },
  { name: "name", type: ir.STRING },
];

export const referenceTo = ({ name, type }) => ir.reference(name, type, {});
const [ROW, GROUP, FEW_INTS] = COLUMNS.map(referenceTo);

/** Their result grows with a number, so an edge value would ask for gigabytes. */
const GROWING = /repeat|pad$|sequence|space|insert|formatNumber/i;

/** Options that depend on the arguments, so that no definition can list them. */
const OPTIONS = {
  struct: (_, args) => args.map((_, index) => "abcdefgh"[index]),
  getChild: (random, [{ type }]) => random.below(type.fields.length),
};

const ANY = () => true;
const isLambda = (arg) => typeof arg === "function";

export class Expressions {
  /** `functions` limits the scalar functions that are used inside others. */
  constructor(random, columns, functions = ir.catalogue.scalars) {
    this.random = random;
    this.columns = columns.map(referenceTo);
    this.inner = functions.filter((fn) => !fn.volatile && !isApproximate(fn) && fn.returns !== ir.VOID);
    this.variables = [];
  }

  literal(accepts) {
    const { random } = this;
    const type = random.pick(COLUMNS.filter((each) => accepts(each.type)))?.type;
    return type && ir.literal(valueOf(random, type, random.chance(0.3) ? FEW : {}), ir.withNullable(type, false));
  }

  /** Any expression whose type passes; undefined if none was found. */
  any(accepts, depth) {
    const { random } = this;
    for (let tries = depth > 0 ? 12 : 0; tries > 0; tries--) {
      const made = this.call(random.pick(this.inner), depth);
      if (made && accepts(made.type) && !this.usesApproximate(made)) return made;
    }
    const fitting = (leaves) => random.pick(leaves.filter(({ type }) => accepts(type)));
    const leaf = (random.chance(0.8) && fitting(this.variables)) || (random.chance(0.8) && fitting(this.columns));
    return leaf || this.literal(accepts);
  }

  usesApproximate(expression) {
    return (expression.fn && isApproximate(expression.fn)) || expression.args.some((arg) => this.usesApproximate(arg));
  }

  /** Operands often have to agree, so a later one leans to the type of an earlier one, or of its parts. */
  argument(parameter, earlier, depth) {
    const { random } = this;
    const accepts = (type) => type.kind !== "void" && parameter.accepts(type);
    const related = earlier.flatMap((arg) => (arg?.type ? [arg.type, ...ir.childTypes(arg.type)] : []));
    const wanted = random.chance(0.6) && random.pick(related.filter(accepts));
    const find = (test) => (parameter.constant ? this.literal(test) : this.any(test, depth));
    return (wanted && find((type) => ir.sameStorage(type, wanted))) || find(accepts);
  }

  lambda(parameter, earlier, depth) {
    return (...given) => {
      const outer = this.variables;
      const own = given.map((each) => each[ir.EXPRESSION]);
      this.variables = [...outer, ...own];
      try {
        const body = this.argument(parameter, [...own, ...earlier], Math.max(1, depth));
        return body ? ir.columnObject(body) : null;
      } finally {
        this.variables = outer;
      }
    };
  }

  /** Expressions, callbacks and plain values. */
  operands(fn, depth) {
    const { random } = this;
    const least = fn.takes.length - (fn.optional ?? 0);
    const count = least + random.below((fn.optional ?? 0) + (fn.rest ? 4 : 1));
    const operands = [];
    for (let index = 0; index < count; index++) {
      const parameter = fn.takes[index] ?? fn.rest;
      const inside = random.chance(0.5) ? depth - 1 : 0;
      if (parameter.variables) operands.push(this.lambda(parameter, operands, depth - 1));
      else if (parameter.examples && (parameter.constant || random.chance(0.8)))
        operands.push(random.pick(parameter.examples));
      else if (GROWING.test(fn.name) && parameter.accepts(ir.INT) && (index > 0 || !parameter.accepts(ir.DOUBLE)))
        operands.push(random.chance(0.5) && !parameter.constant ? FEW_INTS : ir.literal(random.below(9) - 3, ir.INT));
      else operands.push(this.argument(parameter, operands, inside));
    }
    return operands;
  }

  /** Undefined if the function refuses the arguments that it drew. */
  call(fn, depth) {
    const { random } = this;
    const drawn = this.operands(fn, depth);
    if (drawn.includes(undefined) || (fn.name === "getChild" && drawn[0].type.fields.length === 0)) return undefined;
    const operands = drawn.map(asOperand);
    if (fn.name === "cast") {
      const target = ir.sparkTypeOf(random.pick(COLUMNS).type);
      return sound(operands[0][random.pick(["cast", "strictCast", "strictCast", "unsafeCast"])](target));
    }
    const options = OPTIONS[fn.name]?.(random, drawn) ?? random.pick(fn.exampleOptions ?? []);
    try {
      return ir.callOf(fn, ir.argumentsOf(fn, operands, options), options);
    } catch (error) {
      if (error instanceof DoricError) return undefined;
      throw error;
    }
  }

  /** A column, which still has `over`. */
  aggregate(fn, depth) {
    const { random } = this;
    if (fn.name === "customAgg") {
      // Random steps would not agree with each other, and the answer would depend on the partitions.
      const add = (total, value) => total.plus(value.isNull().cast(ir.sparkTypeOf(ir.INT)).plus(2));
      const steps = { zero: lit(0), update: add, merge: (a, b) => a.plus(b), evaluate: (total) => total.negate() };
      return customAgg(ir.columnObject(this.any(ANY, 0)), steps);
    }
    const drawn = this.operands(fn, depth);
    // Spark may or may not evaluate an argument for a row that the aggregate then passes over.
    if (drawn.some((arg) => arg === undefined || (arg?.args && ir.has(arg, ir.Trait.fallible)))) return undefined;
    const operands = drawn.map(asOperand);
    if (cannotPlaceNaN(fn) && ir.isFloating(drawn[0].type)) operands[0] = operands[0].naNvl(0);
    const made = ir.aggregate(fn, operands, random.pick(fn.exampleOptions ?? []));
    return sound(made) && made;
  }

  /** `unique` tells the rows apart, for a function or a frame that would otherwise depend on how ties fall. */
  window(fn, depth, unique = [ROW], partitions = [GROUP]) {
    const { random } = this;
    const call = this.aggregate(fn, depth);
    if (!call) return undefined;
    const key = () => ir.columnObject(random.pick(this.columns.filter(({ type }) => ir.isOrdered(type))));
    const sortKey = () => key()[random.pick(["asc", "desc", "ascNullsLast", "descNullsFirst"])]();
    const bounds = [random.pick([-Infinity, -2, -1, 0, 1]), random.pick([-1, 0, 1, 2, Infinity])];
    const unit = fn.ranking ? undefined : random.pick([undefined, "rows", "range"]);
    const total = fn.orderSensitive || fn.name === "rowNumber" || unit === "rows";
    const made = call.over({
      partitionBy: random.pick([[], [], partitions.map(asOperand), [key()]]),
      orderBy: [...random.list(unit === "range" ? 1 : 2, sortKey), ...(total ? unique.map(asOperand) : [])],
      ...(unit && { [unit]: bounds }),
    });
    return sound(made);
  }
}

function asOperand(drawn) {
  return !isLambda(drawn) && drawn?.args ? ir.columnObject(drawn) : drawn;
}

export function sound(column) {
  const expression = column?.[ir.EXPRESSION];
  return expression?.kind === "invalid" ? undefined : expression;
}
