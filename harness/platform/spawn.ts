/** Starts outside programs. Node cannot start a .cmd or .bat file, so on Windows cross-spawn quotes it for cmd.exe. */
import childProcess from "node:child_process";
import { createRequire } from "node:module";

const crossSpawn = process.platform === "win32" ? createRequire(import.meta.url)("cross-spawn") : undefined;

export const spawn: typeof childProcess.spawn = crossSpawn?.spawn ?? childProcess.spawn;
export const spawnSync: typeof childProcess.spawnSync = crossSpawn?.sync ?? childProcess.spawnSync;
