/**
 * Unpacks .xz synchronously, by waiting for a thread that runs xz-decompress, whose only interface is a stream.
 * The synchronous @napi-rs/lzma 1.4 will not do: it decodes chunks hidden inside others, so nothing bounds its output.
 */
import { createRequire } from "node:module";
import type * as Threads from "node:worker_threads";
import type * as Xz from "xz-decompress";

interface Job {
  packed: Uint8Array;
  /** Shared, and of the size that is expected. */
  plain: Uint8Array;
  /** Shared. It goes from 0 to 1 for success, or to 2. */
  state: Int32Array;
}

/** Only a thread that has died takes so long, and a waiting thread cannot hear of that. */
const PATIENCE_MS = 600_000;

/** The thread is given this function's text, so it may use nothing from outside itself. */
function serve({ parentPort }: typeof Threads, { XzReadableStream }: typeof Xz): void {
  parentPort?.on("message", async ({ packed, plain, state }: Job) => {
    try {
      const source = new ReadableStream<Uint8Array>({
        start(controller) {
          controller.enqueue(packed);
          controller.close();
        },
      });
      const reader = new XzReadableStream(source).getReader();
      let length = 0;
      for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
        plain.set(piece.value, length);
        length += piece.value.length;
      }
      Atomics.store(state, 0, length === plain.length ? 1 : 2);
    } catch {
      Atomics.store(state, 0, 2);
    }
    Atomics.notify(state, 0);
  });
}

let thread: Threads.Worker | undefined;

function startThread(): Threads.Worker {
  const load = createRequire(import.meta.url);
  const { Worker } = load("node:worker_threads") as typeof Threads;
  const code = `const threads = require("node:worker_threads"); (${serve})(threads, require(threads.workerData));`;
  const worker = new Worker(code, { eval: true, execArgv: [], workerData: load.resolve("xz-decompress") });
  worker.unref();
  return worker;
}

/** Undefined if the data is damaged, or does not give exactly `length` bytes. */
export function unpackXz(packed: Uint8Array, length: number): Uint8Array | undefined {
  const plain = new Uint8Array(new SharedArrayBuffer(length));
  const state = new Int32Array(new SharedArrayBuffer(4));
  thread ??= startThread();
  thread.postMessage({ packed, plain, state } satisfies Job);
  if (Atomics.wait(state, 0, 0, PATIENCE_MS) === "timed-out") throw new Error("the thread that unpacks LZMA has died");
  return Atomics.load(state, 0) === 1 ? plain : undefined;
}
