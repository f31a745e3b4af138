/** A process that calls a shared library for `encode` and `decode`, which have no workers. ../host.ts has the protocol. */
import { readSync, writeFileSync } from "node:fs";
import type { HostReply, HostRequest } from "../host.js";
import { Meter } from "../meter.js";
import { loadLibrary } from "./library.js";

const CHANNEL = 3;
const MAX_READ = 2 ** 30;
const source = JSON.parse(process.argv[2]);
let inputs: Uint8Array[] = [];

function read(length: number): Buffer {
  const bytes = Buffer.alloc(length);
  for (let at = 0; at < length; ) {
    const got = readSync(CHANNEL, bytes, at, Math.min(length - at, MAX_READ), null);
    if (got === 0) process.exit(0);
    at += got;
  }
  return bytes;
}

function readRequest(): HostRequest {
  const line: Buffer[] = [];
  while (line.at(-1)?.toString() !== "\n") line.push(read(1));
  return JSON.parse(Buffer.concat(line).toString());
}

function answer(request: HostRequest): Partial<HostReply> & { output?: Uint8Array } {
  try {
    if (request.do === "hold") inputs = request.lengths.map(read);
    const meter = new Meter();
    const { declared, signs, call } = loadLibrary(source, meter);
    if (request.do !== "call") return { about: JSON.stringify(declared), signs };
    return { output: call(request.name, inputs, request.params), ms: meter.ms, cpuMs: meter.cpuMs };
  } catch (error) {
    return { error: (error as Error).message };
  }
}

for (;;) {
  const { output = new Uint8Array(0), ...reply } = answer(readRequest());
  writeFileSync(CHANNEL, `${JSON.stringify({ ...reply, length: output.length })}\n`);
  writeFileSync(CHANNEL, output);
}
