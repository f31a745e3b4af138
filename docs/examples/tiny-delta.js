// A small delta library with an interface of its own. In docs/ci.md it stands for yours.
const BLOCK = 8;

const blockAt = (bytes, at) => String.fromCharCode(...bytes.subarray(at, at + BLOCK));

/** Returns JSON: a list of copies, each as [from, length], and of new bytes, one number each. */
export function diff({ source, target }) {
  const places = new Map();
  for (let at = source.length - BLOCK; at >= 0; at--) places.set(blockAt(source, at), at);
  const steps = [];
  for (let at = 0; at < target.length; ) {
    const from = places.get(blockAt(target, at));
    let length = 1;
    while (from !== undefined && at + length < target.length && target[at + length] === source[from + length]) length++;
    steps.push(from === undefined ? target[at] : [from, length]);
    at += length;
  }
  return JSON.stringify(steps);
}

/** Returns an array of byte values. */
export function apply({ source, delta }) {
  return JSON.parse(delta).flatMap((step) =>
    Array.isArray(step) ? [...source.subarray(step[0], step[0] + step[1])] : step,
  );
}
