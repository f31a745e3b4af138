/** Finds the WebAssembly memories of this process. JavaScript cannot list them, so this notes each one as it is made. */
import { getHeapStatistics } from "node:v8";

/** A memory that is noted cannot be collected until the call ends, so noting very many would raise the peak. */
const MAX_HELD = 4;

const held: WebAssembly.Memory[] = [];
/** The last sizes of the memories beyond those. */
const others: { memory?: WeakRef<WebAssembly.Memory>; bytes: number }[] = [];
const seen = new WeakSet<WebAssembly.Memory>();
let isCounted = true;

function note(made: unknown): void {
  if (made instanceof WebAssembly.Instance) for (const exported of Object.values(made.exports)) note(exported);
  if (!(made instanceof WebAssembly.Memory) || seen.has(made)) return;
  seen.add(made);
  if (held.length < MAX_HELD) held.push(made);
  else others.push({ memory: isCounted ? undefined : new WeakRef(made), bytes: made.buffer.byteLength });
}

function noting<Class extends new (...args: never[]) => object>(original: Class): Class {
  return new Proxy(original, {
    construct(target, args, newTarget) {
      const made = Reflect.construct(target, args, newTarget);
      note(made);
      return made;
    },
  });
}

function startNoting(): void {
  const instantiate = WebAssembly.instantiate as (...args: unknown[]) => Promise<object>;
  Object.assign(WebAssembly, {
    Memory: noting(WebAssembly.Memory),
    Instance: noting(WebAssembly.Instance),
    async instantiate(...args: unknown[]): Promise<object> {
      const made = await instantiate(...args);
      note("instance" in made ? made.instance : made);
      return made;
    },
  });
}

function isCountedByV8(): boolean {
  const before = getHeapStatistics().external_memory;
  const { buffer } = new WebAssembly.Memory({ initial: 1 });
  return getHeapStatistics().external_memory - before >= buffer.byteLength;
}

/** Call this before the contender is loaded. */
export function watchWasm(): void {
  isCounted = isCountedByV8();
  startNoting();
}

/** The sizes of all the memories that have been made. */
export function wasmBytes(): number {
  for (const each of others) each.bytes = each.memory?.deref()?.buffer.byteLength ?? each.bytes;
  return (
    held.reduce((sum, { buffer }) => sum + buffer.byteLength, 0) + others.reduce((sum, { bytes }) => sum + bytes, 0)
  );
}

/** The part of that which V8's `external_memory` leaves out: none up to Node 24, and all of it in Node 26. */
export const uncountedWasmBytes = (): number => (isCounted ? 0 : wasmBytes());

/** Undefined if there were too many to keep. */
export const wasmMemories = (): WebAssembly.Memory[] | undefined => (others.length > 0 ? undefined : [...held]);
