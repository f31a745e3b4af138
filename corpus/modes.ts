/** A umask belongs to whoever unpacked a folder, and not to its contents, so it must not make a different pair. */
import type { Stats } from "node:fs";

type Entries = { files: { mode: number }[]; dirs: { mode: number }[] };

const GROUP = 0o070;
const OTHERS = 0o007;
const USUAL_UMASK = 0o022;
/** Windows reports one of these for every folder. Elsewhere, nobody could enter such a folder. */
const WINDOWS_FOLDER_MODES = [0o666, 0o444];

export function enterable(folderMode: number): number {
  return WINDOWS_FOLDER_MODES.includes(folderMode) ? 0o755 : folderMode;
}

/** Windows knows only whether an entry is read-only, so its entries get the modes that are usual elsewhere. */
export function modeOf(stats: Stats): number {
  const mode = stats.mode & 0o777;
  if (process.platform !== "win32") return mode;
  return stats.isDirectory() ? 0o755 : mode & ~USUAL_UMASK;
}

/**
 * The folder as umask 022 would have made it. A looser umask shows as write bits. A stricter one shows as a class of
 * users that has no access to any entry, which tells it apart from one file that is private on purpose.
 */
export function withUsualModes<T extends Entries>(folder: T): T {
  const granted = [...folder.files, ...folder.dirs].reduce((bits, { mode }) => bits | mode, 0);
  const shutOut = (granted & GROUP ? 0 : GROUP) | (granted & OTHERS ? 0 : OTHERS);
  const usual = <Entry extends { mode: number }>(entry: Entry): Entry => {
    const likeOwner = (entry.mode >> 6) * 0o111;
    return { ...entry, mode: (entry.mode | (likeOwner & shutOut)) & ~USUAL_UMASK };
  };
  const dirs = folder.dirs.map((dir) => usual({ ...dir, mode: enterable(dir.mode) }));
  return { ...folder, files: folder.files.map(usual), dirs };
}
