/** Builds and takes apart detools' patches without the code under test. */
import { HeatshrinkDecoder } from "heatshrink-ts";
import { concat } from "./data.js";

export function number(value) {
  const groups = [(Math.abs(value) % 64) + (value < 0 ? 64 : 0)];
  for (let rest = Math.floor(Math.abs(value) / 64); rest > 0; rest = Math.floor(rest / 128)) groups.push(rest % 128);
  return Uint8Array.from(groups, (group, i) => (i < groups.length - 1 ? group + 128 : group));
}

/** Joins bytes, and numbers in detools' code. */
export const fields = (...parts) => concat(...parts.map((part) => (typeof part === "number" ? number(part) : part)));

export function cursorOver(data) {
  let at = 0;
  const take = (length) => {
    if (at + length > data.length) throw new Error("read past the end");
    at += length;
    return data.subarray(at - length, at);
  };
  return {
    take,
    rest: () => take(data.length - at),
    number() {
      const [first] = take(1);
      let value = first & 63;
      for (let byte = first, scale = 64; byte & 128; scale *= 128) {
        [byte] = take(1);
        value += (byte & 127) * scale;
      }
      return first & 64 ? -value : value;
    },
  };
}

/** Takes the byte that gives the window and the length, and then the stream. */
export function unshrink(stream) {
  const decoder = new HeatshrinkDecoder((stream[0] >> 4) + 4, (stream[0] & 15) + 3, stream.length);
  decoder.process(stream.subarray(1));
  return decoder.getOutput();
}
