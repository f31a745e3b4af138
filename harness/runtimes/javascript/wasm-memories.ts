/** Finds the WebAssembly memories of this process. JavaScript cannot list them, so this notes each one as it is made. */
import { getHeapStatistics } from "node:v8";

interface Known {
  memory: WeakRef<WebAssembly.Memory>;
  /** Its size when it was last seen, which still counts as allocated once it has been collected. */
  bytes: number;
}

const known: Known[] = [];
const seen = new WeakSet<WebAssembly.Memory>();

function note(made: unknown): void {
  if (made instanceof WebAssembly.Instance) for (const exported of Object.values(made.exports)) note(exported);
  if (!(made instanceof WebAssembly.Memory) || seen.has(made)) return;
  seen.add(made);
  known.push({ memory: new WeakRef(made), bytes: 0 });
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

/**
 * Returns a function that gives the bytes of WebAssembly memory that V8's `external_memory` leaves out: none up to Node 24,
 * and all of them in Node 26. Call this before the contender is loaded.
 */
export function watchUncountedWasm(): () => number {
  if (isCountedByV8()) return () => 0;
  startNoting();
  return () => {
    for (const each of known) each.bytes = each.memory.deref()?.buffer.byteLength ?? each.bytes;
    return known.reduce((sum, { bytes }) => sum + bytes, 0);
  };
}
