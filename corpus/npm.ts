/** Files from published npm packages, checked and cached. */
import { existsSync, lstatSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { gunzipSync } from "node:zlib";
import { extract } from "tar";
import { InputError } from "../files/errors.js";
import { cached, cachePath, makeScratch } from "./cache.js";
import { describeSide, hasHash } from "./input.js";
import { download, downloadVersions, tarballIn } from "./npm-client.js";

const CLIENTS_AT_ONCE = 4;
const VERSIONS_FOR_A_CLIENT = 8;

export interface NpmFile {
  name: string;
  version: string;
  /** A file or folder in the package. Absent: the whole tarball, gunzipped. */
  file?: string;
  sha256?: string;
}

const idOf = ({ name, version }: NpmFile): string => `${name}@${version}`;
const keyOf = (wanted: NpmFile): string[] => ["npm", idOf(wanted), wanted.file ?? ""];

function refuseMalformed({ name, version, file }: NpmFile): void {
  if (!/^(@\w[\w.-]*\/)?\w[\w.-]*$/.test(name)) throw new InputError(`"${name}" is not the name of an npm package`);
  if (!/^\d+\.\d+\.\d+[\w.+-]*$/.test(version))
    throw new InputError(`${name}: "${version}" is not an exact version, such as 1.2.3`);
  if (file?.split(/[\\/]/).includes("..")) throw new InputError(`${name}: the file ${file} lies outside the package`);
}

function takeFrom(tarball: string, file: string | undefined, scratch: string): string {
  const out = join(scratch, "unpacked");
  if (file === undefined) {
    writeFileSync(out, gunzipSync(readFileSync(tarball)));
    return out;
  }
  mkdirSync(out);
  const path = join(out, file);
  let misnamed: string | undefined;
  const filter = (name: string): boolean => {
    // The tar reader has put this mark in place of the bytes, so two names could become one.
    const inside = `${join(out, ...name.split("/").slice(1))}${sep}`.startsWith(join(path, sep));
    if (inside && name.includes("\ufffd")) misnamed ??= name;
    return true;
  };
  extract({ file: tarball, cwd: out, strip: 1, sync: true, strict: true, preserveOwner: false, filter });
  if (misnamed) throw new Error(`the name ${misnamed} is not UTF-8; leave out "file" to use the whole tarball`);
  if (!existsSync(path) || lstatSync(path).isSymbolicLink()) throw new Error(`it has no file or folder ${file}`);
  return path;
}

function keep(wanted: NpmFile, getTarball: (scratch: string) => string): string {
  const { version, file, sha256 } = wanted;
  const isSound = (path: string): boolean => !sha256 || hasHash(describeSide(path, version), sha256);
  const make = (scratch: string): string => {
    const tarball = getTarball(scratch);
    try {
      const path = takeFrom(tarball, file, scratch);
      if (!isSound(path)) throw new Error(`its SHA-256 is not the pinned ${sha256}`);
      return path;
    } catch (error) {
      throw new InputError(`cannot use the download of ${idOf(wanted)}: ${(error as Error).message}`);
    }
  };
  return cached(keyOf(wanted), make, isSound);
}

export function fetchFromNpm(wanted: NpmFile, log: (message: string) => void): string {
  refuseMalformed(wanted);
  return keep(wanted, (scratch) => {
    log(`Fetching ${idOf(wanted)} with npm`);
    return download(idOf(wanted), scratch);
  });
}

/** A few versions of one package, and all that is wanted from them. */
interface Batch {
  name: string;
  versions: string[];
  files: NpmFile[];
}

function batchesOf(files: NpmFile[]): Batch[] {
  return [...new Set(files.map(({ name }) => name))].flatMap((name) => {
    const ofPackage = files.filter((file) => file.name === name);
    const all = [...new Set(ofPackage.map(({ version }) => version))];
    return Array.from({ length: Math.ceil(all.length / VERSIONS_FOR_A_CLIENT) }, (_, i) => {
      const versions = all.slice(i * VERSIONS_FOR_A_CLIENT, (i + 1) * VERSIONS_FOR_A_CLIENT);
      return { name, versions, files: ofPackage.filter(({ version }) => versions.includes(version)) };
    });
  });
}

async function fetchBatch({ name, versions, files }: Batch): Promise<void> {
  const folder = makeScratch();
  try {
    await downloadVersions(name, versions, folder);
    for (const file of files) {
      const tarball = tarballIn(folder, name, file.version);
      if (tarball) keep(file, () => tarball);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Fills the cache for `fetchFromNpm`, with several downloads at once, and each tarball once. */
export async function fetchAhead(files: NpmFile[], log: (message: string) => void): Promise<void> {
  for (const file of files) refuseMalformed(file);
  const waiting = batchesOf(files.filter((file) => !existsSync(cachePath(keyOf(file)))));
  const failures: unknown[] = [];
  // After a failure, those under way finish, so that none leaves its scratch folder behind.
  const client = async (): Promise<void> => {
    for (let batch = waiting.shift(); batch && failures.length === 0; batch = waiting.shift()) {
      log(`Fetching ${batch.name}@${batch.versions.join(", ")} with npm`);
      await fetchBatch(batch).catch((error) => failures.push(error));
    }
  };
  await Promise.all(Array.from({ length: CLIENTS_AT_ONCE }, client));
  if (failures.length > 0) throw failures[0];
}
