// Turns gRPC's failures into errors that carry Spark's class.
import { status, type ServiceError } from "@grpc/grpc-js";
import { DoricError } from "../../../errors/errors.js";
import type { Address } from "./address.js";
import { decode, type ErrorDetails } from "./messages.js";

/** One exception on the server. */
interface Thrown {
  readonly message: string;
  readonly errorClass: string | undefined;
  /** Its Java class, and those above that. */
  readonly types?: readonly string[];
}

/** Classes that say only where something went wrong; their cause says what. */
const WRAPPER = /^(?:TASK_WRITE_FAILED|FAILED_READ_FILE\.NO_HINT)$/;
/** A stand-in for errors that Spark has not named yet. Its number changes between versions. */
const UNNAMED = /^_LEGACY_ERROR/;
/** Java's own errors, which Spark names in some places and lets through in others. */
const JAVA_ERRORS = [
  [/^java\.util\.regex\.PatternSyntaxException/, "INVALID_PARAMETER_VALUE.PATTERN"],
  [/^java\.lang\.ArithmeticException: .*overflow/i, "ARITHMETIC_OVERFLOW"],
] as const;
/** The checks that we write into SQL can only use `raise_error`, so they put their class in its text. */
const OWN_CHECK = /^\[USER_RAISED_EXCEPTION\] (\[([A-Z_.]+)\] A value does not fit [^]*)$/;
/** Shorter values of headers, such as "1", are no secrets, and would be found all over a message. */
const SHORTEST_SECRET = 4;

export function isServiceError(error: unknown): error is ServiceError {
  return error instanceof Error && "code" in error && "metadata" in error && "details" in error;
}

/** What Spark put in the trailer: `errorClass` and `errorId`, if it has them. */
export function errorInfo({ metadata }: ServiceError): Partial<Record<string, string>> {
  const [trailer] = metadata.get("grpc-status-details-bin");
  if (!(trailer instanceof Uint8Array)) return {};
  try {
    const { details } = decode<{ details: { type: string; value: Uint8Array }[] }>("Status", trailer);
    const info = details.find(({ type }) => type.endsWith("ErrorInfo"));
    return info ? decode<{ metadata: Record<string, string> }>("ErrorInfo", info.value).metadata : {};
  } catch {
    return {};
  }
}

export function classOf(error: ServiceError): string | undefined {
  return errorInfo(error).errorClass ?? /^\[([A-Z][\w.]+)\]/.exec(error.details)?.[1];
}

/** Whether the connection failed, and not the work. */
export function isTransient(error: ServiceError): boolean {
  if (error.code === status.UNAVAILABLE || classOf(error) === "INVALID_CURSOR.DISCONNECTED") return true;
  return /^(?:Received RST_STREAM|Call cancelled)/.test(error.details);
}

function named(errorClass: string | undefined): string | undefined {
  return errorClass && !UNNAMED.test(errorClass) ? errorClass : undefined;
}

function chainOf(error: ServiceError, details: ErrorDetails | undefined): Thrown[] {
  const chain: Thrown[] = [];
  let index = details?.root;
  while (index !== undefined && details?.errors[index] && chain.length < details.errors.length) {
    const { message, errorClass, cause, types } = details.errors[index];
    const java = JAVA_ERRORS.find(([pattern]) => pattern.test(`${types[0]}: ${message}`))?.[1];
    chain.push({
      message: java ? `[${java}] ${message}` : message,
      types,
      errorClass: named(errorClass?.text) ?? java,
    });
    index = cause ?? undefined;
  }
  return chain.length > 0 ? chain : [{ message: error.details, errorClass: named(classOf(error)) }];
}

/** Spark adds the place in our SQL, its plan and the JVM's stack, none of which the user wrote. */
function withoutContext(message: string): string {
  return message.split(/ SQLSTATE: \w{5}\b|\n== SQL|\n\tat |\n\nJVM stacktrace/, 1)[0].trim();
}

function fromServer(chain: readonly Thrown[]): Thrown {
  const cause = chain.find(({ errorClass }) => errorClass && !WRAPPER.test(errorClass)) ?? chain[chain.length - 1];
  const ownCheck = OWN_CHECK.exec(withoutContext(cause.message));
  if (ownCheck) return { message: ownCheck[1], errorClass: ownCheck[2] };
  const lines = new Set([cause, ...chain].map(({ message }) => withoutContext(message)));
  if (chain.some(({ types }) => types?.includes("java.lang.StackOverflowError")))
    lines.add("Spark ran out of stack. Name parts of a deep expression with withColumn.");
  return { message: [...lines].join("\n  "), errorClass: cause.errorClass };
}

function fromTransport(error: ServiceError, { target, secure }: Address): Thrown | undefined {
  const server = `The Spark server at ${target}`;
  const failed = (message: string): Thrown => ({
    message: `[FAILED_CONNECTION] ${message}`,
    errorClass: "FAILED_CONNECTION",
  });
  if (error.code === status.UNAUTHENTICATED || error.code === status.PERMISSION_DENIED)
    return {
      message: `[UNAUTHENTICATED] ${server} refused the token: ${error.details}`,
      errorClass: "UNAUTHENTICATED",
    };
  if (error.code === status.DEADLINE_EXCEEDED) return failed(`${server} did not answer in time.`);
  if (error.code === status.UNIMPLEMENTED) return failed(`What answers at ${target} is not Spark Connect.`);
  if (isTransient(error)) return failed(`${server} cannot be reached${secure ? " over TLS" : ""}: ${error.details}`);
  if (!/^INVALID_HANDLE\.SESSION_(?:CHANGED|NOT_FOUND)/.test(classOf(error) ?? "")) return undefined;
  return {
    message: `[INVALID_HANDLE.SESSION_CHANGED] ${server} has lost this session: it restarted, or the session was idle for too long. Open a new one.`,
    errorClass: "INVALID_HANDLE.SESSION_CHANGED",
  };
}

/** gRPC's own error is not kept as the cause, since a proxy may have echoed the token into it. */
export function explainFailure(error: ServiceError, details: ErrorDetails | undefined, address: Address): DoricError {
  const { message, errorClass } = fromTransport(error, address) ?? fromServer(chainOf(error, details));
  const secrets = address.secrets.filter((secret) => secret.length >= SHORTEST_SECRET);
  return new DoricError(
    secrets.reduce((text, secret) => text.replaceAll(secret, "***"), message),
    { errorClass },
  );
}
