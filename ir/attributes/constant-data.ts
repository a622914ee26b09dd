/** The bytes of constants, apart from their types. Those of a large one need not be in memory until code runs on them. */
import { InternTable } from '../support/caches.ts';
import { memo } from '../support/interned.ts';

/** From this size on, a constant is a weight: it is not folded or shown in messages, and stays out of LLVM IR. */
export const LARGE_CONSTANT_BYTES = 1 << 16;

/** The bytes of a large constant that are hashed, at most. Comparing settles the rest. */
const HASHED_BYTES = 1 << 12;

/** Writes a constant's bytes into zeros that are aligned for any typed array. It may be called many times, or never. */
export type WriteBytes = (into: Uint8Array) => void;

let nextId = 0;

/** Bytes that never change: either held, or deferred, which is to say written afresh wherever they are needed. */
export class ConstantData {
  private static readonly byHash = new InternTable<number, ConstantData[]>();
  private static readonly byRecipe = new InternTable<string, ConstantData>();
  readonly id = nextId++;

  private constructor(
    readonly length: number,
    private source: Uint8Array | WriteBytes,
    /** @internal The data with this hash. Holding the list keeps it in the table. */
    readonly bucket?: readonly ConstantData[],
  ) {}

  /** Takes over `bytes`, which must not change afterwards. Equal bytes give the same object. */
  static of(bytes: Uint8Array): ConstantData {
    const bucket = memo(ConstantData.byHash, hashBytes(bytes), () => []);
    for (const known of bucket) if (sameBytes(known.bytes, bytes)) return known;
    const data = new ConstantData(bytes.length, bytes, bucket);
    bucket.push(data);
    return data;
  }

  /** Bytes that take no memory for now, such as a part of a file. */
  static deferred(length: number, write: WriteBytes): ConstantData {
    return new ConstantData(length, write);
  }

  /** Deferred bytes that are made of these. `recipe` must tell all that `make` depends on: equal ones share a result. */
  derive(length: number, recipe: string, make: (into: Uint8Array, from: Uint8Array) => void): ConstantData {
    return memo(ConstantData.byRecipe, `${this.id}:${length}:${recipe}`, () =>
      ConstantData.deferred(length, (into) => make(into, this.read())),
    );
  }

  get isLarge(): boolean {
    return this.length >= LARGE_CONSTANT_BYTES;
  }

  /** Deferred bytes stay in memory once they are asked for here. */
  get bytes(): Uint8Array {
    if (typeof this.source === 'function') this.source = this.read();
    return this.source;
  }

  /** The bytes, aligned for any typed array, without keeping them. They must not be changed. */
  read(): Uint8Array {
    if (typeof this.source !== 'function' && this.source.byteOffset % 8 === 0) return this.source;
    const bytes = new Uint8Array(this.length);
    this.writeTo(bytes);
    return bytes;
  }

  /** `into` is as `WriteBytes` wants it. */
  writeTo(into: Uint8Array): void {
    if (typeof this.source === 'function') this.source(into);
    else into.set(this.source);
  }
}

function hashBytes(bytes: Uint8Array): number {
  // An odd step meets every byte of an element in turn.
  const step = bytes.length < LARGE_CONSTANT_BYTES ? 1 : Math.ceil(bytes.length / HASHED_BYTES) | 1;
  let hash = bytes.length;
  for (let i = 0; i < bytes.length; i += step) hash = Math.imul(hash ^ bytes[i], 16777619);
  return hash;
}

function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  let i = 0;
  if (a.length >= LARGE_CONSTANT_BYTES) {
    if (a.buffer === b.buffer && a.byteOffset === b.byteOffset) return true;
    const [x, y] = [a, b].map((bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
    for (; i + 4 <= a.length; i += 4) if (x.getInt32(i, true) !== y.getInt32(i, true)) return false;
  }
  for (; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
