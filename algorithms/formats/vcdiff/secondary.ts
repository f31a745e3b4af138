/** xdelta3's secondary compression. Each kind of section has one LZMA stream, which runs on across all windows. */
import { Bytes } from "../../bytes.js";
import { overLimit } from "../output.js";
import { Reader } from "../reader.js";
import { SECTIONS } from "./layout.js";
import { type Dialect, readWindowHead, readWindowStart } from "./read-window.js";
import { XzStream } from "./xz-stream.js";

/** No encoder spends more than two bytes on a byte of output, so the limit on the output bounds the sections too. */
const sectionRoom = (declared: number): number => 2 * declared + 64;

function gather({ format, bytes, at }: Reader, dialect: Dialect): XzStream[] {
  const input = new Reader(format, bytes, at);
  const streams = SECTIONS.map(() => new XzStream());
  while (input.remaining > 0) {
    const { declared, packed, lengths } = readWindowHead(input, readWindowStart(input), dialect);
    let room = sectionRoom(declared);
    for (const [kind, length] of lengths.entries()) {
      const section = input.section(length);
      if (!(packed & (1 << kind))) continue;
      const plainBytes = section.varint();
      room -= plainBytes;
      if (room < 0) section.fail(`the sections unpack to more than a window of ${declared} bytes can use`);
      streams[kind].add(section, plainBytes);
    }
  }
  return streams;
}

/** Unpacks the sections of all the windows that follow. `limit` is that of the output. */
export function unpackSections(input: Reader, dialect: Dialect, limit: number): Reader[] {
  const streams = gather(input, dialect);
  const total = streams.reduce((sum, { plainBytes }) => sum + plainBytes, 0);
  if (total > sectionRoom(limit)) input.fail(overLimit(limit));
  return streams.map((stream, kind) => {
    let plain: Uint8Array | undefined;
    try {
      plain = stream.unpack(input);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      input.fail(`there is no memory for ${stream.plainBytes} bytes of ${SECTIONS[kind]}`, stream.start);
    }
    if (!plain) input.fail(`the LZMA stream of ${SECTIONS[kind]} is damaged`, stream.start);
    return new Reader(input.format, new Bytes(plain));
  });
}
