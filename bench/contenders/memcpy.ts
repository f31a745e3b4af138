/** Its decoder makes one copy of the new file, which is the least that any decoder can do. */
export default {
  name: "memcpy",
  encode: (_old: Uint8Array, next: Uint8Array): Uint8Array => next,
  decode(_old: Uint8Array, patch: Uint8Array): Uint8Array {
    const copy = Buffer.allocUnsafeSlow(patch.length);
    copy.set(patch);
    return copy;
  },
};
