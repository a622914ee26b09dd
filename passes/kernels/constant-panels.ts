/** Packs constant weights when the program is compiled, so that no call has to. */
import * as memref from '../../dialects/memref/index.ts';
import {
  allIndices,
  anyOp,
  type Builder,
  before,
  byteWidth,
  DenseAttr,
  freshSymbolName,
  isDynamic,
  lookupSymbol,
  MemRefType,
  type OpOf,
  product,
  TensorType,
  toDense,
  type Value,
} from '../../ir/index.ts';
import { coefficientsOf } from '../linalg/tiling/tile-structured.ts';
import type { Nest } from './nest.ts';

/** The constant global that a buffer is, or is a view of with the same elements. */
function constantBehind(buffer: Value): { global: OpOf<typeof memref.Global>; contents: DenseAttr } | undefined {
  const view = buffer.producer(anyOp(memref.SubView, memref.CollapseShape, memref.ExpandShape));
  if (view) return constantBehind(view.operands[0]);
  if (buffer.op?.is(memref.DistinctObjects)) return constantBehind(buffer.op.operands[buffer.index]);
  const reference = buffer.producer(memref.GetGlobal);
  const global = reference && lookupSymbol(reference, reference.symbol);
  if (!global?.is(memref.Global) || !global.constant || global.type.layout) return undefined;
  const contents = toDense(global.initialValue);
  return contents && { global, contents };
}

/**
 * A new global that holds all of an input as `panel x reductions... x width`, if the input is constant and is indexed by
 * `loop` and the reductions alone.
 */
export function packConstant(
  builder: Builder,
  nest: Nest,
  input: number,
  loop: number,
  width: number,
  alignment: number,
): Value | undefined {
  const { view, extents } = nest;
  const [buffer, map] = [view.op.operands[input], view.maps[input]];
  const source = constantBehind(buffer);
  const strided = buffer.is(MemRefType) ? buffer.type.strided : undefined;
  const loops = [loop, ...view.reductionLoops];
  if (!source || !strided || [strided.offset, ...strided.strides, ...loops.map((own) => extents[own])].some(isDynamic))
    return undefined;
  if (nest.loops.some((other) => !loops.includes(other) && map.usesDim(other))) return undefined;

  // The position of an element among the global's is linear in the loops.
  const weigh = (items: readonly number[]): number =>
    items.reduce((sum, item, dim) => sum + item * strided.strides[dim], 0);
  const origin = strided.offset + weigh(map.evaluate(nest.loops.map(() => 0n))?.map(Number) ?? []);
  const [laneStep, ...steps] = loops.map((own) =>
    weigh(map.results.map((index) => coefficientsOf(index, view.numLoops)?.[own] ?? 0)),
  );
  const { contents, global } = source;
  const shape = [
    Math.ceil(extents[loop] / width),
    ...view.reductionLoops.map((reduction) => extents[reduction]),
    width,
  ];
  const size = byteWidth(contents.partType);
  const bytes = contents.isSplat ? contents.bytes : new Uint8Array(product(shape) * size);
  let to = 0;
  for (const [panel, ...point] of contents.isSplat ? [] : allIndices(shape.slice(0, -1))) {
    const first = point.reduce((position, at, i) => position + at * steps[i], origin + panel * width * laneStep);
    const lanes = Math.min(width, extents[loop] - panel * width);
    for (let byte = 0; byte < lanes * size; byte++)
      bytes[to + byte] = contents.bytes[(first + Math.floor(byte / size) * laneStep) * size + (byte % size)];
    to += width * size;
  }

  const type = MemRefType.get(shape, contents.partType);
  const symName = freshSymbolName(global, `${global.symName}.packed`);
  const initialValue = DenseAttr.fromBytes(TensorType.get(shape, type.element), bytes);
  builder.at(before(global), () =>
    builder.create(memref.Global, { symName, symVisibility: 'private', type, initialValue, constant: true, alignment }),
  );
  return builder.emit(memref.GetGlobal, { symbol: symName, result: type });
}
