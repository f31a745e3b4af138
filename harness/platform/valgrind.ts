/** Finds Valgrind, and explains what it cannot run. */
import { spawnSync } from "node:child_process";
import { dirname, join } from "node:path";
import { InputError } from "../../files/errors.js";
import { oneLine } from "../../files/escape.js";
import { findProgram } from "./programs.js";

export interface Valgrind {
  valgrind: string;
  vgdb: string;
  /**
   * Names all that affects a count: the versions of Valgrind and the C library, and the CPU features that Valgrind
   * offers.
   */
  setup: string;
}

const INSTALL = "to install it: apt install valgrind (Debian, Ubuntu), or dnf install valgrind valgrind-gdb (Fedora)";
let found: Valgrind | undefined;

function cLibrary(): string {
  const { status, stdout } = spawnSync("getconf", ["GNU_LIBC_VERSION"], { encoding: "utf8" });
  return status === 0 ? stdout.trim() : "another C library than glibc";
}

function find(): Valgrind {
  if (process.platform !== "linux")
    throw new InputError("--instructions needs Valgrind on Linux; run it in a Linux container, or leave it out");
  const valgrind = findProgram("valgrind");
  if (!valgrind) throw new InputError(`--instructions needs Valgrind, which is not on PATH; ${INSTALL}`);
  const vgdb = findProgram(join(dirname(valgrind), "vgdb")) ?? findProgram("vgdb");
  if (!vgdb) throw new InputError(`--instructions needs Valgrind's vgdb, which is not on PATH; ${INSTALL}`);
  const probe = ["--command-line-only=yes", "--tool=none", "--vgdb=no", "-v", "/bin/sh", "-c", ":"];
  const { status, error, stderr } = spawnSync(valgrind, probe, { encoding: "utf8", timeout: 60_000 });
  const version = /Using Valgrind-(\d+(?:\.\d+)*)/.exec(stderr ?? "")?.[1];
  const processor = /Arch and hwcaps: .*, (\S+)/.exec(stderr ?? "")?.[1];
  if (status !== 0 || !version || !processor) {
    const reason = oneLine(error?.message ?? stderr).slice(-200) || `exit status ${status}`;
    throw new InputError(`--instructions needs Valgrind, and ${valgrind} does not work (${reason}); ${INSTALL}`);
  }
  return { valgrind, vgdb, setup: `Valgrind ${version} and ${cLibrary()} on ${processor}` };
}

export function requireValgrind(): Valgrind {
  found ??= find();
  return found;
}

const OBSTACLES: [RegExp, string][] = [
  [
    /unhandled instruction|unrecognised instruction|SIGILL/i,
    "it uses an instruction that Valgrind does not know, such as one of AVX-512; build it without -march=native",
  ],
  [
    /unhandled dwarf|debuginfo reader|corrupted debuginfo/i,
    "Valgrind cannot read its debugging information; build it with -gdwarf-4 or without -g, or upgrade Valgrind",
  ],
  [/ASan runtime|Sanitizer/, "Valgrind cannot run a sanitizer; build it without -fsanitize"],
  [/unhandled \S+ syscall/, "it makes a system call that Valgrind does not know; upgrade Valgrind"],
  [/the 'impossible' happened|Assertion .* failed|Valgrind's memory management/, "Valgrind itself failed; upgrade it"],
];

/** Explains why a contender failed only under Valgrind, if `log` shows a known cause. */
export function obstacleIn(log: string): string | undefined {
  return OBSTACLES.find(([sign]) => sign.test(log))?.[1];
}
