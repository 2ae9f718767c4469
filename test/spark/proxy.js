// A gRPC proxy on loopback in front of the real server, which tests watch and break.
import { once } from "node:events";
import { connect, createSecureServer, createServer } from "node:http2";
import { url } from "../support/session.js";

const FRAME_HEADER = 5;

async function* messagesOf(stream) {
  let bytes = Buffer.alloc(0);
  for await (const chunk of stream) {
    bytes = Buffer.concat([bytes, chunk]);
    while (bytes.length >= FRAME_HEADER && bytes.length >= FRAME_HEADER + bytes.readUInt32BE(1)) {
      yield bytes.subarray(0, FRAME_HEADER + bytes.readUInt32BE(1));
      bytes = bytes.subarray(FRAME_HEADER + bytes.readUInt32BE(1));
    }
  }
}

/**
 * `onRequest(call)` runs before a request goes on, and `onResponse(call, message)` before each response goes back.
 * Either may return "cut" to break the connections, or gRPC trailers to end the call with.
 */
export async function startProxy(t, { tls, onRequest, onResponse } = {}) {
  const upstream = connect(url.replace(/^sc(:\/\/[^/]+).*/, "http$1"));
  const server = tls ? createSecureServer(tls) : createServer();
  const [calls, sessions] = [[], new Set()];
  const cut = () => sessions.forEach((session) => session.destroy());
  const stop = () => (server.close(), cut());

  async function forward(stream, headers) {
    const chunks = [];
    await once(
      stream.on("data", (chunk) => chunks.push(chunk)),
      "end",
    );
    const call = { method: headers[":path"].split("/").at(-1), headers, body: Buffer.concat(chunks) };
    calls.push(call);
    let verdict = onRequest?.(call);
    stream.respond({ "content-type": "application/grpc" }, { waitForTrailers: true });
    if (!verdict) {
      const request = upstream.request({ ...headers, ":scheme": "http" }).end(call.body);
      stream.on("close", () => request.close());
      let trailers;
      for (const event of ["response", "trailers"]) request.on(event, (all) => (trailers = all));
      for await (const message of messagesOf(request)) {
        if ((verdict = onResponse?.(call, message))) break;
        await new Promise((resolve) => stream.write(message, resolve));
      }
      verdict ??= Object.fromEntries(Object.entries(trailers).filter(([name]) => name.startsWith("grpc-")));
    }
    if (verdict === "cut") cut();
    else stream.once("wantTrailers", () => stream.sendTrailers(verdict)).end();
  }

  server.on("session", (session) => sessions.add(session));
  server.on("stream", (stream, headers) =>
    forward(
      stream.on("error", () => {}),
      headers,
    ).catch(() => stream.destroy()),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.teardown(() => (stop(), upstream.destroy()));
  const count = (method) => calls.filter((call) => call.method === method).length;
  return { port: server.address().port, url: `sc://127.0.0.1:${server.address().port}`, calls, count, stop };
}
