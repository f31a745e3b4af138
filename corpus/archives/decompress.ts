/** Takes the compression off a file. Like `tar`, it runs a program for the formats that it does not know itself. */
import { spawn } from "node:child_process";
import { appendFileSync, createReadStream, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { byteCounter } from "./extraction.js";

const PIECE_BYTES = 2 ** 20;
const PROGRAMS: Record<string, string | undefined> = {
  xz: "xz",
  lzma: "xz",
  bzip2: "bzip2",
  zstd: "zstd",
  lzip: "lzip",
  lz4: "lz4",
  compress: "gzip",
};

export const canDecompress = (format: string): boolean => format === "gzip" || format in PROGRAMS;

async function save(pieces: Readable, out: string, limit: number): Promise<void> {
  const count = byteCounter(limit);
  writeFileSync(out, "");
  for await (const piece of pieces) {
    count(piece.length);
    appendFileSync(out, piece);
  }
}

async function gunzip(path: string, out: string, limit: number): Promise<void> {
  const source = createReadStream(path);
  const stream = createGunzip({ chunkSize: PIECE_BYTES });
  source.on("error", (error) => stream.destroy(error)).pipe(stream);
  await save(stream, out, limit).finally(() => source.destroy());
  // zlib stops at a zero byte after the data. That is usually padding, but anything beyond it would be lost.
  for await (const piece of createReadStream(path, { start: stream.bytesWritten })) {
    if (piece.some(Boolean)) throw new Error("it has other data after the end of the gzip stream");
  }
}

async function runProgram(program: string, path: string, out: string, limit: number): Promise<void> {
  const child = spawn(program, ["-dc", resolve(path)], { stdio: ["ignore", "pipe", "pipe"] });
  let complaint = "";
  child.stderr.on("data", (text) => {
    complaint += text;
  });
  const failure = new Promise<string | undefined>((settle) => {
    child.on("error", () => settle(`it needs the program ${program}, which is not installed`));
    child.on("close", (code) =>
      settle(code === 0 ? undefined : complaint.trim().split("\n")[0] || `${program} failed`),
    );
  });
  await save(child.stdout, out, limit).catch((error) => {
    child.kill();
    throw error;
  });
  const reason = await failure;
  if (reason) throw new Error(reason);
}

export function decompress(format: string, path: string, out: string, limit: number): Promise<void> {
  const program = PROGRAMS[format];
  return program ? runProgram(program, path, out, limit) : gunzip(path, out, limit);
}
