/** The real programs. Each entry gives the commands for a set of parameters; `{name}` is filled in later. */
import { MAX_INPUT_BYTES } from "../../algorithms/algorithm.js";
import type { Params } from "../../algorithms/params.js";
import type { CommandDefinition, Step } from "./command.js";

const steps = (...lines: string[]): Step[] => lines.map((line) => ({ args: line.split(" ").filter(Boolean) }));
const apt = (name: string, brew = name): string => `apt install ${name}, or brew install ${brew}`;
const level = (value: number, min: number, max: number): CommandDefinition["params"] => ({
  level: { default: value, min, max, description: "compression level" },
});

export const TOOLS: Record<string, (params: Params) => CommandDefinition> = {
  xdelta3: ({ secondary }) => ({
    name: "xdelta3",
    description: "xdelta3, writing plain VCDIFF unless `secondary` is set",
    params: {
      ...level(3, 0, 9),
      secondary: { default: "none", values: ["none", "lzma", "djw", "fgk"], description: "secondary compressor" },
    },
    // -D and -R stop it unpacking inputs that look compressed. -A= keeps file names out of the patch; -n, the checksum.
    encode: steps("xdelta3 -e -f -{level} -D -S {secondary} -A= -n -s {old} {new} {patch}"),
    decode: steps("xdelta3 -d -f -D -R -s {old} {patch} {out}"),
    version: ["xdelta3", "-V"],
    format: secondary === "none" ? "vcdiff" : undefined,
    compresses: secondary !== "none",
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
    compresses: true,
    refusesEmpty: true,
    install: apt("bsdiff"),
  }),
  zstd: (params) => ({
    name: "zstd",
    description: "zstd --patch-from",
    params: level(19, 1, 22),
    encode: steps(
      `zstd -q -f ${Number(params.level) > 19 ? "--ultra --single-thread" : ""} -{level} --patch-from={old} {new} -o {patch}`,
    ),
    decode: steps("zstd -q -f -d --long=31 --patch-from={old} {patch} -o {out}"),
    version: ["zstd", "--version"],
    compresses: true,
    maxInputBytes: 2 ** 31 - 1,
    install: apt("zstd"),
  }),
  hdiffz: () => ({
    name: "hdiffz",
    description: "HDiffPatch, on one thread, with zstd",
    params: level(21, 0, 22),
    // -d leaves out its own check of the patch, which would be timed as encoding.
    encode: steps("hdiffz -f -d -p-1 -m-6 -SD -c-zstd-{level}-24 {old} {new} {patch}"),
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
