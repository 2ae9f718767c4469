// Local files, read and written as internal values.
export { checkFiles, inferFields, readFiles, type ReadRequest } from "./read.js";
export { writeFiles } from "./write.js";
