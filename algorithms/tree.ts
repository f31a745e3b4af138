/** A folder's contents, in memory. Paths are relative and use "/". Modes are permission bits. */
export interface Tree {
  files: { path: string; mode: number; data: Uint8Array }[];
  dirs: { path: string; mode: number }[];
  symlinks: { path: string; target: string }[];
}

/** A tree with sizes in place of contents. */
export interface Listing extends Omit<Tree, "files"> {
  files: { path: string; mode: number; size: number }[];
}

export function listingOf(tree: Tree): Listing {
  return { ...tree, files: tree.files.map(({ path, mode, data }) => ({ path, mode, size: data.length })) };
}

function leavesRoot(path: string): boolean {
  // On Windows, a backslash separates too and a colon names a drive.
  if (path.includes("\0") || (process.platform === "win32" && /[\\:]/.test(path))) return true;
  return path.split("/").some((part) => part === "" || part === "." || part === "..");
}

/** Says why these entries cannot be written safely into an empty folder, if they cannot. */
export function unsafeEntry({ files, dirs, symlinks }: Listing | Tree): string | undefined {
  const seen = new Set<string>();
  const leaves = new Set([...files, ...symlinks].map(({ path }) => path));
  for (const { path } of [...dirs, ...files, ...symlinks]) {
    const quoted = JSON.stringify(path);
    if (leavesRoot(path)) return `the path ${quoted} would leave the output folder`;
    if (seen.has(path)) return `the path ${quoted} occurs twice`;
    seen.add(path);
    for (let slash = path.indexOf("/"); slash > 0; slash = path.indexOf("/", slash + 1)) {
      if (leaves.has(path.slice(0, slash))) return `the path ${quoted} leads through a symlink or a file`;
    }
  }
  const broken = symlinks.find(({ target }) => target === "" || target.includes("\0"));
  return broken && `the symlink ${JSON.stringify(broken.path)} has no valid target`;
}
