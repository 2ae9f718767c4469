// The part of the Spark Connect protocol that is used. Only the fields' numbers have to match the server's.
import protobuf from "protobufjs";

const request = (method: string, clientType: number, observed: number | undefined, fields = ""): string => `
  message ${method}Request {
    string session_id = 1; User user = 2; string client_type = ${clientType};
    ${observed ? `optional string server_session_id = ${observed};` : ""} ${fields}
  }`;

const DESCRIPTOR = `syntax = "proto3";
  message Empty {}
  message User { string id = 1; }
  message Text { string text = 1; }
  message Pair { string key = 1; optional string value = 2; }

  message Plan { Relation relation = 1; Command command = 2; }
  message Relation {
    Read read = 2; Project project = 3; Filter filter = 4; Limit limit = 8; Text sql = 10; Local local = 11;
    Text checkpoint = 37;
  }
  message Expression { Call call = 3; Text sql = 4; Alias alias = 6; }
  message Call { string name = 1; repeated Expression args = 2; bool internal = 5; }
  message Alias { Expression of = 1; string name = 2; }
  message Project { Relation input = 1; repeated Expression columns = 3; }
  message Filter { Relation input = 1; Expression condition = 2; }
  message Limit { Relation input = 1; int32 count = 2; }
  message Read { Files files = 2; }
  message Files { string format = 1; optional string schema = 2; map<string, string> options = 3; repeated string paths = 4; }
  message Local { optional bytes data = 1; optional string schema = 2; }
  message Command { Write write = 2; View view = 3; Checkpoint checkpoint = 14; Checkpointed forget = 15; }
  message View { Relation input = 1; string name = 2; bool replace = 4; }
  message Checkpoint { Relation input = 1; bool local = 2; bool eager = 3; }
  message Checkpointed { Text checkpoint = 1; }
  message Write {
    Relation input = 1; string format = 2; string path = 3; int32 mode = 5;
    repeated string partition_by = 7; map<string, string> options = 9;
  }

  message Type {
    oneof kind {
      Empty void = 1; Empty binary = 2; Empty boolean = 3; Empty byte = 4; Empty short = 5; Empty int = 6;
      Empty long = 7; Empty float = 8; Empty double = 9; Decimal decimal = 10; String string = 11;
      Length char = 12; Length varchar = 13; Empty date = 14; Empty timestamp = 15; Empty timestamp_ntz = 16;
      Empty calendar_interval = 17; Units year_month_interval = 18; Units day_time_interval = 19;
      Array array = 20; Struct struct = 21; Map map = 22; Udt udt = 23; Empty variant = 25;
      Empty geometry = 26; Empty geography = 27; Empty time = 28;
    }
    message Decimal { int32 scale = 1; int32 precision = 2; }
    message String { string collation = 2; }
    message Length { int32 length = 1; }
    message Units { int32 start = 1; int32 end = 2; }
    message Array { Type element = 1; bool nullable = 2; }
    message Map { Type key = 1; Type value = 2; bool nullable = 3; }
    message Struct { repeated Field fields = 1; }
    message Field { string name = 1; Type type = 2; bool nullable = 3; string metadata = 4; }
    message Udt { string jvm_class = 2; string python_class = 3; Type stored = 5; }
  }

  ${request("ExecutePlan", 4, 8, "Plan plan = 3; repeated Option options = 5; string operation_id = 6;")}
  message Option { Flag reattachable = 1; Flag chunked = 2; }
  message Flag { bool on = 1; }
  message ExecutePlanResponse {
    Batch batch = 2; Type schema = 7; string response_id = 13; Empty complete = 14;
    string server_session_id = 15; Checkpointed checkpointed = 19;
  }
  message Batch { int32 row_count = 1; bytes data = 2; int32 chunk_index = 4; int32 chunk_count = 5; }
  ${request("ReattachExecute", 4, 6, "string operation_id = 3; optional string last_response_id = 5;")}
  ${request("ReleaseExecute", 4, 7, "string operation_id = 3; Empty all = 5; Text until = 6;")}
  ${request("Interrupt", 3, 7, "int32 scope = 4; string operation_id = 6;")}
  ${request("ReleaseSession", 3, undefined)}

  ${request("AnalyzePlan", 3, 17, "Analysis schema = 4; Analysis explain = 5; Analysis input_files = 9; Empty version = 10;")}
  message Analysis { Plan plan = 1; int32 mode = 2; }
  message AnalyzePlanResponse {
    Schema schema = 2; Text explain = 3; Paths input_files = 7; Text version = 8; string server_session_id = 15;
  }
  message Schema { Type type = 1; }
  message Paths { repeated string paths = 1; }

  ${request("Config", 4, 8, "Operation operation = 3;")}
  message Operation { Pairs set = 1; }
  message Pairs { repeated Pair pairs = 1; }
  message ConfigResponse { string server_session_id = 4; }

  ${request("FetchErrorDetails", 4, 5, "string error_id = 3;")}
  message FetchErrorDetailsResponse { int32 root = 1; repeated Thrown errors = 2; }
  message Thrown { repeated string types = 1; string message = 2; optional int32 cause = 4; Text error_class = 5; }
  message Status { repeated Detail details = 3; }
  message Detail { string type = 1; bytes value = 2; }
  message ErrorInfo { map<string, string> metadata = 3; }`;

