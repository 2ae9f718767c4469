// The gRPC calls of one Spark Connect session.
import { setTimeout as sleep } from "node:timers/promises";
import { Client, credentials, Metadata, type ClientReadableStream } from "@grpc/grpc-js";
import type { Address } from "./address.js";
import { errorInfo, explainFailure, isServiceError, isTransient } from "./failures.js";
import { decode, encode, type ErrorDetails, type ExecuteResponse } from "./messages.js";

/** Milliseconds before each new try on a broken connection. A server that is gone is reported after their sum. */
export const RETRY_DELAYS = [50, 200, 500, 1000, 2000];
/** How long to wait for a call that only tidies up, or adds detail. */
const COURTESY_TIMEOUT = 3000;

type UnaryMethod = "AnalyzePlan" | "Config" | "Interrupt" | "ReleaseExecute" | "ReleaseSession" | "FetchErrorDetails";

export interface CallOptions {
  readonly signal?: AbortSignal | undefined;
  readonly timeout?: number | undefined;
}

const pathOf = (method: string): string => `/spark.connect.SparkConnectService/${method}`;

export class Channel {
  readonly #address: Address;
  readonly #client: Client;
  /** Sent back with each call, so that a restarted server refuses it, and does not run it without our settings. */
  #serverSessionId: string | undefined;

  constructor(address: Address) {
    const { target, secure, maxMessageSize, keepAlive } = address;
    this.#address = address;
    this.#client = new Client(`dns:///${target}`, secure ? credentials.createSsl() : credentials.createInsecure(), {
      "grpc.max_receive_message_length": maxMessageSize,
      "grpc.max_send_message_length": maxMessageSize,
      "grpc.enable_retries": 0,
      "grpc.enable_channelz": 0,
      "grpc.service_config_disable_resolution": 1,
      "grpc.use_local_subchannel_pool": 1,
      "grpc.initial_reconnect_backoff_ms": 100,
      "grpc.max_reconnect_backoff_ms": 1000,
      ...(keepAlive && {
        "grpc.keepalive_time_ms": keepAlive.time,
        "grpc.keepalive_timeout_ms": keepAlive.timeout,
        "grpc.keepalive_permit_without_calls": Number(keepAlive.withoutCalls),
      }),
    });
  }

  /** One try, which fails with gRPC's own error. */
  once<Response>(method: UnaryMethod, request: object, { signal, timeout }: CallOptions): Promise<Response> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const call = this.#client.makeUnaryRequest(
        pathOf(method),
        this.#encoder(method),
        this.#decoder<Response>(method),
        request,
        this.#headers(),
        timeout === undefined ? {} : { deadline: Date.now() + timeout },
        (error, response) => {
          signal?.removeEventListener("abort", cancel);
          if (error) reject(signal?.aborted ? signal.reason : error);
          else resolve(response!);
        },
      );
      const cancel = (): void => call.cancel();
      signal?.addEventListener("abort", cancel);
    });
  }

  /** A call that is safe to repeat. */
  async ask<Response>(method: "AnalyzePlan" | "Config", request: object, options: CallOptions): Promise<Response> {
    for (let failures = 0; ; failures++) {
      try {
        return await this.once(method, request, options);
      } catch (error) {
        if (!isServiceError(error) || !isTransient(error) || failures >= RETRY_DELAYS.length)
          throw await this.explain(error);
        await sleep(RETRY_DELAYS[failures]);
      }
    }
  }

  /** A call whose failure changes nothing for the caller. */
  courtesy<Response>(method: UnaryMethod, request: object): Promise<Response | undefined> {
    return this.once<Response>(method, request, { timeout: COURTESY_TIMEOUT }).catch(() => undefined);
  }

  responses(method: "ExecutePlan" | "ReattachExecute", request: object): ClientReadableStream<ExecuteResponse> {
    const call = this.#client.makeServerStreamRequest(
      pathOf(method),
      this.#encoder(method),
      this.#decoder<ExecuteResponse>("ExecutePlan"),
      request,
      this.#headers(),
    );
    // A cancelled call reports so after its reader has left.
    return call.on("error", () => {});
  }

  async explain(error: unknown): Promise<unknown> {
    if (!isServiceError(error)) return error;
    const { errorId } = errorInfo(error);
    const details = errorId ? await this.courtesy<ErrorDetails>("FetchErrorDetails", { errorId }) : undefined;
    return explainFailure(error, details, this.#address);
  }

  close(): void {
    this.#client.close();
  }

  #headers(): Metadata {
    const headers = new Metadata();
    for (const [name, value] of this.#address.headers) headers.set(name, value);
    return headers;
  }

  #encoder(method: string): (request: object) => Buffer {
    const { sessionId, userId, userAgent } = this.#address;
    const common = { sessionId, user: { id: userId }, clientType: userAgent, serverSessionId: this.#serverSessionId };
    return (request) => encode(`${method}Request`, { ...common, ...request });
  }

  #decoder<Response>(method: string): (bytes: Buffer) => Response {
    return (bytes) => {
      const response = decode<Response & { serverSessionId?: string }>(`${method}Response`, bytes);
      this.#serverSessionId ||= response.serverSessionId || undefined;
      return response;
    };
  }
}
