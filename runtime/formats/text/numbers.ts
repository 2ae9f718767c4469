// Numbers as people write them, turned into plain digits with a point.
import { preview } from "../../errors/errors.js";
import { Misfit } from "../../values/misfit.js";
import { Habit, likelierConvention, type Convention, type Readings } from "./habit.js";

export const PLAIN_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const GROUPED = /^[+-]?[1-9]\d{0,2}([,'’ \u00a0\u202f\u2009])\d{3}(?:\1\d{3})*(?:\.\d+)?$/;
const POINT: Convention = 0;
const MARKS = [".", ","] as const;

function withPoint(text: string): string | undefined {
  if (PLAIN_NUMBER.test(text)) return text;
  const separator = GROUPED.exec(text)?.[1];
  return separator && text.replaceAll(separator, "");
}

/** With a decimal point, and with a decimal comma. */
export function numberReadings(written: string): Readings<string> {
  const text = written.replace("−", "-");
  return [withPoint(text), withPoint(text.replace(/[.,]/g, (mark) => (mark === "." ? "," : ".")))];
}

/** The decimal mark that these texts show. */
export function decimalMarkOf(samples: readonly string[]): "." | "," | undefined {
  const convention = likelierConvention(samples.map(numberReadings));
  return convention === undefined ? undefined : MARKS[convention];
}

export interface NumberStyle {
  readonly mark: "." | "," | undefined;
  /** Whether `1.234` has a decimal point when nothing else tells, as it does unless cells are parted by semicolons. */
  readonly pointIsUsual: boolean;
}

/** Gives the plain form of each number of one column, or undefined for what is no number. */
export function numberSpelling({ mark, pointIsUsual }: NumberStyle): (text: string) => string | undefined {
  const option = 'Set `decimalSeparator` to "." or ","';
  const habit = new Habit<string>(mark && (MARKS.indexOf(mark) as Convention), {
    ambiguous: (text) =>
      new Misfit(`${preview(text)} is ambiguous: the mark may start a fraction or group thousands. ${option}`),
    against: (text, convention) =>
      new Misfit(`${preview(text)} is not a number in a file whose \`decimalSeparator\` is "${MARKS[convention]}"`),
  });
  return (text) => {
    if (PLAIN_NUMBER.test(text)) {
      if (habit.convention === POINT || !text.includes(".")) return text;
      if (pointIsUsual) habit.convention ??= POINT;
    }
    return habit.choose(text, numberReadings(text));
  };
}
