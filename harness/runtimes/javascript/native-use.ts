/** Notices when a contender uses memory that V8 does not count. */
import { createRequire, syncBuiltinESMExports } from "node:module";

const builtIn = createRequire(process.execPath);
let reason: string | undefined;

/** Why a count would miss some of the contender's memory, if it would. */
export const nativeUse = (): string | undefined => reason;

function watch(owner: object, names: string[], why: string): void {
  for (const name of names) {
    const value = new Proxy(Reflect.get(owner, name), {
      apply(target, self, args) {
        reason ??= why;
        return Reflect.apply(target, self, args);
      },
      construct(target, args, newTarget) {
        reason ??= why;
        return Reflect.construct(target, args, newTarget);
      },
    });
    Object.defineProperty(owner, name, { value });
  }
}

export function watchZlib(): void {
  const zlib = builtIn("node:zlib");
  const names = Object.keys(zlib).filter((name) => typeof zlib[name] === "function" && name !== "crc32");
  watch(zlib, names, "the memory inside node:zlib cannot be counted");
  syncBuiltinESMExports();
}

/** Call this after the TypeScript loader has started its own threads and processes. */
export function watchAddonsAndHelpers(): void {
  watch(process, ["dlopen"], "it loads a native addon");
  watch(builtIn("node:worker_threads"), ["Worker"], "it starts a thread");
  watch(
    builtIn("node:child_process"),
    ["spawn", "spawnSync", "exec", "execSync", "execFile", "execFileSync", "fork"],
    "it starts a process, whose memory is left out",
  );
  syncBuiltinESMExports();
}
