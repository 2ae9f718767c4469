// The options of Spark's JSON and CSV functions.
import { DoricError, preview, sparkError, unsupported } from "../../errors/errors.js";

export type OptionValues = Readonly<Record<string, string>>;

/** Notes which options are read, so that one that nothing reads is refused instead of ignored. */
export class OptionReader {
  private readonly byName: ReadonlyMap<string, string>;
  private readonly used = new Set<string>();

  constructor(
    /** The function that was given them. */
    readonly owner: string,
    private readonly given: OptionValues,
  ) {
    this.byName = new Map(Object.entries(given).map(([name, value]) => [name.toLowerCase(), value]));
  }

  text(name: string): string | undefined {
    this.used.add(name.toLowerCase());
    return this.byName.get(name.toLowerCase());
  }

  flag(name: string, byDefault = false): boolean {
    const value = this.text(name) ?? String(byDefault);
    if (/^(true|false)$/i.test(value)) return value.toLowerCase() === "true";
    throw new DoricError(`The option ${name} of ${this.owner} must be "true" or "false", not ${preview(value)}.`);
  }

  /** Whether a malformed record is an error. Spark takes an unknown mode as PERMISSIVE. */
  failsFast(): boolean {
    const mode = this.text("mode")?.toUpperCase();
    if (mode === "DROPMALFORMED")
      throw sparkError("PARSE_MODE_UNSUPPORTED", `${this.owner} takes the modes PERMISSIVE and FAILFAST only.`);
    return mode === "FAILFAST";
  }

  refusal(feature: string): DoricError {
    return unsupported(`${feature} in ${this.owner}`, "only Spark has it.");
  }

  refuseUnused(): void {
    const unused = Object.keys(this.given).find((name) => !this.used.has(name.toLowerCase()));
    if (unused !== undefined) throw this.refusal(`The option ${preview(unused)}`);
  }
}
