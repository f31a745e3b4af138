/** A umask belongs to whoever unpacked a folder, and not to its contents, so it must not make a different pair. */
type Entries = { files: { mode: number }[]; dirs: { mode: number }[] };

const GROUP = 0o070;
const OTHERS = 0o007;
const USUAL_UMASK = 0o022;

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
  return { ...folder, files: folder.files.map(usual), dirs: folder.dirs.map(usual) };
}
