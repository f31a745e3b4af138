/**
 * A host is a long-lived process that calls a contender for a worker, such as a Python interpreter. The two talk on
 * descriptor 3, so that what the contender prints cannot interfere. Each message is a line of JSON, followed by the bytes
 * whose lengths it gives. The host exits when the descriptor closes.
 */
import type { ChildProcess } from "node:child_process";
import type { Socket } from "node:net";
import type { Params } from "../../algorithms/params.js";
import { spawn } from "../platform/spawn.js";
import { type FunctionName, type HostedContender, parseDeclared } from "./hosted.js";
import type { Meter } from "./meter.js";
import { OutOfMemory, processFailure } from "./process-failure.js";

export type HostRequest =
  | { do: "ready" | "load" }
  | { do: "hold"; lengths: number[] }
  | { do: "call"; name: FunctionName; params: Params; repeat: number; marks: boolean };

/** `load` is answered with `about` and `signs`, and `call` with the times and the output. Any request may get an `error` instead. */
export interface HostReply {
  length: number;
  about: string;
  signs: boolean;
  ms: number;
  cpuMs: number;
  error?: string;
  noMemory?: boolean;
}

export interface HostLaunch {
  /** What a message calls the process. */
  title: string;
  args: string[];
  cwd?: string;
  env?: Record<string, string | undefined>;
}

type Answer = HostReply & { output: Uint8Array };

const NEWLINE = 10;
const STDERR_CHARS = 2000;
/** How long to wait for the rest of stderr after an exit. The host's own children may keep it open for ever. */
const STDERR_WAIT_MS = 100;

export class Host {
  private readonly child: ChildProcess;
  private readonly channel: Socket;
  private readonly chunks: AsyncIterator<Buffer>;
  private readonly ended: Promise<Error>;
  private held: Uint8Array[] = [];
  private stderr = "";

  constructor({ title, args: [program, ...args], cwd, env }: HostLaunch) {
    this.child = spawn(program, args, { cwd, env, windowsHide: true, stdio: ["ignore", "ignore", "pipe", "pipe"] });
    this.channel = this.child.stdio[3] as Socket;
    this.channel.on("error", () => {});
    this.chunks = this.channel[Symbol.asyncIterator]();
    this.child.stderr?.on("data", (chunk) => {
      this.stderr = (this.stderr + chunk).slice(-STDERR_CHARS);
    });
    (this.child.stderr as Socket).unref();
    this.ended = new Promise((resolve) => {
      this.child.on("error", (error) => resolve(new Error(`${program} did not start: ${error.message}`)));
      this.child.on("exit", (status, signal) => {
        const lastLine = (): string => this.stderr.trim().split("\n").at(-1) ?? "";
        setTimeout(() => resolve(processFailure(title, status, signal ?? undefined, lastLine())), STDERR_WAIT_MS);
      });
    });
  }

  get pid(): number {
    return this.child.pid ?? 0;
  }

  async ask(request: HostRequest, payload: Uint8Array[] = []): Promise<Answer> {
    // An idle host must not keep this process alive.
    for (const handle of [this.child, this.channel]) handle.ref();
    try {
      for (const part of [`${JSON.stringify(request)}\n`, ...payload]) this.channel.write(part);
      const answer = await this.receive();
      if (answer.error !== undefined) throw new (answer.noMemory ? OutOfMemory : Error)(answer.error);
      return answer;
    } finally {
      for (const handle of [this.child, this.channel]) handle.unref();
    }
  }

  /** Sends the inputs for the next calls, unless the host has them already. */
  async hold(inputs: Uint8Array[]): Promise<void> {
    if (inputs.length === this.held.length && inputs.every((each, i) => each === this.held[i])) return;
    this.held = inputs;
    await this.ask({ do: "hold", lengths: inputs.map(({ length }) => length) }, inputs);
  }

  /** Ends the host, which frees its memory. */
  stop(): void {
    this.child.kill("SIGKILL");
  }

  private async nextChunk(): Promise<Buffer> {
    const next = await this.chunks.next().catch(() => undefined);
    if (!next || next.done) throw await this.ended;
    return next.value;
  }

  private async receive(): Promise<Answer> {
    let head = await this.nextChunk();
    while (!head.includes(NEWLINE)) head = Buffer.concat([head, await this.nextChunk()]);
    const end = head.indexOf(NEWLINE);
    const reply: HostReply = JSON.parse(head.toString("utf8", 0, end));
    const output = new Uint8Array(reply.length);
    for (let at = 0, chunk = head.subarray(end + 1); ; chunk = await this.nextChunk()) {
      output.set(chunk, at);
      at += chunk.length;
      if (at === output.length) return { ...reply, output };
    }
  }
}

const hosts = new Map<string, Host>();

/** One host serves all of a contender's tasks in this process, as one import does for a module. */
export function hostFor(launch: HostLaunch, wrapper: string[] = []): Host {
  const args = [...wrapper, ...launch.args];
  const key = JSON.stringify(args);
  const host = hosts.get(key) ?? new Host({ ...launch, args });
  hosts.set(key, host);
  return host;
}

export async function loadHosted(launch: HostLaunch, meter: Meter): Promise<HostedContender> {
  let host = hostFor(launch, meter.wrapper);
  const { about, signs } = await host.ask({ do: "load" });
  let returnedBytes = 0;

  const call = async (name: FunctionName, inputs: Uint8Array[], params: Params): Promise<Uint8Array> => {
    // The wrapper may have been set since loading.
    if (host !== hostFor(launch, meter.wrapper)) {
      host = hostFor(launch, meter.wrapper);
      meter.pid = host.pid;
      await host.ask({ do: "load" });
    }
    await host.hold(inputs);
    // The outputs for a folder's earlier files count, though they are no longer in the host.
    const heldBytes = inputs.reduce((sum, { length }) => sum + length, 0);
    const peak = meter.peaks?.begin(host.pid, heldBytes - returnedBytes);
    const { ms, cpuMs, output } = await host.ask({
      do: "call",
      name,
      params,
      repeat: meter.repeat,
      marks: meter.marks,
    });
    if (peak) meter.peakBytes = peak();
    returnedBytes += output.length;
    meter.charge(ms, cpuMs);
    return output;
  };
  meter.repeats = true;
  meter.cpuMs ??= 0;
  meter.pid = host.pid;
  return { declared: parseDeclared(about, "ABOUT"), signs, call };
}
