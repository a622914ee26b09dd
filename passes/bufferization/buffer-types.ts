/** The type of each tensor's buffer. Where control flow joins buffers of different layouts, the layout is dynamic. */
import * as bufferization from '../../dialects/bufferization/index.ts';
import * as func from '../../dialects/func/index.ts';
import {
  type AnyMemRefType,
  type Attribute,
  Branch,
  DestinationStyle,
  fail,
  isMemRefType,
  memo,
  NONE,
  type Operation,
  type Region,
  RegionFlow,
  reversePostOrder,
  TensorType,
  type Use,
  type Value,
} from '../../ir/index.ts';
import { type BufferTypeLookup, bufferTypeFor, isTensor, ownerOf, viewOf } from './interface.ts';
import type { BufferizeOptions } from './options.ts';

/** A type that buffers of both types can be cast to. `value` is where they meet. */
export function commonBufferType(value: Value, a: AnyMemRefType, b: AnyMemRefType): AnyMemRefType {
  if (a.space !== b.space)
    fail(value, `the buffers that meet in this tensor are in different memory spaces: ${a} and ${b}`);
  return a === b ? a : bufferTypeFor(value.type, 'any', a.space);
}

export class BufferTypes implements BufferTypeLookup {
  private readonly known = new Map<Value, AnyMemRefType>();
  /** The values that control flow leads into. Their types only ever get more general. */
  private readonly joined = new Map<Value, AnyMemRefType>();

  constructor(
    root: Operation,
    readonly options: BufferizeOptions,
  ) {
    this.inferWithin(root);
  }

  typeOf(value: Value): AnyMemRefType {
    if (isMemRefType(value.type)) return value.type;
    return this.joined.get(value) ?? memo(this.known, value, () => this.compute(value));
  }

  defaultSpaceOf(value: Value): Attribute | undefined {
    if (this.options.mustInferMemorySpace)
      fail(value, 'nothing says which memory space the buffer of this tensor is in');
    return this.options.useEncodingForMemorySpace && value.is(TensorType) ? value.type.encoding : undefined;
  }

  private compute(value: Value): AnyMemRefType {
    const owner = ownerOf(value);
    const bridged = value.producer(bufferization.ToTensor)?.buffer;
    if (bridged) return this.typeOf(bridged);
    const view = viewOf(owner, this.options);
    const stated = view?.bufferType?.(value, this);
    if (stated) return stated;
    const init = view && DestinationStyle.of(value.op)?.inits.filter((use) => isTensor(use.value))[value.index];
    if (init) return this.typeOf(init.value);
    const layout = this.options.unknownTypeConversion === 'identity-layout-map' ? 'row-major' : 'any';
    return bufferTypeFor(value.type, layout, this.defaultSpaceOf(value));
  }

  /** Returns whether the type of a target changed. */
  private pass(sources: readonly Use[], targets: readonly Value[]): boolean {
    let changed = false;
    for (const [i, target] of targets.entries()) {
      if (!isTensor(target)) continue;
      const [old, type] = [this.joined.get(target), this.typeOf(sources[i].value)];
      this.joined.set(target, old ? commonBufferType(target, old, type) : type);
      changed ||= this.joined.get(target) !== old;
    }
    return changed;
  }

  private inferWithin(op: Operation): void {
    if (op.regions.length === 0) return;
    const edges = (viewOf(op, this.options) && RegionFlow.of(op)?.edges()) ?? NONE;
    for (const { from, sources, targets } of edges) if (from === op) this.pass(sources, targets);
    for (let isStale = true; isStale; ) {
      isStale = false;
      for (const [position, region] of op.regions.entries()) {
        this.inferRegion(region);
        for (const { from, to, sources, targets } of edges) {
          const changed = from.parentRegion === region && this.pass(sources, targets);
          isStale ||= changed && to !== undefined && op.regions.indexOf(to) <= position;
        }
      }
    }
  }

  private inferRegion(region: Region): void {
    const blocks = region.hasOneBlock || region.isEmpty ? region.blocks : reversePostOrder(region);
    for (let isStale = true; isStale; ) {
      isStale = false;
      for (const block of blocks) {
        for (const arg of block.args) this.known.delete(arg);
        for (const op of block.ops) {
          if (op.def === func.Func) continue;
          this.inferWithin(op);
          const view = viewOf(op, this.options);
          for (const result of view ? op.results.filter(isTensor) : NONE) {
            if (!this.joined.has(result)) this.known.set(result, this.compute(result));
          }
          const branch = view && Branch.of(op);
          for (const [i, { args }] of branch ? op.successors.entries() : NONE) {
            if (branch && this.pass(branch.forwarded(i), args)) isStale = true;
          }
        }
      }
    }
  }
}
