// Tells whether dist/ is just what a build would write now, by a hash of the build's inputs and outputs together.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";

const STAMP = "dist/.stamp";

function filesAt(path) {
  if (path === STAMP || !existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesAt(`${path}/${name}`));
}

function digest(paths) {
  const hash = createHash("sha256");
  for (const file of paths.flatMap(filesAt)) {
    const data = readFileSync(file);
    hash.update(`${file}\0${data.length}\0`).update(data);
  }
  return hash.digest("hex");
}

/** Take this before the build, so that a source that is saved meanwhile does not pass for built. */
export function digestSources() {
  const { include } = JSON.parse(readFileSync("tsconfig.json", "utf8"));
  return digest([...include, "scripts", "tsconfig.json", "package.json", "node_modules/.package-lock.json"]);
}

const stampOf = (sources) => `${sources} ${digest(["dist"])}\n`;

export const isBuiltFrom = (sources) => existsSync(STAMP) && readFileSync(STAMP, "utf8") === stampOf(sources);

export const markBuiltFrom = (sources) => writeFileSync(STAMP, stampOf(sources));
