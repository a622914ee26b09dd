import { BinaryReader, WireType } from '@bufbuild/protobuf/wire';

const utf8 = new TextDecoder();

/** A protobuf message, read by field number. Its bytes are viewed, never copied, so weights stay where they are. */
export class Message {
  private readonly fields = new Map<number, Uint8Array[]>();

  constructor(bytes: Uint8Array) {
    for (const reader = new BinaryReader(bytes); reader.pos < reader.len; ) {
      const [number, wireType] = reader.tag();
      const value = wireType === WireType.LengthDelimited ? reader.bytes() : reader.skip(wireType, number);
      const repeats = this.fields.get(number) ?? [];
      repeats.push(value);
      this.fields.set(number, repeats);
    }
  }

  has(number: number): boolean {
    return this.fields.has(number);
  }

  /** The bytes of each value, or of each packed run of values. */
  chunks(number: number): Uint8Array[] {
    return this.fields.get(number) ?? [];
  }

  messages(number: number): Message[] {
    return this.chunks(number).map((bytes) => new Message(bytes));
  }

  message(number: number): Message | undefined {
    return this.messages(number).at(-1);
  }

  strings(number: number): string[] {
    return this.chunks(number).map((bytes) => utf8.decode(bytes));
  }

  string(number: number): string {
    return this.strings(number).at(-1) ?? '';
  }

  private repeated<Item>(number: number, read: (reader: BinaryReader) => Item): Item[] {
    const items: Item[] = [];
    for (const bytes of this.chunks(number))
      for (const reader = new BinaryReader(bytes); reader.pos < reader.len; ) items.push(read(reader));
    return items;
  }

  integers(number: number): bigint[] {
    return this.repeated(number, (reader) => BigInt(reader.int64()));
  }

  integer(number: number): number {
    return Number(this.integers(number).at(-1) ?? 0);
  }

  floats(number: number): number[] {
    return this.repeated(number, (reader) => reader.float());
  }
}
