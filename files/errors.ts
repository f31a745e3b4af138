/** Bad arguments, or a file that cannot be read or written. The command line prints the message and exits 2. */
export class InputError extends Error {
  override readonly name = "InputError";
}

const CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "it is a folder",
  ENOTDIR: "part of the path is not a folder",
  EEXIST: "a file of that name is in the way",
  ENOTEMPTY: "the folder is not empty",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file size limit is reached",
  EROFS: "the file system is read-only",
};

/** Runs a file operation, and turns a system error into one that names the file and the cause. */
export function withFile<T>(verb: "read" | "write", path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code) throw error;
    // Node replaces an argument's invalid UTF-8 with U+FFFD before we see it, so the real name is lost.
    if (code === "ENOENT" && path.includes("\ufffd"))
      throw new InputError(`cannot ${verb} ${path}: its name is not UTF-8; rename it, or link to it by another name`);
    throw new InputError(`cannot ${verb} ${path}: ${CAUSES[code] ?? message}`);
  }
}
