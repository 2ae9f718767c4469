import { dirname, join, resolve } from "node:path";
import type * as Morph from "ts-morph";
import { startsWithMarker } from "../emit/marker.js";
import type { Modules } from "../emit/modules.js";
import { morph } from "../emit/morph.js";
import { disk } from "../files/file-tree.js";
import { Repository } from "../files/git.js";

const SOURCE_FILE = /(?<!\.d|\.min)\.[cm]?[jt]sx?$/;

/** The user's code, compiled against the given modules in place of those on disk. */
export interface Program {
  readonly sources: readonly Morph.ts.SourceFile[];
  readonly checker: Morph.ts.TypeChecker;
}

/** Loads the source files that pass `mayUse`, and whatever they import. */
export function loadProgram(
  cwd: string,
  out: string,
  modules: Modules,
  mayUse: (text: string) => boolean,
): Program | undefined {
  const files = sourceFilesIn(cwd).filter((file) => {
    const text = disk.read(file).toString();
    return !startsWithMarker(text) && mayUse(text);
  });
  if (files.length === 0) return undefined;

  const { Project, ts } = morph();
  const compilerOptions: Morph.CompilerOptions = {
    // Only `paths` and its kin are wanted from the user's config, which may be for another version of TypeScript.
    ...importOptionsOf(cwd),
    allowJs: true,
    strict: true,
    types: [],
    lib: ["lib.es2023.d.ts"],
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    jsx: ts.JsxEmit.Preserve,
  };
  const project = new Project({ compilerOptions });
  for (const [name, text] of modules) project.createSourceFile(join(out, name), text, { overwrite: true });
  const added = files.map((file) => project.addSourceFileAtPath(file));
  const program = project.getProgram().compilerObject;
  const sources = added.flatMap((file) => program.getSourceFile(file.getFilePath()) ?? []);
  return { sources, checker: program.getTypeChecker() };
}

function importOptionsOf(folder: string): Morph.CompilerOptions {
  const file = join(folder, "tsconfig.json");
  if (disk.kind(file) !== "file") return dirname(folder) === folder ? {} : importOptionsOf(dirname(folder));
  try {
    const { paths, baseUrl, rootDirs, customConditions, pathsBasePath } =
      morph().getCompilerOptionsFromTsConfig(file).options;
    return Object.fromEntries(Object.entries({ paths, baseUrl, rootDirs, customConditions, pathsBasePath }));
  } catch {
    return {}; // The compiler will tell the user about a broken config.
  }
}

/** The whole repository is searched, since another package may use these tables. Git knows what is only a build. */
function sourceFilesIn(cwd: string): string[] {
  const repository = Repository.around(cwd, "diff");
  const names = repository.run(["ls-files", "--cached", "--others", "--exclude-standard", "-z"]).toString().split("\0");
  return [...new Set(names)]
    .filter((name) => SOURCE_FILE.test(name) && !/(^|\/)node_modules\//.test(name))
    .map((name) => resolve(repository.root, name))
    .filter((file) => disk.kind(file) === "file");
}
