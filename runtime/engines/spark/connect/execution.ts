// One run of a plan on the server, followed across broken connections.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { RETRY_DELAYS, type Channel } from "./channel.js";
import { classOf, isServiceError, isTransient } from "./failures.js";
import type { ExecuteResponse, PlanMessage } from "./messages.js";

const OPTIONS = [{ reattachable: { on: true } }, { chunked: { on: true } }];
const BY_OPERATION_ID = 3;
/** The server keeps what it has sent until it is told that this many bytes have arrived. */
const RELEASE_BYTES = 8 * 2 ** 20;

/**
 * The responses to a plan, each once. It ends only when the server says that there are no more.
 * The plan keeps one operation id, which the server runs at most once. `signal` and leaving the loop interrupt it.
 */
export async function* execute(
  channel: Channel,
  plan: PlanMessage,
  signal: AbortSignal | undefined,
): AsyncGenerator<ExecuteResponse> {
  signal?.throwIfAborted();
  const operationId = randomUUID();
  const start = () => channel.responses("ExecutePlan", { plan, operationId, options: OPTIONS });
  let call = start();
  let lastResponseId: string | undefined;
  let [failures, unreleased, ended] = [0, 0, false];
  let interrupted: Promise<unknown> | undefined;
  const interrupt = (): void => {
    // Cancelling the call alone would leave the job running.
    interrupted ??= channel.courtesy("Interrupt", { scope: BY_OPERATION_ID, operationId });
    call.cancel();
  };
  signal?.addEventListener("abort", interrupt);
  try {
    for (;;) {
      let neverArrived = false;
      try {
        for await (const response of call) {
          signal?.throwIfAborted();
          [failures, lastResponseId, ended] = [0, response.responseId, response.complete !== null];
          if (ended) return;
          yield response;
          if ((unreleased += response.batch?.data.length ?? 0) < RELEASE_BYTES) continue;
          unreleased = 0;
          void channel.courtesy("ReleaseExecute", { operationId, until: { text: lastResponseId } });
        }
      } catch (error) {
        signal?.throwIfAborted();
        if (!isServiceError(error)) throw error;
        neverArrived = lastResponseId === undefined && classOf(error) === "INVALID_HANDLE.OPERATION_NOT_FOUND";
        if (!(neverArrived || isTransient(error)) || ++failures >= RETRY_DELAYS.length) {
          ended = true;
          throw await channel.explain(error);
        }
      }
      // The server also ends a healthy stream every few minutes, and expects to be asked for the rest.
      await sleep(RETRY_DELAYS[failures]);
      signal?.throwIfAborted();
      call = neverArrived ? start() : channel.responses("ReattachExecute", { operationId, lastResponseId });
    }
  } finally {
    signal?.removeEventListener("abort", interrupt);
    if (ended) call.cancel();
    else interrupt();
    await interrupted;
    void channel.courtesy("ReleaseExecute", { operationId, all: {} });
  }
}
