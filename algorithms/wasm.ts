/** What every user of WebAssembly here shares. */

export const PAGE = 65536;

/** Without `Buffer`, so that a decoder can run in a browser. */
function fromBase64(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** Returns a function that gives the module. It is compiled on first use, so that the memory pass counts it. */
export function lazyModule(base64: string): () => WebAssembly.Module {
  let compiled: WebAssembly.Module | undefined;
  return () => {
    compiled ??= new WebAssembly.Module(fromBase64(base64));
    return compiled;
  };
}

/** Throws a RangeError if the memory cannot have so many bytes. */
export function growTo(memory: WebAssembly.Memory, bytes: number): void {
  const missing = Math.ceil((bytes - memory.buffer.byteLength) / PAGE);
  if (missing > 0) memory.grow(missing);
}
