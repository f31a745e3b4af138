/** Protobuf messages as wharf frames them: each is a length and then proto3 bytes. Only its position says what it is. */
import { BinaryReader, BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { asBuffer } from "../../bytes.js";
import type { Reader } from "../reader.js";

type Field = [number: number, value: number | string | Uint8Array];

/** As in proto3, a field that is zero or an empty string is left out. Bytes, which may be a message, are always written. */
export function writeMessage(fields: Field[]): Uint8Array {
  const writer = new BinaryWriter();
  for (const [number, value] of fields) {
    if (value === 0 || value === "") continue;
    if (typeof value === "number") writer.tag(number, WireType.Varint).uint64(value);
    else writer.tag(number, WireType.LengthDelimited).bytes(typeof value === "string" ? Buffer.from(value) : value);
  }
  return writer.finish();
}

export function delimited(bytes: Uint8Array): Uint8Array[] {
  return [new BinaryWriter().uint32(bytes.length).finish(), bytes];
}

/** A parsed message. An absent field reads as zero or empty, and unknown ones are ignored. */
export class Message {
  private readonly numbers = new Map<number, number>();
  private readonly chunks = new Map<number, Uint8Array[]>();
  /** The bytes that each number field took, with its tag. */
  private readonly widths = new Map<number, number>();

  constructor(
    private readonly input: Reader,
    bytes: Uint8Array,
    readonly offset: number,
  ) {
    const reader = new BinaryReader(bytes);
    try {
      while (reader.pos < reader.len) this.readField(reader);
    } catch (error) {
      this.fail(`a protobuf message is damaged: ${(error as Error).message}`);
    }
  }

  static read(input: Reader): Message {
    const offset = input.at;
    return new Message(input, input.take(input.varintLE()), offset);
  }

  private readField(reader: BinaryReader): void {
    const start = reader.pos;
    const [number, type] = reader.tag();
    if (type === WireType.Varint) {
      this.numbers.set(number, Number(reader.uint64()));
      this.widths.set(number, reader.pos - start);
    } else if (type === WireType.LengthDelimited) {
      const chunks = this.chunks.get(number) ?? [];
      chunks.push(reader.bytes());
      this.chunks.set(number, chunks);
    } else {
      reader.skip(type, number);
    }
  }

  fail(reason: string): never {
    this.input.fail(reason, this.offset);
  }

  number(field: number): number {
    return this.numbers.get(field) ?? 0;
  }

  width(field: number): number {
    return this.widths.get(field) ?? 0;
  }

  bytes(field: number): Uint8Array {
    return this.chunks.get(field)?.at(-1) ?? new Uint8Array(0);
  }

  text(field: number): string {
    return asBuffer(this.bytes(field)).toString();
  }

  messages(field: number): Message[] {
    return (this.chunks.get(field) ?? []).map((bytes) => new Message(this.input, bytes, this.offset));
  }
}
