import { codeOf, DoricError, messageOf, sparkError } from "../errors/errors.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file is larger than the system allows",
  EROFS: "the file system is read-only",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  ENOENT: "a file or folder is missing",
  ENOTDIR: "a part of the path is a file, not a folder",
  ENAMETOOLONG: "a file or folder name is too long",
  EBUSY: "it is in use, or is a mount point",
  Z_BUF_ERROR: "its gzip data was cut short",
  Z_DATA_ERROR: "its gzip data is damaged",
};

function causeOf(error: unknown): string | undefined {
  const code = codeOf(error);
  if (code === undefined || error instanceof DoricError || !("errno" in (error as Error))) return undefined;
  return code in CAUSES ? `${CAUSES[code]} (${code})` : messageOf(error);
}

/** A failure of the operating system, in words. Any other error is returned as it is. */
export function readFailure(path: string, error: unknown): unknown {
  const cause = causeOf(error);
  return cause ? sparkError("FAILED_READ_FILE", `${path} cannot be read: ${cause}.`, error) : error;
}

export function writeFailure(path: string, error: unknown): unknown {
  const cause = causeOf(error);
  if (!cause) return error;
  return sparkError("TASK_WRITE_FAILED", `${path} cannot be written: ${cause}. Nothing was changed.`, error);
}
