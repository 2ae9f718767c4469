// Spark Connect's connection string. It may hold a token, so no message repeats any of its values.
import { randomUUID } from "node:crypto";
import { isIPv6 } from "node:net";
import { DoricError, sparkError } from "../../../errors/errors.js";

export interface Address {
  /** `host:port`, which is safe to print. */
  readonly target: string;
  readonly secure: boolean;
  readonly userId: string;
  readonly userAgent: string;
  readonly sessionId: string;
  /** Sent with each call. The token is among them. */
  readonly headers: ReadonlyMap<string, string>;
  /** What must be kept out of messages. */
  readonly secrets: readonly string[];
  readonly maxMessageSize: number;
  readonly keepAlive: { readonly time: number; readonly timeout: number; readonly withoutCalls: boolean } | undefined;
}

const DEFAULT_PORT = 15002;
const LONGEST_USER_AGENT = 2048;
const INT_MAX = 2 ** 31 - 1;
const AUTHORITY = /^(?:\[([\da-f:.]+)\]|([\w.-]{1,253}))(?::(\d{1,5}))?$/i;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const RESERVED_HEADER = /^(?:grpc-.*|.*-bin|te|host|connection|upgrade|keep-alive|content-.*|.*-encoding|user-agent)$/;

function mistake(reason: string): DoricError {
  return sparkError("INVALID_CONNECT_URL", `${reason} The form is sc://host:port/;name=value;name=value.`);
}

function parametersOf(text: string): Map<string, string> {
  const parameters = new Map<string, string>();
  for (const [index, part] of text.split(";").entries()) {
    if (part === "") continue;
    const [name, value, ...more] = part.split("=");
    // A token that was pasted without its name would be taken for one, so parameters go by position.
    const which = `Parameter ${index} of the URL`;
    if (value === undefined || !/^[\w.-]+$/.test(name)) throw mistake(`${which} is not name=value.`);
    if (more.length > 0) throw mistake(`${which} has a second "=": write it as %3D.`);
    if (value === "") throw mistake(`${which} has no value.`);
    if (parameters.has(name)) throw mistake(`${which} repeats an earlier name.`);
    try {
      parameters.set(name, decodeURIComponent(value));
    } catch {
      throw mistake(`${which} has a "%" that starts no character: write it as %25.`);
    }
  }
  return parameters;
}

export function parseAddress(url: string, environment = process.env): Address {
  const [, authority, path, rest] = /^sc:\/\/([^/;]*)([^;]*)([^]*)$/i.exec(url.trim()) ?? [];
  const [, ipv6, name, port = DEFAULT_PORT] = AUTHORITY.exec(authority ?? "") ?? [];
  if (ipv6 === undefined ? name === undefined : !isIPv6(ipv6)) throw mistake("The URL has no valid host and port.");
  if (Number(port) < 1 || Number(port) > 65535) throw mistake("The URL's port is not from 1 to 65535.");
  if (path !== "" && path !== "/") throw mistake("The URL cannot have a path or a query.");

  const parameters = parametersOf(rest);
  const take = (key: string): string | undefined => {
    const value = parameters.get(key);
    parameters.delete(key);
    return value;
  };
  const flag = (key: string, fallback: boolean): boolean => {
    const value = take(key)?.toLowerCase() ?? String(fallback);
    if (value !== "true" && value !== "false") throw mistake(`${key} must be true or false.`);
    return value === "true";
  };
  const count = (key: string, fallback: number): number => {
    const value = take(key) ?? String(fallback);
    if (!/^[1-9]\d*$/.test(value) || Number(value) > INT_MAX) throw mistake(`${key} must be from 1 to ${INT_MAX}.`);
    return Number(value);
  };

  const token = take("token") ?? (environment.SPARK_CONNECT_AUTHENTICATE_TOKEN || undefined);
  // As in Spark's own clients, a token travels in the clear only to this machine, by this name.
  const secure = flag("use_ssl", false) || (token !== undefined && name !== "localhost");
  const userId = take("user_id") ?? environment.SPARK_USER ?? environment.USER ?? environment.USERNAME ?? "";
  const userAgent = take("user_agent") ?? "doric-gen";
  if (userAgent.length > LONGEST_USER_AGENT) throw mistake(`user_agent is over ${LONGEST_USER_AGENT} characters.`);
  const sessionId = take("session_id") ?? randomUUID();
  if (!UUID.test(sessionId)) throw mistake("session_id must be a UUID.");
  const maxMessageSize = count("grpc_max_message_size", 128 * 2 ** 20);
  const keepsAlive = flag("grpc_keepalive_enabled", true);
  const keepAlive = {
    time: count("grpc_keepalive_time_ms", 60_000),
    timeout: count("grpc_keepalive_timeout_ms", 20_000),
    withoutCalls: flag("grpc_keepalive_without_calls", true),
  };

  const headers = new Map([...parameters].map(([key, value]) => [key.toLowerCase(), value]));
  const secrets = [...headers.values(), ...(token === undefined ? [] : [token])];
  if (token !== undefined) headers.set("authorization", `Bearer ${token}`);
  for (const [key, value] of headers) {
    if (RESERVED_HEADER.test(key)) throw mistake("The URL sets a header that belongs to gRPC itself.");
    if (!/^[ -~]*$/.test(value)) throw mistake("A token or a header can hold only printable ASCII.");
  }
  return {
    target: `${ipv6 === undefined ? name : `[${ipv6}]`}:${Number(port)}`,
    secure,
    userId,
    userAgent,
    sessionId,
    headers,
    secrets,
    maxMessageSize,
    keepAlive: keepsAlive ? keepAlive : undefined,
  };
}
