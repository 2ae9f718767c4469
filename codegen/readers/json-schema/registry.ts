import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { fail, GeneratorError, type Place } from "../../diagnostics.js";
import { isObject, parseJson, parseYaml, type Document, type JsonObject, type Path } from "../../files/document.js";
import type { FileTree } from "../../files/file-tree.js";
import { Source } from "../../files/source.js";

/** A schema, with where it stands. */
export interface Node {
  readonly schema: unknown;
  readonly document: Document;
  readonly path: Path;
  /** What its references are relative to. */
  readonly base: string;
}

/** Keywords that hold data, in which an `$id` means nothing. */
const DATA_KEYWORDS = new Set(["const", "default", "enum", "example", "examples"]);
const NAMED_SCHEMAS = new Set(["properties", "definitions", "$defs"]);
const METASCHEMA = /^https?:\/\/json-schema\.org\//;

function resolveUrl(reference: string, base: string): string | undefined {
  if (reference.startsWith("#")) return withoutFragment(base) + reference;
  if (URL.canParse(reference, base)) return new URL(reference, base).href;
  return undefined;
}

const withoutFragment = (url: string): string => url.split("#", 1)[0];

function idOf(schema: unknown): string | undefined {
  const id = isObject(schema) ? (schema.$id ?? schema.id) : undefined;
  return typeof id === "string" ? id : undefined;
}

function baseOf(schema: unknown, outer: string): string {
  const id = idOf(schema);
  return id === undefined ? outer : withoutFragment(resolveUrl(id, outer) ?? outer);
}

export function rootOf(document: Document): Node {
  const base = baseOf(document.value, pathToFileURL(document.file).href);
  return { schema: document.value, document, path: [], base };
}

export function childOf(node: Node, ...steps: Path): Node {
  let { schema, base } = node;
  for (const step of steps) {
    const holds = typeof schema === "object" && schema !== null && Object.hasOwn(schema, step);
    schema = holds ? (schema as JsonObject)[step] : undefined;
    base = baseOf(schema, base);
  }
  return { schema, document: node.document, path: [...node.path, ...steps], base };
}

export function placeOf({ document, path }: Node, ...steps: Path): Place {
  return document.placeOf([...path, ...steps]);
}

/** Finds what a `$ref` points to, among local files only. */
export class Registry {
  private readonly documents = new Map<string, Document>();
  private readonly byId = new Map<string, Node[]>();
  private readonly unindexed: Document[] = [];
  private readonly searchedFolders = new Set<string>();
  private readonly referredTo = new Set<Document>();

  constructor(
    private readonly tree: FileTree,
    documents: readonly Document[],
  ) {
    for (const document of documents) this.add(document);
  }

  isReferredTo(document: Document): boolean {
    return this.referredTo.has(document);
  }

  resolve(from: Node, keyword: string): Node {
    const reference = (from.schema as JsonObject)[keyword];
    const refuse = (reason: string): never => fail(reason, placeOf(from, keyword));
    if (typeof reference !== "string") return refuse(`"${keyword}" must be a string`);
    const [address] = reference.split("#", 1);
    const resource = this.findResource(from, address, refuse);
    if (!resource) {
      if (METASCHEMA.test(address)) return { ...from, schema: true };
      const remote = /^https?:/.test(address) ? " Nothing is fetched over the network: save it beside this file." : "";
      return refuse(`cannot resolve "${reference}": no local file has that name or $id.${remote}`);
    }
    if (resource.document !== from.document) this.referredTo.add(resource.document);

    const fragment = decoded(reference.slice(address.length + 1));
    if (fragment === "" || fragment === "/") return resource;
    const steps = fragment.split("/").map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
    // Generated schemas often give each part an $id, and still point from the top of the file.
    const starts = address === "" ? [resource, rootOf(from.document)] : [resource];
    const pointed = steps[0] === "" ? starts.map((start) => childOf(start, ...steps.slice(1))) : [];
    const target =
      pointed.find(({ schema }) => schema !== undefined) ??
      this.withId(`${resource.base}#${fragment}`).find(({ document }) => document === resource.document);
    return target ?? refuse(`cannot resolve "${reference}": there is nothing at "#${fragment}"`);
  }

