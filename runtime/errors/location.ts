import { readFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";

/** A place in the user's source code. */
export interface Location {
  /** The file's path. */
  readonly file: string;
  /** Counted from 1. */
  readonly line: number;
  /** Counted from 1. */
  readonly column: number;
}

/** A captured call stack. It is formatted only when an error needs it, since that costs more than capturing. */
export interface Site {
  readonly stack?: string;
}

const FRAME_LIMIT = 24;
const FRAME = /^\s*at (?:async )?(?:.*? \((.+):(\d+):(\d+)\)|(.+):(\d+):(\d+))$/;
const OWN_FOLDER = fileURLToPath(new URL("..", import.meta.url));

let pinned: Site | undefined;

/** The current call stack, or that of the enclosing `located` call. */
export function captureSite(): Site {
  if (pinned) return pinned;
  const site = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = FRAME_LIMIT;
  Error.captureStackTrace(site, captureSite);
  Error.stackTraceLimit = limit;
  return site;
}

/**
 * Wraps a function that builds columns, so that their errors point at the line that calls it.
 *
 * @example
 * const user = located((name: string) => colString(`${name}_user`));
 */
export function located<F extends (...args: never[]) => unknown>(build: F): F {
  return function (this: unknown, ...args: never[]): unknown {
    const outer = pinned;
    pinned = captureSite();
    try {
      return build.apply(this, args);
    } finally {
      pinned = outer;
    }
  } as F;
}

/** The first frame of a stack that is in the user's code. */
export function locationOf(site: Site): Location {
  for (const text of String(site.stack).split("\n")) {
    const [place, line, column] = FRAME.exec(text)?.slice(1).filter(Boolean) ?? [];
    if (place === undefined || place.startsWith("node:")) continue;
    const file = place.startsWith("file://") ? fileURLToPath(place) : place;
    if (!file.startsWith(OWN_FOLDER)) return throughSourceMap({ file, line: Number(line), column: Number(column) });
  }
  return { file: "<unknown>", line: 0, column: 0 };
}

/** Node applies source maps only under a flag, and most programs run without it. */
function throughSourceMap(location: Location): Location {
  if (!/\.[cm]?js$/.test(location.file)) return location;
  try {
    const link = /^\/\/# sourceMappingURL=(\S+)\s*$(?![^])/m.exec(readFileSync(location.file, "utf8"))?.[1];
    if (link === undefined) return location;
    const inline = link.startsWith("data:");
    const base = new URL(inline ? "" : link, pathToFileURL(location.file));
    const json = inline ? Buffer.from(link.slice(link.indexOf(",") + 1), "base64") : readFileSync(base);
    const entry = new SourceMap(JSON.parse(json.toString())).findEntry(location.line - 1, location.column - 1);
    if (!("originalSource" in entry)) return location;
    const file = fileURLToPath(new URL(entry.originalSource, base));
    return { file, line: entry.originalLine + 1, column: entry.originalColumn + 1 };
  } catch {
    // Without a readable map, the compiled line is the best there is.
    return location;
  }
}
