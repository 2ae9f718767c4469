// What the engine asks of the server, above the protocol.
import { DoricError, preview, sparkError, unsupported } from "../../errors/errors.js";
import type { SessionOptions } from "../../frame/options.js";
import { sameStorage, type DataType, type Field } from "../../types/data-type.js";
import { simpleString } from "../../types/print.js";
import type { Row } from "../../values/value.js";
import { readRows } from "./arrow/read.js";
import { parseAddress } from "./connect/address.js";
import { Channel } from "./connect/channel.js";
import { execute } from "./connect/execution.js";
import type { AnalyzeResponse, CommandMessage, RelationMessage, Text, TypeMessage } from "./connect/messages.js";
import { projected, sqlRelation, unwrapped } from "./connect/relations.js";
import { fieldsOf } from "./connect/schema.js";
import { settingsFor } from "./connect/settings.js";

const CONNECT_TIMEOUT = 10_000;
const SIMPLE_EXPLAIN = 1;
const OLDEST_SPARK = 4;

type Query = string | RelationMessage;
const relationOf = (query: Query): RelationMessage => (typeof query === "string" ? sqlRelation(query) : query);

/** Bytes are only ever read as the type that the server says they have. */
function checkedTypes(schema: TypeMessage, expected: readonly Field[] | undefined): DataType[] {
  const actual = fieldsOf(schema).map((field) => field.type);
  for (const [index, { name, type }] of (expected ?? []).entries()) {
    if (actual[index] && sameStorage(actual[index], type)) continue;
    const given = actual[index] ? simpleString(actual[index]) : "nothing";
    throw sparkError("DATATYPE_MISMATCH", `The column \`${name}\` is ${simpleString(type)}, but Spark gave ${given}.`);
  }
  return expected ? actual.slice(0, expected.length) : actual;
}

export class Cluster {
  private constructor(private readonly channel: Channel) {}

  static async connect(url: string, { spark, connectTimeout = CONNECT_TIMEOUT }: SessionOptions): Promise<Cluster> {
    if (typeof connectTimeout !== "number" || !(connectTimeout > 0))
      throw new DoricError(`connectTimeout must be a number of milliseconds, but got ${preview(connectTimeout)}.`);
    const pairs = settingsFor(spark);
    const channel = new Channel(parseAddress(url));
    const timeout = connectTimeout < 2 ** 31 ? connectTimeout : undefined;
    let version: string | undefined;
    try {
      version = (await channel.once<AnalyzeResponse>("AnalyzePlan", { version: {} }, { timeout })).version?.text;
      if (!(parseInt(version ?? "") >= OLDEST_SPARK))
        throw unsupported(`Spark ${version}`, `the server must be Spark ${OLDEST_SPARK} or later.`);
      await channel.ask("Config", { operation: { set: { pairs } } }, { timeout });
      return new Cluster(channel);
    } catch (error) {
      const explained = await channel.explain(error);
      if (version !== undefined) await channel.courtesy("ReleaseSession", {});
      channel.close();
      throw explained;
    }
  }

  /** Whether an error is about the connection or the session, and says nothing about what was asked. */
  isFault({ errorClass }: DoricError): boolean {
    return /^(?:FAILED_CONNECTION|UNAUTHENTICATED|INVALID_HANDLE)/.test(errorClass ?? "");
  }

  /** The columns of a query, which is not run. */
  async schema(query: Query, signal?: AbortSignal): Promise<TypeMessage> {
    const { type } = (await this.analyze("schema", query, signal)).schema;
    // Of a type that is defined in the JVM, the server sends only the class.
    const opaque = type.struct.fields.filter((field) => field.type.kind === "udt" && !field.type.udt.stored);
    if (opaque.length === 0) return type;
    const structs = opaque.map(({ name }) => unwrapped(name));
    const { fields } = (await this.schema(projected(relationOf(query), structs), signal)).struct;
    opaque.forEach((field, index) => (field.type.udt.stored = fields[index].type));
    return type;
  }

  async inputFiles(query: Query, signal?: AbortSignal): Promise<readonly string[]> {
    return (await this.analyze("inputFiles", query, signal)).inputFiles.paths;
  }

  async explain(query: Query): Promise<string> {
    return (await this.analyze("explain", query, undefined)).explain.text;
  }

  /** Batches of a query's rows. With `expected`, they have just those columns. */
  async *rows(query: Query, signal?: AbortSignal, expected?: readonly Field[]): AsyncGenerator<Row[]> {
    let types: DataType[] | undefined;
    let pieces: Uint8Array[] = [];
    const damaged = (): DoricError => new DoricError("The Spark server sent a damaged result.");
    for await (const { schema, batch } of execute(this.channel, { relation: relationOf(query) }, signal)) {
      if (schema) types = checkedTypes(schema, expected);
      if (!batch?.rowCount) continue;
      if (!types || batch.chunkIndex !== pieces.length) throw damaged();
      if (pieces.push(batch.data) < batch.chunkCount) continue;
      const rows = readRows(pieces, types);
      if (rows.length !== batch.rowCount) throw damaged();
      pieces = [];
      yield rows;
    }
    if (pieces.length > 0) throw damaged();
  }

  /** Runs a statement, or a query with few rows. */
  async run(query: Query, signal?: AbortSignal): Promise<Row[]> {
    const batches: Row[][] = [];
    for await (const batch of this.rows(query, signal)) batches.push(batch);
    return batches.flat();
  }

  /** Gives the checkpoint, if the command made one. */
  async command(command: CommandMessage, signal?: AbortSignal): Promise<Text | undefined> {
    let checkpoint: Text | undefined;
    for await (const { checkpointed } of execute(this.channel, { command }, signal))
      checkpoint ??= checkpointed?.checkpoint;
    return checkpoint;
  }

  async createView(name: string, input: RelationMessage, signal?: AbortSignal): Promise<void> {
    await this.command({ view: { input, name, replace: true } }, signal);
  }

  /** Computes a query's rows and keeps them on the executors, cut off from what they were read from. */
  async checkpoint(query: Query, signal?: AbortSignal): Promise<{ checkpoint: Text }> {
    const input = relationOf(query);
    return { checkpoint: (await this.command({ checkpoint: { input, local: true, eager: true } }, signal))! };
  }

  async close(): Promise<void> {
    await this.channel.courtesy("ReleaseSession", {});
    this.channel.close();
  }

  private analyze(what: keyof AnalyzeResponse, query: Query, signal?: AbortSignal): Promise<AnalyzeResponse> {
    const analysis = { plan: { relation: relationOf(query) }, ...(what === "explain" && { mode: SIMPLE_EXPLAIN }) };
    return this.channel.ask("AnalyzePlan", { [what]: analysis }, { signal });
  }
}