  private findResource(from: Node, address: string, refuse: (reason: string) => never): Node | undefined {
    const root = rootOf(from.document);
    if (address === "" && from.base === root.base) return root;
    const url = address === "" ? from.base : (resolveUrl(address, from.base) ?? address);
    const own = this.withId(url).find(({ document }) => document === from.document);
    if (own) return own;
    const known = this.withId(url);
    if (known.length === 1) return known[0];
    const file = this.fileAt(address, from.document.file);
    if (file) return rootOf(this.load(file));

    this.searchFolder(dirname(from.document.file));
    const found = [url, resolveUrl(address, pathToFileURL(from.document.file).href) ?? url]
      .map((candidate) => this.withId(candidate))
      .find((nodes) => nodes.length > 0);
    if (found && found.length > 1) refuse(`cannot resolve "${address}": ${found.length} schemas have that $id`);
    return found?.[0];
  }

  /** The file that a reference names, taken from the referring file's folder whatever its `$id` says. */
  private fileAt(address: string, referrer: string): string | undefined {
    const url = resolveUrl(address, pathToFileURL(referrer).href);
    // A file URL with a host is a network share on Windows.
    if (!url?.startsWith("file:///") || /%2f|%5c|%00/i.test(url) || (decoded(url) === url && url.includes("%"))) {
      return undefined;
    }
    if (process.platform === "win32" && !/^file:\/\/\/[a-z]:/i.test(url)) return undefined;
    const path = fileURLToPath(url);
    return [path, `${path}.json`].find((file) => this.tree.kind(file) === "file");
  }

  private load(file: string): Document {
    const known = this.documents.get(file);
    if (known) return known;
    const source = new Source(file, this.tree.read(file));
    return this.add(/\.jsonc?$/i.test(file) ? parseJson(source) : parseYaml(source));
  }

  private add(document: Document): Document {
    this.documents.set(document.file, document);
    this.unindexed.push(document);
    return document;
  }

  /** An `$id` may belong to a neighbour that was not named as a schema. */
  private searchFolder(folder: string): void {
    if (this.searchedFolders.has(folder)) return;
    this.searchedFolders.add(folder);
    for (const { name, kind } of this.tree.list(folder)) {
      try {
        if (kind === "file" && /\.(jsonc?|ya?ml)$/i.test(name)) this.load(join(folder, name));
      } catch (error) {
        if (!(error instanceof GeneratorError)) throw error;
      }
    }
  }

  private withId(url: string): readonly Node[] {
    for (const document of this.unindexed.splice(0)) {
      this.index(rootOf(document), pathToFileURL(document.file).href, new Set());
    }
    return this.byId.get(url) ?? [];
  }

  private index(node: Node, outerBase: string, seen: Set<unknown>): void {
    const { schema, base, path } = node;
    if (typeof schema !== "object" || schema === null || seen.has(schema)) return;
    seen.add(schema);
    const id = idOf(schema);
    const { $anchor, $dynamicAnchor } = schema as JsonObject;
    const anchors = [$anchor, $dynamicAnchor].flatMap((name) => (typeof name === "string" ? [`${base}#${name}`] : []));
    const ids = id === undefined ? [] : [(resolveUrl(id, outerBase) ?? id).replace(/#$/, "")];
    for (const url of new Set([...ids, ...anchors])) {
      if (!this.byId.get(url)?.push(node)) this.byId.set(url, [node]);
    }
    for (const [key, value] of Object.entries(schema)) {
      const isData = DATA_KEYWORDS.has(key) && !NAMED_SCHEMAS.has(String(path.at(-1)));
      if (typeof value === "object" && !isData)
        this.index(childOf(node, Array.isArray(schema) ? +key : key), base, seen);
    }
  }
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
