// What the JSON and CSV functions share: options that are checked at once, and that each engine gets whole.
import { preview, sparkError } from "../../../errors/errors.js";
import { defineFunction, type Parameter, type ScalarFunction } from "../../../ir/definitions.js";
import { constantOf } from "../../../ir/expression.js";
import { deeplyNullable, STRING, type DataType } from "../../../types/data-type.js";
import { ddlOf } from "../../../types/print.js";
import { dataTypeOf } from "../../../types/type-object.js";
import { OptionReader, type OptionValues } from "../../../values/records/options.js";
import { sparkString } from "../../../values/spark-literal.js";
import type { ValueFunction } from "../../../values/value.js";
import { apply, build, operandOf, typeMismatch } from "../../call.js";
import { column, type ColumnObject, type Method } from "../../column.js";
import { reportMistake } from "./arguments.js";

export interface RecordCall {
  readonly given: OptionValues;
  /** The type to read. */
  readonly target?: DataType;
}

interface RecordFunction {
  readonly name: string;
  readonly spark: string;
  readonly subject: Parameter;
  readonly examples: readonly RecordCall[];
  /** The result's type, if it is neither the target nor a string that is never null. */
  returns?(subject: DataType): DataType;
  /** `type` is the target if there is one, and otherwise the subject's. */
  compile(type: DataType, options: OptionReader): ValueFunction;
}

export function defineRecordFunction(definition: RecordFunction): ScalarFunction<RecordCall> {
  const { name, subject } = definition;
  function compile(type: DataType, { given, target }: RecordCall): ValueFunction {
    const options = new OptionReader(name, given);
    const evaluate = definition.compile(target ?? type, options);
    options.refuseUnused();
    return evaluate;
  }
  return defineFunction<RecordCall>({
    name,
    takes: [subject],
    prepare({ args, options }) {
      if (subject.constant && constantOf(args[0]) === null)
        throw sparkError("DATATYPE_MISMATCH.UNEXPECTED_NULL", `The subject of ${name} must not be null.`);
      if (args[0].type.kind === "void") throw typeMismatch(`The subject of ${name} must be ${subject.description}.`);
      reportMistake(() => compile(args[0].type, options));
      return args;
    },
    returns: ({ args, options }) => options.target ?? definition.returns?.(args[0].type) ?? STRING,
    spark([value], { options: { given, target } }) {
      const pairs = Object.entries(given).flat().map(sparkString);
      const rest = [
        ...(target ? [sparkString(ddlOf(target))] : []),
        ...(pairs.length > 0 ? [`map(${pairs.join(", ")})`] : []),
      ];
      return `${definition.spark}(${[value, ...rest].join(", ")})`;
    },
    compile: ({ args, options }) => compile(args[0].type, options),
    exampleOptions: definition.examples,
  });
}

function optionValues(name: string, given: unknown = {}): OptionValues {
  const isPlain =
    typeof given === "object" && given !== null && [Object.prototype, null].includes(Object.getPrototypeOf(given));
  const entries = isPlain ? Object.entries(given).filter(([, value]) => value !== undefined) : undefined;
  if (entries?.every(([, value]) => typeof value === "string")) return Object.fromEntries(entries);
  throw sparkError(
    "INVALID_OPTIONS.NON_STRING_TYPE",
    `The options of ${name} must be an object of strings, not ${preview(given)}.`,
  );
}

function recordCall(fn: ScalarFunction<RecordCall>, self: ColumnObject, options: () => RecordCall): ColumnObject {
  return column(build([self], () => apply(fn, [operandOf(self)], options())));
}

/** A method that takes options. */
export function withOptions(fn: ScalarFunction<RecordCall>): Method {
  return (self, given: unknown) => recordCall(fn, self, () => ({ given: optionValues(fn.name, given) }));
}

/** A method that takes a type to read, and options. */
export function withTarget(fn: ScalarFunction<RecordCall>): Method {
  return (self, type: unknown, given: unknown) =>
    recordCall(fn, self, () => ({ target: deeplyNullable(dataTypeOf(type)), given: optionValues(fn.name, given) }));
}
