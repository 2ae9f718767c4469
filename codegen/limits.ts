// Each limit is far above what real schemas need, and low enough that a refusal is quick. docs/schemas.md lists them.

/** The size of a schema file, or of a Parquet footer. */
export const MAX_FILE_BYTES = 32 * 1024 * 1024;
/** How deep the objects and lists of a JSON or YAML file may nest. */
export const MAX_DOCUMENT_DEPTH = 500;
/** The columns of one table with all their nested parts, after every `$ref` has been expanded. */
export const MAX_TABLE_PARTS = 100_000;
/** How many alternatives of `oneOf` and `anyOf` are told apart. Past it, the type is wider than the schema. */
export const MAX_ALTERNATIVES = 1000;
