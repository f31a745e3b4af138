/** Pairs like two builds of one program, for each of relink's processors. Stored patches are made from them, so they must never change. */
import { Random } from "../dist/statistics/random.js";
import { concat, LICENSES, noise } from "./data.js";

const FUNCTIONS = 200;
const RAM = 0x20000000;
const HEADER_BYTES = 1024;

const le = (length, value) => Array.from({ length }, (_, i) => (value >>> (8 * i)) & 255);

/** Each instruction is given its own address, a far target, a near one, and a random number. */
const X86 = [
  (_at, _far, _near, n) => [0x89, 0xc0 | (n & 63)],
  (_at, _far, _near, n) => [0x83, 0xc0 | (n & 7), (n >> 3) & 0x38],
  (at, far) => [0xe8, ...le(4, far - at - 5)],
  (at, far) => [0x0f, 0x84, ...le(4, far - at - 6)],
  (at, _far, near) => [0x74, (near - at - 2) & 255],
];
const INSTRUCTIONS = {
  data: [(_at, _far, _near, n) => le(4, n | 0x40000000)],
  x86: [...X86, (_at, far) => [0x68, ...le(4, far)]],
  "x86-64": [...X86, (at, far) => [0x48, 0x8d, 0x05, ...le(4, far - at - 7)]],
  arm64: [
    (_at, _far, _near, n) => le(4, 0xaa0003e0 | (n & 0x1f001f)),
    (at, far) => le(4, 0x94000000 | (((far - at) >> 2) & 0x3ffffff)),
    (at, far) => le(4, 0x54000001 | ((((far - at) >> 2) & 0x7ffff) << 5)),
    (at, _far, near) => le(4, 0x36000000 | ((((near - at) >> 2) & 0x3fff) << 5)),
    (at, far) => le(4, 0x10000002 | (((far - at) & 3) << 29) | ((((far - at) >> 2) & 0x7ffff) << 5)),
    (at, far, _near, n) => {
      const pages = (far >> 12) - (at >> 12);
      const low = n & 1 ? 0x91000021 | ((far & 4095) << 10) : 0xb9400020 | ((far & 4095) << 8);
      return [...le(4, 0x90000001 | ((pages & 3) << 29) | (((pages >> 2) & 0x7ffff) << 5)), ...le(4, low)];
    },
  ],
  thumb: [
    (_at, _far, _near, n) => le(2, 0x1800 | (n & 0x1ff)),
    (at, far) => [
      ...le(2, 0xf000 | (((far - at - 4) >> 12) & 0x7ff)),
      ...le(2, 0xf800 | (((far - at - 4) >> 1) & 0x7ff)),
    ],
    (at, _far, near) => le(2, 0xe000 | (((near - at - 4) >> 1) & 0x7ff)),
    (at, _far, near) => le(2, 0xd100 | (((near - at - 4) >> 1) & 255)),
    (at, _far, near) => le(2, 0x4800 | (((near - ((at + 4) & -4)) >> 2) & 255)),
  ],
  xtensa: [
    (_at, _far, _near, n) => le(2, 0xd | (n & 0xff0)),
    (at, far) => le(3, 5 | (((far - ((at + 4) & -4)) >> 2) << 6)),
    (at, _far, near) => le(3, 6 | ((near - at - 4) << 6)),
    (at, far) => le(3, 0x21 | (((far - ((at + 3) & -4)) >> 2) << 8)),
  ],
};
const PROCESSORS = Object.keys(INSTRUCTIONS);

