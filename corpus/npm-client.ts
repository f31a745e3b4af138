/** Gets tarballs through the user's own npm client, with its registry and credentials. */
import { execFile, spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../files/errors.js";

// Windows can run npm's .cmd file only through a shell. The ids' characters have been checked.
const shell = process.platform === "win32";

/** Settings that say what one npm command is to do. The registry, credentials, proxy and cache are not among them. */
const MODES =
  /^npm_config_(dry.run|global|location|workspaces?|include.workspace.root|package.lock.only|json|parseable|usage|versions?)$/i;

/** npm passes its flags to scripts as variables, so an npm that a script starts would take them for its own. */
export function withoutNpmModes(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(env).filter(([name]) => !MODES.test(name)));
}

function packArguments(ids: string[], folder: string): string[] {
  const destination = shell ? `"${folder}"` : folder;
  // An .npmrc can ask for a dry run too.
  const flags = ["--ignore-scripts", "--no-dry-run", "--no-color", "--loglevel=error"];
  return ["pack", ...ids, ...flags, "--pack-destination", destination];
}

function failure(ids: string[], notStarted: Error | undefined, stderr: string): InputError {
  const reason = notStarted
    ? `npm did not start (${notStarted.message})`
    : stderr.trim().split("\n").slice(0, 2).join("; ") || "npm wrote no tarball, and gave no reason";
  return new InputError(`cannot fetch ${ids.join(", ")}: ${reason}`);
}

/** Returns the tarball's path. The folder must be empty. */
export function download(id: string, folder: string): string {
  const { status, error, stderr } = spawnSync("npm", packArguments([id], folder), {
    encoding: "utf8",
    shell,
    env: withoutNpmModes(process.env),
    stdio: ["ignore", "ignore", "pipe"],
  });
  const [tarball] = readdirSync(folder);
  if (status === 0 && tarball) return join(folder, tarball);
  throw failure([id], error, stderr);
}

/** One npm for several versions, because starting it and reading the package's index cost more than most tarballs. */
export function downloadVersions(name: string, versions: string[], folder: string): Promise<void> {
  const ids = versions.map((version) => `${name}@${version}`);
  return new Promise((resolve, reject) => {
    execFile("npm", packArguments(ids, folder), { shell, env: withoutNpmModes(process.env) }, (error, _, stderr) => {
      if (error) reject(failure(ids, typeof error.code === "string" ? error : undefined, stderr));
      else resolve();
    });
  });
}

/** Where `downloadVersions` has put a version, if npm gave it the usual name. */
export function tarballIn(folder: string, name: string, version: string): string | undefined {
  const path = join(folder, `${name.replace("@", "").replace("/", "-")}-${version}.tgz`);
  return existsSync(path) ? path : undefined;
}
