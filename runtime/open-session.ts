import { DoricError, preview } from "./errors/errors.js";
import { checkOptionNames } from "./errors/options.js";
import type { SessionOptions } from "./frame/options.js";
import { sessionOf } from "./frame/session-object.js";
import type { Session } from "./frame/session.js";

/**
 * Opens an SQLite file (created if it is missing), a database in memory (the default), or a Spark cluster.
 * Only the engine that is asked for is loaded.
 *
 * @example
 * const local = await openSession("app.db");
 * const cluster = await openSession("sc://localhost:15002");
 */
export async function openSession(url = ":memory:", options: SessionOptions = {}): Promise<Session> {
  checkOptionNames("openSession", options, ["readOnly", "lockTimeout", "spark", "connectTimeout"]);
  if (typeof url !== "string" || url === "")
    throw new DoricError(`openSession takes a path or a URL, but got ${preview(url)}.`);
  const scheme = /^\s*([a-z][\w+.-]+):\/\//i.exec(url)?.[1];
  if (scheme?.toLowerCase() === "sc") {
    const { openSpark } = await import("./engines/spark/engine.js");
    return sessionOf(await openSpark(url, options));
  }
  // The rest of a URL may hold a password, so it stays out of the message.
  if (scheme) throw new DoricError(`openSession takes a file's path, ":memory:" or an sc:// URL, not ${scheme}://.`);
  const { openSqlite } = await import("./engines/sqlite/engine.js");
  return sessionOf(await openSqlite(url, options));
}
