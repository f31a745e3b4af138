// Rewrites a WebAssembly module so that it imports its memory as `env.memory`, with the same least size.
const HEADER_BYTES = 8;
const [IMPORTS, MEMORIES] = [2, 5];
const [MEMORY_KIND, NO_MAXIMUM] = [2, 0];

/** A LEB128 integer, and the bytes after it. */
function readInteger(bytes) {
  const length = bytes.findIndex((byte) => byte < 128) + 1;
  const value = bytes.subarray(0, length).reduceRight((sum, byte) => sum * 128 + (byte & 127), 0);
  return [value, bytes.subarray(length)];
}

const integer = (value) => (value < 128 ? [value] : [(value & 127) | 128, ...integer(value >>> 7)]);
const name = (text) => [...integer(text.length), ...Buffer.from(text)];

function sectionsOf(binary) {
  const sections = [];
  for (let rest = binary.subarray(HEADER_BYTES); rest.length > 0; ) {
    const [length, after] = readInteger(rest.subarray(1));
    sections.push({ id: rest[0], body: after.subarray(0, length) });
    rest = after.subarray(length);
  }
  return sections;
}

export function importMemory(binary) {
  const sections = sectionsOf(binary);
  const [imports, memories] = [IMPORTS, MEMORIES].map((wanted) => sections.find(({ id }) => id === wanted));
  // The count of memories and the first one's flags come before its size.
  const [pages] = readInteger(memories.body.subarray(2));
  const [count, entries] = readInteger(imports.body);
  const entry = [...name("env"), ...name("memory"), MEMORY_KIND, NO_MAXIMUM, ...integer(pages)];
  imports.body = Buffer.from([...integer(count + 1), ...entries, ...entry]);
  const kept = sections.filter((section) => section !== memories);
  return Buffer.concat([
    binary.subarray(0, HEADER_BYTES),
    ...kept.flatMap(({ id, body }) => [Buffer.from([id, ...integer(body.length)]), body]),
  ]);
}
