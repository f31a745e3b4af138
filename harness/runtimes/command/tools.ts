/**
 * The outside programs that deltabench knows, each with the flags that its manual recommends for the job. An entry gives
 * the steps for some parameters and file sizes. If no sizes are given, what depends on them stays a placeholder.
 */
import { MAX_INPUT_BYTES, MiB } from "../../../algorithms/algorithm.js";
import type { ParamValue } from "../../../algorithms/params.js";
import { helpMentions } from "../../platform/programs.js";
import type { FileSizes } from "../runtime.js";
import type { CommandDefinition, Define } from "./definition.js";
import type { Step } from "./step.js";

const steps = (...lines: string[]): Step[] => lines.map((line) => ({ args: line.split(" ").filter(Boolean) }));
const apt = (name: string, brew = name): string => `apt install ${name}, or brew install ${brew}`;
const level = (value: number, min: number, max: number): CommandDefinition["params"] => ({
  level: { default: value, min, max, description: "compression level" },
});

/**
 * xdelta3 finds a copy only within half of its source window, so the window must be twice old. Its hash table grows with
 * the window, and up to the default of 64 MiB, eight times old keeps the collisions that would cost size away.
 */
function sourceWindow(sizes?: FileSizes): number | string {
  if (!sizes) return "{window}";
  const roomy = Math.min(8 * sizes.old, 64 * MiB);
  return Math.min(Math.max(MiB / 2, roomy, 2 * sizes.old), 2 ** 31 - 1);
}

/**
 * For level 19 and up, zstd's manual advises a long target length and a large search tree. This tree spans both files,
 * up to 1 GiB of memory. Level 22 has that much of its own accord, and zstd trims a tree that is larger than its window.
 */
function thoroughSearch(level: number, sizes?: FileSizes): string {
  if (!(level >= 19)) return "";
  const spanning = sizes && Math.ceil(Math.log2(sizes.old + sizes.new + 1)) + 1;
  const chainLog = spanning === undefined ? "{chainLog}" : Math.min(28, Math.max(24, spanning));
  return `${level > 19 ? "--ultra " : ""}--zstd=targetLength=4096,chainLog=${chainLog}`;
}

/** From 1.5.4, zstd reads and writes in threads of their own even under --single-thread. Earlier versions lack the flag. */
const zstd = (): string => (helpMentions(["zstd", "-H"], "asyncio") ? "zstd -q -f --no-asyncio" : "zstd -q -f");

/** The first flags gave HDiffPatch 4.12 its smallest patches. The second are its usual search, with zstd. */
function hdiffzFlags(level: ParamValue | undefined): string {
  return Number(level) >= 0 ? "-m-6 -SD -c-zstd-{level}-24" : "-m-2 -block-0 -SD -c-lzma-9-16m";
}

export const TOOLS: Record<string, Define> = {
  xdelta3: ({ secondary }, sizes) => ({
    name: "xdelta3",
    description: "xdelta3, writing plain VCDIFF unless `secondary` is set",
    params: {
      ...level(3, 0, 9),
      secondary: { default: "none", values: ["none", "lzma", "djw", "fgk"], description: "secondary compressor" },
    },
    // -D and -R stop it unpacking inputs that look compressed. -A= keeps file names out of the patch; -n, the checksum.
    encode: steps(`xdelta3 -e -f -{level} -B ${sourceWindow(sizes)} -D -S {secondary} -A= -n -s {old} {new} {patch}`),
    decode: steps(`xdelta3 -d -f -B ${sourceWindow(sizes)} -D -R -s {old} {patch} {out}`),
    version: ["xdelta3", "-V"],
    format: secondary === "none" || secondary === "lzma" ? "vcdiff" : undefined,
    compresses: secondary !== "none",
    notBuiltIn: /(unrecognized|unavailable)[a-z ]* secondary compressor[a-z ]*: \w+/,
    install: apt("xdelta3", "xdelta"),
  }),
  rdiff: () => ({
    name: "rdiff",
    description: "librsync's rdiff: signature, then delta",
    params: { blockSize: { default: 0, min: 0, max: 2 ** 24, description: "bytes in a block; 0 is librsync's rule" } },
    encode: steps("rdiff -f -b {blockSize} signature {old} {signature}", "rdiff -f delta {signature} {new} {patch}"),
    decode: steps("rdiff -f patch {old} {patch} {out}"),
    version: ["rdiff", "--version"],
    format: "rdiff",
    install: apt("rdiff", "librsync"),
  }),
  bsdiff: () => ({
    name: "bsdiff",
    description: "bsdiff: approximate matches from a suffix array, and bzip2",
    encode: steps("bsdiff {old} {new} {patch}"),
    decode: steps("bspatch {old} {out} {patch}"),
    format: "bsdiff40",
    compresses: true,
    refusesEmpty: true,
    install: apt("bsdiff"),
  }),
  zstd: (params, sizes) => ({
    name: "zstd",
    description: "zstd --patch-from",
    params: level(19, 1, 22),
    // --patch-from aborts on an empty new file, whose frame refers to nothing in any case.
    encode: steps(
      sizes?.new === 0
        ? `${zstd()} --single-thread {new} -o {patch}`
        : `${zstd()} --single-thread ${thoroughSearch(Number(params.level), sizes)} -{level} --patch-from={old} {new} -o {patch}`,
    ),
    decode: steps(`${zstd()} -d --long=31 --patch-from={old} {patch} -o {out}`),
    version: ["zstd", "--version"],
    compresses: true,
    maxInputBytes: 2 ** 31 - 1,
    install: apt("zstd"),
  }),
  hdiffz: (params) => ({
    name: "hdiffz",
    description: "HDiffPatch, on one thread",
    params: {
      level: { default: -1, min: -1, max: 22, description: "zstd's level; -1 is LZMA and a more thorough search" },
    },
    // -d leaves out its own check of the patch, which would be timed as encoding.
    encode: steps(`hdiffz -f -d -p-1 ${hdiffzFlags(params.level)} {old} {new} {patch}`),
    decode: steps("hpatchz -f {old} {patch} {out}"),
    version: ["hdiffz", "-v"],
    compresses: true,
    install: "put hdiffz and hpatchz from github.com/sisong/HDiffPatch on PATH",
  }),
  "fossil-scm": () => ({
    name: "fossil-scm",
    description: "the fossil program's own encoder",
    encode: steps("fossil test-delta-create {old} {new} {patch}"),
    decode: steps("fossil test-delta-apply {old} {patch} {out}"),
    version: ["fossil", "version"],
    format: "fossil",
    maxInputBytes: MAX_INPUT_BYTES,
    install: apt("fossil"),
  }),
};
