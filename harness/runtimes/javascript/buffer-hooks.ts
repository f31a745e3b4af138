/** Wraps the functions that make buffers. Do this before the contender is loaded, because it may keep references to them. */

export interface BufferListener {
  /** Called just after a buffer was made. */
  allocated(bytes: number): void;
  /** Called just after a view of an existing buffer was made. */
  viewed(): void;
}

type Constructor = new (first?: unknown, second?: unknown, third?: unknown) => { byteLength: number };

const VIEWS = ["Int8", "Uint8", "Uint8Clamped", "Int16", "Uint16", "Int32", "Uint32", "BigInt64", "BigUint64"]
  .concat("Float16", "Float32", "Float64")
  .map((type) => `${type}Array`);
/** V8 keeps a typed array of up to this many bytes among its objects. */
const LARGEST_IN_HEAP = 64;
const { ArrayBuffer: PlainBuffer, SharedArrayBuffer: SharedBuffer } = globalThis;

let listener: BufferListener | undefined;
let resizable = false;

export function listenToBuffers(next: BufferListener | undefined): void {
  listener = next;
}

/** Neither V8's totals nor Node's follow such a buffer as it grows. */
export const madeResizableBuffer = (): boolean => resizable;

const isBuffer = (value: unknown): boolean => value instanceof PlainBuffer || value instanceof SharedBuffer;

/** `slice`, `subarray`, `map` and `from` find the wrapper too, through `constructor`. */
function wrapConstructor(name: string, isView: boolean): void {
  const Original = Reflect.get(globalThis, name) as Constructor | undefined;
  if (!Original) return;
  // A Proxy would allocate a list of arguments for every call, which would count as the contender's.
  function Wrapper(first?: unknown, second?: unknown, third?: unknown): object {
    const Plain = Original as Constructor;
    const made =
      (new.target as unknown) === Wrapper
        ? new Plain(first, second, third)
        : Reflect.construct(Plain, [first, second, third], new.target);
    if (!isView && second !== undefined) resizable = true;
    if (!listener) return made;
    if (isView && (isBuffer(first) || made.byteLength <= LARGEST_IN_HEAP)) listener.viewed();
    else listener.allocated(made.byteLength);
    return made;
  }
  Object.setPrototypeOf(Wrapper, Original);
  Object.defineProperties(Wrapper, { name: { value: name }, prototype: { value: Original.prototype } });
  Original.prototype.constructor = Wrapper;
  Reflect.set(globalThis, name, Wrapper);
}

/** Some of Buffer's functions call others, and only the outermost reports. */
function wrapBufferFunction(name: string): void {
  const original = Reflect.get(Buffer, name) as (...args: unknown[]) => Buffer;
  Reflect.set(Buffer, name, (first: unknown, second: unknown, third: unknown): Buffer => {
    const outer = listener;
    if (!outer) return original(first, second, third);
    listener = undefined;
    try {
      const made = original(first, second, third);
      if (isBuffer(first) || made.length <= LARGEST_IN_HEAP) outer.viewed();
      else outer.allocated(made.length);
      return made;
    } finally {
      listener = outer;
    }
  });
}

export function hookBuffers(): void {
  // Otherwise small buffers would be cut from a pool that was allocated before the count began.
  Buffer.poolSize = 0;
  for (const name of [...VIEWS, "DataView"]) wrapConstructor(name, true);
  for (const name of ["ArrayBuffer", "SharedArrayBuffer"]) wrapConstructor(name, false);
  for (const name of ["alloc", "allocUnsafe", "allocUnsafeSlow", "from", "concat"]) wrapBufferFunction(name);
}
