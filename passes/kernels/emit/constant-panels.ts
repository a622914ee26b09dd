/** Packs constant weights when the program is compiled, so that no call has to. */
import {
  allIndices,
  type Builder,
  byteWidth,
  DenseAttr,
  isDynamic,
  product,
  TensorType,
  type Value,
} from '../../../ir/index.ts';
import { coefficientsOf } from '../../linalg/tiling/subscripts.ts';
import { asConstantBuffer, buildDerivedConstant, distanceIn } from '../constants.ts';
import type { Nest } from '../nest.ts';

/** One item for each dimension of a buffer of panels. Panels of width 1 are plain rows, with no dimension for lanes. */
export function byDim<Item>(width: number, panel: Item, depths: readonly Item[], lane: Item): Item[] {
  return width > 1 ? [panel, ...depths, lane] : [panel, ...depths];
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
  const [source, map] = [asConstantBuffer(view.op.operands[input]), view.maps[input]];
  const loops = [loop, ...view.reductionLoops];
  if (!source || loops.some((own) => isDynamic(extents[own]))) return undefined;
  if (nest.loops.some((other) => !loops.includes(other) && map.usesDim(other))) return undefined;

  // The position of an element among the global's is linear in the loops.
  const origin = source.offset + distanceIn(source, map.evaluate(nest.loops.map(() => 0n))?.map(Number) ?? []);
  const [laneStep, ...steps] = loops.map((own) =>
    distanceIn(
      source,
      map.results.map((index) => coefficientsOf(index, view.numLoops)?.[own] ?? 0),
    ),
  );
  const depths = view.reductionLoops.map((reduction) => extents[reduction]);
  const shape = byDim(width, Math.ceil(extents[loop] / width), depths, width);
  return buildDerivedConstant(builder, source.origin, 'packed', alignment, (contents) => {
    const size = byteWidth(contents.partType);
    const bytes = contents.isSplat ? contents.bytes : new Uint8Array(product(shape) * size);
    let to = 0;
    for (const [panel, ...point] of contents.isSplat ? [] : allIndices(shape.slice(0, loops.length))) {
      const first = point.reduce((position, at, i) => position + at * steps[i], origin + panel * width * laneStep);
      const lanes = Math.min(width, extents[loop] - panel * width);
      for (let byte = 0; byte < lanes * size; byte++)
        bytes[to + byte] = contents.bytes[(first + Math.floor(byte / size) * laneStep) * size + (byte % size)];
      to += width * size;
    }
    return DenseAttr.fromBytes(TensorType.get(shape, contents.partType), bytes);
  });
}
