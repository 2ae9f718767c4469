import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";

/** The runtime's folders, lowest first. Each may import only those before it. */
const LAYERS = [
  "errors",
  "types",
  "values",
  "ir",
  "columns",
  "analysis",
  "sql",
  "frame",
  "formats",
  "engines",
  "testing",
];

const forbid = (...patterns) => ({ "no-restricted-imports": ["error", { patterns }] });
const above = (layer) => LAYERS.slice(LAYERS.indexOf(layer) + 1).join("|");
const generator = { regex: "(^|/)codegen(/|$)", message: "The runtime never imports the generator." };
const upward = (layer) => ({
  regex: `^(\\.\\./)+(${above(layer)})/`,
  message: `Imports point one way: ${LAYERS.join(" <- ")}.`,
});
const otherEngine = (name) => ({ regex: `^(\\.\\./)+${name}/`, message: "One engine never imports another." });

export default defineConfig(
  { ignores: ["dist", "test/fixtures"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["**/*.ts"],
    extends: [ts.configs.recommended],
    rules: {
      "@typescript-eslint/no-empty-object-type": "off",
      "@typescript-eslint/no-unused-vars": [
        "error",
        { argsIgnorePattern: "^_", varsIgnorePattern: "^(_|[TNR]$|Name$)" },
      ],
    },
  },
  {
    files: ["runtime/**/*.ts", "codegen/**/*.ts"],
    rules: { "@typescript-eslint/explicit-module-boundary-types": "error" },
  },
  { files: ["runtime/**"], rules: forbid(generator) },
  LAYERS.slice(0, -1).map((layer) => ({ files: [`runtime/${layer}/**`], rules: forbid(generator, upward(layer)) })),
  { files: ["runtime/engines/sqlite/**"], rules: forbid(generator, upward("engines"), otherEngine("spark")) },
  { files: ["runtime/engines/spark/**"], rules: forbid(generator, upward("engines"), otherEngine("sqlite")) },
  {
    files: ["codegen/**"],
    rules: forbid({
      regex: "/runtime/(?!errors/|types/|formats/)",
      message: "The generator may use the runtime's errors, types and file formats only.",
    }),
  },
);
