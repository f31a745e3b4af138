/** Writes what an archive holds into a folder, trusting none of it. */
import { appendFileSync, chmodSync, copyFileSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join, posix } from "node:path";

export interface Limits {
  bytes: number;
  entries: number;
}

/** Counts bytes as they come out, because an archive's own figures may lie. */
export function byteCounter(limit: number): (bytes: number) => void {
  let total = 0;
  return (bytes) => {
    total += bytes;
    if (total > limit) throw new Error(`it expands to more than the limit of ${limit.toLocaleString("en")} bytes`);
  };
}

/** On Windows, a:b is a path on drive A. Elsewhere it is an ordinary name. */
const ABSOLUTE = process.platform === "win32" ? /^([\\/]|[a-z]:)/i : /^([a-z]:)?[\\/]/i;

function partsOf(name: string): string[] {
  // Some programs add an entry for the top folder itself.
  if (/^\/+$/.test(name)) return [];
  // The readers put this mark in place of the bytes, so two names could become one.
  if (name.includes("\ufffd")) throw new Error(`the name ${JSON.stringify(name)} is not UTF-8`);
  if (ABSOLUTE.test(name) || name.split(/[\\/]/).includes(".."))
    throw new Error(`it has the unsafe path ${JSON.stringify(name)}`);
  return name.split("/").filter((part) => part !== "" && part !== ".");
}

/** A target may climb only at its start: after a name, which may be a link itself, ".." could lead anywhere. */
function staysInside(path: string, target: string): boolean {
  const rest = target.replace(/^(\.\.?(\/+|$))*/, "");
  if (ABSOLUTE.test(rest) || rest.split(/[\\/]/).includes("..")) return false;
  return posix.join(posix.dirname(path), target).split("/")[0] !== "..";
}

/** Modes are 755 or 644 whatever the umask. */
export class Extraction {
  private readonly folders = new Set<string>();
  private readonly files = new Map<string, { bytes: number }>();
  private readonly links = new Map<string, string>();
  private readonly countBytes: (bytes: number) => void;
  private entries = 0;

  constructor(
    private readonly root: string,
    private readonly limits: Limits,
  ) {
    this.countBytes = byteCounter(limits.bytes);
    mkdirSync(root);
  }

  folder(name: string): void {
    if (!this.makeFolders(partsOf(name))) this.countEntry();
  }

  /** Returns the function that takes the file's contents, piece by piece. */
  file(name: string, mode: number): (piece: Uint8Array) => void {
    const path = this.place(name);
    const full = join(this.root, path);
    const file = { bytes: 0 };
    // A tar may hold a path twice, and the later counts. Any other file there has a name that differs only in case.
    writeFileSync(full, "", { flag: this.files.has(path) ? "w" : "wx" });
    chmodSync(full, mode & 0o100 ? 0o755 : 0o644);
    this.files.set(path, file);
    return (piece) => {
      this.countBytes(piece.length);
      file.bytes += piece.length;
      appendFileSync(full, piece);
    };
  }

  hardLink(name: string, target: string): void {
    const source = partsOf(target).join("/");
    const linkTarget = this.links.get(source);
    if (linkTarget !== undefined) {
      this.link(name, linkTarget);
      return;
    }
    const file = this.files.get(source);
    if (!file) throw new Error(`${JSON.stringify(name)} is a hard link to no earlier file`);
    this.countBytes(file.bytes);
    const path = this.place(name);
    copyFileSync(join(this.root, source), join(this.root, path));
    this.files.set(path, { ...file });
  }

  link(name: string, target: string): void {
    const path = this.place(name);
    if (target.includes("\ufffd")) throw new Error(`the target of ${JSON.stringify(name)} is not UTF-8`);
    if (!staysInside(path, target))
      throw new Error(`it has the unsafe link ${JSON.stringify(name)} to ${JSON.stringify(target)}`);
    if (this.files.delete(path)) rmSync(join(this.root, path));
    this.links.set(path, target);
  }

  /** Links come last, so that nothing is written through one. */
  finish(): void {
    for (const [path, target] of this.links) {
      if (this.folders.has(path))
        throw new Error(`it has the unsafe link ${JSON.stringify(path)}, which is also a folder`);
      symlinkSync(target, join(this.root, path));
    }
  }

  private countEntry(): void {
    if (++this.entries > this.limits.entries)
      throw new Error(`it has more than the limit of ${this.limits.entries.toLocaleString("en")} entries`);
  }

  /** Returns whether any was new. */
  private makeFolders(parts: string[]): boolean {
    const before = this.folders.size;
    for (let depth = 1; depth <= parts.length; depth++) {
      const path = parts.slice(0, depth).join("/");
      if (this.folders.has(path)) continue;
      this.countEntry();
      mkdirSync(join(this.root, path));
      chmodSync(join(this.root, path), 0o755);
      this.folders.add(path);
    }
    return this.folders.size > before;
  }

  private place(name: string): string {
    const parts = partsOf(name);
    if (parts.length === 0) throw new Error("it has a file with no name");
    this.makeFolders(parts.slice(0, -1));
    this.countEntry();
    const path = parts.join("/");
    this.links.delete(path);
    return path;
  }
}