/** New has more functions, some constants changed, and its variables moved. `starts` are the functions' addresses. */
function assemble(processor, base, isNew, starts) {
  const instructions = INSTRUCTIONS[processor];
  const image = new Array(HEADER_BYTES).fill(0);
  const placed = [];
  const emit = (random, near, count) => {
    for (let i = 0; i < count; i++) {
      const instruction = instructions[Math.max(0, random.below(instructions.length + 6) - 6)];
      image.push(...instruction(base + image.length, starts[random.below(FUNCTIONS)], near, random.below(2 ** 30)));
    }
    while (image.length % 4) image.push(0);
  };
  for (let i = 0; i < FUNCTIONS; i++) {
    if (isNew && i % 25 === 7) emit(new Random(1000 + i), starts[i], 30);
    placed.push(base + image.length);
    emit(new Random(i + 1), starts[i + 1] ?? starts[i], 24);
    if (isNew && i % 40 === 3) image[image.length - 20] ^= 0x10;
  }
  const codeEnd = image.length;
  const random = new Random(9);
  for (let i = 0; i < FUNCTIONS; i++) {
    const at = base + image.length;
    image.push(...le(4, starts[random.below(FUNCTIONS)]), ...le(4, starts[random.below(20)] - at - 4));
    image.push(...le(4, RAM + 4 * random.below(500) + (isNew ? 24 : 0)), ...random.bytes(12));
  }
  return { image: Buffer.from(image), placed, codeEnd };
}

/** Each writes the headers of two sections: the code, and the data after it. */
const HEADERS = {
  elf(image, sections, processor, base) {
    image.write("\x7fELF\x02", "latin1");
    image.writeUInt16LE({ "x86-64": 62, arm64: 183 }[processor], 18);
    image.writeUInt32LE(64, 40);
    image.writeUInt32LE(64 + (sections.length << 16), 58);
    for (const [i, [offset, size]] of sections.entries())
      for (const [at, value] of Object.entries({ 4: 1, 8: i ? 2 : 6, 16: base + offset, 24: offset, 32: size }))
        image.writeUInt32LE(value, 64 + 64 * i + Number(at));
  },
  pe(image, sections, processor, base) {
    image.write("MZ");
    image.writeUInt32LE(64, 0x3c);
    image.write("PE", 64);
    image.writeUInt32LE({ x86: 332, thumb: 452 }[processor] + (sections.length << 16), 68);
    image.writeUInt16LE(96, 84);
    image.writeUInt32LE(base, 116);
    for (const [i, [offset, size]] of sections.entries())
      for (const [at, value] of Object.entries({ 12: offset, 16: size, 20: offset, 36: i ? 0x40 : 0x20 }))
        image.writeUInt32LE(value, 184 + 40 * i + Number(at));
  },
  "mach-o"(image, sections, processor) {
    const header = { 0: 0xfeedfacf, 4: { "x86-64": 16777223, arm64: 16777228 }[processor], 16: 1, 32: 0x19, 96: 2 };
    for (const [at, value] of Object.entries(header)) image.writeUInt32LE(value, Number(at));
    for (const [i, [offset, size]] of sections.entries())
      for (const [at, value] of Object.entries({ 32: offset, 40: size, 48: offset, 64: i ? 0 : 0x400 }))
        image.writeUInt32LE(value, 104 + 80 * i + Number(at));
  },
};

/** Without `format`, the files have no headers, as with firmware. */
function programPair(processor, format?) {
  const base = format === "mach-o" ? 0 : 0x08004000;
  return [false, true].map((isNew) => {
    const { placed } = assemble(processor, base, isNew, new Array(FUNCTIONS).fill(base));
    const { image, codeEnd } = assemble(processor, base, isNew, placed);
    const sections = [
      [HEADER_BYTES, codeEnd - HEADER_BYTES],
      [codeEnd, image.length - codeEnd],
    ];
    if (format) HEADERS[format](image, sections, processor, base);
    return new Uint8Array(image);
  });
}

export const PROGRAMS = Object.fromEntries(
  [
    ...PROCESSORS.map((processor) => [processor]),
    ["x86-64", "elf"],
    ["arm64", "elf"],
    ["x86", "pe"],
    ["thumb", "pe"],
    ["x86-64", "mach-o"],
    ["arm64", "mach-o"],
  ].map((args) => [args.join("."), programPair(...args)]),
);

/** The pairs of the stored patches. */
export const RELINK_PAIRS = {
  ...PROGRAMS,
  gfdl: LICENSES.gfdl,
  noise: [LICENSES.gfdl[0], concat(noise(3000), LICENSES.gfdl[0])],
};
