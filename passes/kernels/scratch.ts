import * as memref from '../../dialects/memref/index.ts';
import {
  type Builder,
  dynamicPart,
  i8,
  MemRefType,
  type Mixed,
  staticPart,
  strideInBytes,
  type Type,
  type Value,
} from '../../ir/index.ts';
import { plus, roundDown, times } from './loops.ts';

export interface ScratchRequest {
  readonly sizes: readonly Mixed[];
  readonly element: Type;
}

/**
 * Temporary buffers, cut from one allocation. `malloc` keeps about as much free memory as its largest block takes, so
 * several blocks would go back to the system after each call, and have their pages faulted in again.
 */
export class Scratch<Key> {
  private readonly memory: Value | undefined;
  private readonly buffers = new Map<Key, Value>();

  constructor(
    private readonly builder: Builder,
    requests: ReadonlyMap<Key, ScratchRequest>,
    alignment: number,
  ) {
    if (requests.size === 0) return;
    const starts: Mixed[] = [0];
    for (const { sizes, element } of requests.values()) {
      const bytes = sizes.reduce((product, size) => times(builder, product, size), strideInBytes(element));
      const end = plus(builder, starts[starts.length - 1], bytes);
      starts.push(roundDown(builder, plus(builder, end, alignment - 1), alignment));
    }
    const total = starts.slice(-1);
    const type = MemRefType.get(staticPart(total), i8);
    const source = builder.emit(memref.Alloc, { memref: type, dynamicSizes: dynamicPart(total), alignment });
    for (const [i, [key, { sizes, element }]] of [...requests].entries()) {
      const [byteShift, result] = [builder.index(starts[i]), MemRefType.get(staticPart(sizes), element)];
      this.buffers.set(key, builder.emit(memref.View, { source, byteShift, sizes: dynamicPart(sizes), result }));
    }
    this.memory = source;
  }

  get(key: Key): Value {
    const buffer = this.buffers.get(key);
    if (!buffer) throw new RangeError(`no scratch buffer was requested for ${key}`);
    return buffer;
  }

  release(): void {
    if (this.memory) this.builder.create(memref.Dealloc, { memref: this.memory });
  }
}