const { root } = protobuf.parse(DESCRIPTOR);

export function encode(name: string, message: object): Buffer {
  const bytes = root.lookupType(name).encode(message).finish();
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** A response that has no message here is one whose content is not needed. */
export function decode<Message>(name: string, bytes: Uint8Array): Message {
  return root.lookupType(root.get(name) ? name : "Empty").decode(bytes) as Message;
}

export interface Text {
  readonly text: string;
}

export interface FilesMessage {
  readonly format: string;
  readonly schema?: string | undefined;
  readonly options: Readonly<Record<string, string>>;
  readonly paths: readonly string[];
}

export type ExpressionMessage =
  | { readonly sql: Text }
  | {
      readonly call: { readonly name: string; readonly args: readonly ExpressionMessage[]; readonly internal: boolean };
    }
  | { readonly alias: { readonly of: ExpressionMessage; readonly name: string } };

export type RelationMessage =
  | { readonly sql: Text }
  | { readonly read: { readonly files: FilesMessage } }
  | { readonly project: { readonly input: RelationMessage; readonly columns: readonly ExpressionMessage[] } }
  | { readonly filter: { readonly input: RelationMessage; readonly condition: ExpressionMessage } }
  | { readonly limit: { readonly input: RelationMessage; readonly count: number } }
  | { readonly local: { readonly data: Uint8Array } | { readonly schema: string } }
  | { readonly checkpoint: Text };

export interface WriteMessage {
  readonly input: RelationMessage;
  readonly format: string;
  readonly path: string;
  readonly mode: number;
  readonly partitionBy: readonly string[];
  readonly options: Readonly<Record<string, string>>;
}

export type CommandMessage =
  | { readonly write: WriteMessage }
  | { readonly view: { readonly input: RelationMessage; readonly name: string; readonly replace: boolean } }
  | { readonly checkpoint: { readonly input: RelationMessage; readonly local: true; readonly eager: true } }
  | { readonly forget: { readonly checkpoint: Text } };

export type PlanMessage = { readonly relation: RelationMessage } | { readonly command: CommandMessage };

export interface FieldMessage {
  readonly name: string;
  readonly type: TypeMessage;
  readonly nullable: boolean;
  readonly metadata: string;
}

/** Only the member that `kind` names is set. */
export interface TypeMessage {
  readonly kind: string | undefined;
  readonly decimal: { readonly precision: number; readonly scale: number };
  readonly string: { readonly collation: string };
  readonly char: { readonly length: number };
  readonly varchar: { readonly length: number };
  readonly yearMonthInterval: { readonly start: number; readonly end: number };
  readonly dayTimeInterval: { readonly start: number; readonly end: number };
  readonly array: { readonly element: TypeMessage; readonly nullable: boolean };
  readonly map: { readonly key: TypeMessage; readonly value: TypeMessage; readonly nullable: boolean };
  readonly struct: { readonly fields: readonly FieldMessage[] };
  readonly udt: { readonly jvmClass: string; readonly pythonClass: string; stored: TypeMessage | null };
}

export interface BatchMessage {
  readonly rowCount: number;
  readonly data: Uint8Array;
  readonly chunkIndex: number;
  readonly chunkCount: number;
}

export interface ExecuteResponse {
  readonly batch: BatchMessage | null;
  readonly schema: TypeMessage | null;
  readonly responseId: string;
  readonly complete: object | null;
  readonly checkpointed: { readonly checkpoint: Text } | null;
}

/** Only the member that was asked for is set. */
export interface AnalyzeResponse {
  readonly schema: { readonly type: TypeMessage };
  readonly explain: Text;
  readonly inputFiles: { readonly paths: readonly string[] };
  readonly version: Text | null;
}

export interface ErrorDetails {
  readonly root: number;
  readonly errors: readonly {
    readonly message: string;
    readonly types: readonly string[];
    readonly cause?: number | null;
    readonly errorClass: Text | null;
  }[];
}
