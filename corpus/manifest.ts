import { basename, dirname } from "node:path";
import { z } from "zod";
import { InputError } from "../files/errors.js";
import { formatVersion1, readJsonFile, relativeTo } from "../files/json-file.js";
import { describeSide, hasHash, type Side } from "./input.js";
import { withoutPointers } from "./lfs.js";
import { fetchFromNpm, type NpmFile } from "./npm.js";
import { type CorpusSource, makePair } from "./pair.js";

const label = z.union([z.string().min(1), z.number().transform(String)]);
const pins = {
  bytes: z.int().nonnegative().optional(),
  sha256: z
    .string()
    .regex(/^[0-9a-f]{64}$/i, "expected 64 hexadecimal digits")
    .optional(),
};
const sideSchema = z.union([
  z
    .string()
    .min(1)
    .transform((path) => ({ path, version: undefined, bytes: undefined, sha256: undefined })),
  z.strictObject({ path: z.string().min(1), version: label.optional(), ...pins }),
  z.strictObject({ npm: z.string().min(1), version: z.string(), file: z.string().nullish(), ...pins }),
]);
const credits = { origin: z.string().optional(), licence: z.string().optional(), license: z.string().optional() };

const manifestSchema = z.strictObject({
  formatVersion: formatVersion1.optional(),
  name: z.string().min(1).optional(),
  version: label.optional(),
  ...credits,
  pairs: z
    .array(
      z.strictObject({
        name: label,
        kind: z.string().optional(),
        group: label.optional(),
        ...credits,
        old: sideSchema,
        new: sideSchema,
      }),
    )
    .min(1),
});

type Entry = z.infer<typeof sideSchema>;

function npmFileOf({ npm, version, file, sha256 }: Extract<Entry, { npm: string }>): NpmFile {
  return { name: npm, version, file: file ?? undefined, sha256: sha256?.toLowerCase() };
}

function loadSide(entry: Entry, manifest: string, log: (message: string) => void): Side {
  const pinned = entry.sha256?.toLowerCase();
  const path = "npm" in entry ? fetchFromNpm(npmFileOf(entry), log) : relativeTo(dirname(manifest), entry.path);
  const side = describeSide("npm" in entry ? path : withoutPointers(path), entry.version ?? basename(path));
  if (pinned && !hasHash(side, pinned)) {
    throw new InputError(`${path} has changed: its SHA-256 is ${side.sha256}, but ${manifest} pins ${pinned}`);
  }
  if (entry.bytes !== undefined && side.bytes !== entry.bytes) {
    throw new InputError(`${path} has changed: it has ${side.bytes} bytes, but ${manifest} pins ${entry.bytes}`);
  }
  return side;
}

export function corpusOfManifest(path: string, log: (message: string) => void): CorpusSource {
  const manifest = readJsonFile(path, manifestSchema);
  return {
    name: manifest.name ?? basename(path, ".json"),
    version: manifest.version,
    pairs: manifest.pairs.map(({ name, kind, group, old, new: next }) => ({
      name,
      kind,
      group,
      bytes: old.bytes === undefined || next.bytes === undefined ? undefined : [old.bytes, next.bytes],
      downloads: [old, next].flatMap((entry) => ("npm" in entry ? [npmFileOf(entry)] : [])),
      load: () => ({ ...makePair(name, kind, loadSide(old, path, log), loadSide(next, path, log)), group }),
    })),
  };
}
