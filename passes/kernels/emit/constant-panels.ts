/** Packs constant weights when the program is compiled, so that no call has to. */
import * as memref from '../../../dialects/memref/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import {
  allIndices,
  type Builder,
  constantIndex,
  type DenseAttr,
  elementBytes,
  isDynamic,
  type Mixed,
  product,
  TensorType,
  type Value,
  wordsOfElements,
} from '../../../ir/index.ts';
import { coefficientsOf } from '../../linalg/tiling/subscripts.ts';
import { asConstantBuffer, buildDerivedConstant, distanceIn } from '../constants.ts';
import { plus, quotient, times } from '../loops.ts';
import type { Nest } from '../nest.ts';

/** One item for each dimension of a buffer of panels. Panels of width 1 are plain rows, with no dimension for lanes. */
export function byDim<Item>(width: number, panel: Item, depths: readonly Item[], lane: Item): Item[] {
  return width > 1 ? [panel, ...depths, lane] : [panel, ...depths];
}

/** All of a constant input, as `panel x reductions... x width`. */
export interface ConstantPanels {
  readonly buffer: Value;
  /** The panel that holds the iterations from these offsets on. */
  panelAt(offsets: readonly Mixed[]): Mixed;
}

/** The iterations of one loop, and how far each moves among the constant's elements. */
interface Walk {
  readonly count: number;
  readonly step: number;
}

/** `groups` are the loops besides the lanes that are no reductions. Each of their iterations has panels of its own. */
function packed(
  contents: DenseAttr,
  origin: number,
  groups: Walk[],
  lanes: Walk,
  depths: Walk[],
  width: number,
): DenseAttr {
  const panels = { count: Math.ceil(lanes.count / width), step: lanes.step * width };
  const counts = (walks: readonly Walk[]): number[] => walks.map(({ count }) => count);
  const shape = byDim(width, product(counts([...groups, panels])), counts(depths), width);
  const type = TensorType.get(shape, contents.partType);
  if (contents.isSplat) return contents.withType(type);
  const positions = (walks: readonly Walk[]): number[] =>
    [...allIndices(counts(walks))].map((point) => point.reduce((sum, at, i) => sum + at * walks[i].step, 0));
  return contents.derive(type, JSON.stringify(['panels', origin, groups, lanes, depths, width]), (into, from) => {
    const size = elementBytes(type);
    const [target, source] = [wordsOfElements(into, size), wordsOfElements(from, size)];
    const [rows, each] = [Int32Array.from(positions(depths)), size / source.BYTES_PER_ELEMENT];
    for (const [number, first] of positions([...groups, panels]).entries()) {
      const filled = Math.min(width, lanes.count - (number % panels.count) * width);
      for (let word = 0; word < each; word++) {
        const [to, at] = [number * rows.length * width * each + word, (origin + first) * each + word];
        copyPanel(target, source, to, at, rows, filled, lanes.step, width, each);
      }
    }
  });
}

type Words = ReturnType<typeof wordsOfElements>;

/** A function of its own, which V8 compiles once for all the weights. An element is `each` words. */
function copyPanel(
  target: Words,
  source: Words,
  to: number,
  from: number,
  rows: Int32Array,
  lanes: number,
  step: number,
  width: number,
  each: number,
): void {
  for (let row = 0; row < rows.length; row++) {
    const [start, first] = [to + row * width * each, from + rows[row] * each];
    for (let lane = 0; lane < lanes; lane++) target[start + lane * each] = source[first + lane * step * each];
  }
}

/** The buffer that an input is one thread's share of, and where the share starts in each loop; or the input itself. */
function wholeInput({ view, loops }: Nest, input: number): { buffer: Value; starts: Mixed[]; extents: number[] } {
  const [operand, dims] = [view.op.operands[input], view.maps[input].asDims()];
  const share = operand.producer(memref.SubView);
  const isShare =
    share?.source.type.rank === dims?.length &&
    share?.strides.every((stride) => stride === 1) &&
    share.offsets.some((offset) => typeof offset !== 'number') &&
    view.reductionLoops.every((loop) => (share.offsets[dims?.indexOf(loop) ?? -1] ?? 0) === 0);
  const extents = view.knownLoopRanges;
  if (!share || !dims || !isShare) return { buffer: operand, starts: loops.fill(0), extents };
  return {
    buffer: share.source,
    starts: loops.map((loop) => share.offsets[dims.indexOf(loop)] ?? 0),
    extents: loops.map((loop) =>
      dims.includes(loop) && view.parallelLoops.includes(loop)
        ? share.source.type.shape[dims.indexOf(loop)]
        : extents[loop],
    ),
  };
}

function isMultiple(start: Mixed, width: number): boolean {
  if (typeof start === 'number') return start % width === 0;
  const loop = start.argumentOf?.parentOp;
  if (!loop?.is(scf.Parallel)) return width === 1;
  return [loop.lowerBound, loop.step].every(
    (bounds) => (constantIndex(bounds[start.index]) ?? Number.NaN) % width === 0,
  );
}

/** A new global that holds all of an input in panels along `loop`, if the input is constant. */
export function packConstant(
  builder: Builder,
  nest: Nest,
  input: number,
  loop: number,
  width: number,
  alignment: number,
): ConstantPanels | undefined {
  const { view } = nest;
  const { buffer, starts, extents } = wholeInput(nest, input);
  const [source, map] = [asConstantBuffer(buffer), view.maps[input]];
  const groups = view.parallelLoops.filter((other) => other !== loop && map.usesDim(other));
  if (!source || [...groups, loop, ...view.reductionLoops].some((own) => isDynamic(extents[own]))) return undefined;
  if (!isMultiple(starts[loop], width)) return undefined;

  // The position of an element among the global's is linear in the loops.
  const origin = source.offset + distanceIn(source, map.evaluate(nest.loops.map(() => 0n))?.map(Number) ?? []);
  const walk = (own: number): Walk => {
    const steps = map.results.map((index) => coefficientsOf(index, view.numLoops)?.[own] ?? 0);
    return { count: extents[own], step: distanceIn(source, steps) };
  };
  return {
    buffer: buildDerivedConstant(builder, source.origin, 'packed', alignment, (contents) =>
      packed(contents, origin, groups.map(walk), walk(loop), view.reductionLoops.map(walk), width),
    ),
    panelAt(offsets) {
      const at = (own: number): Mixed => plus(builder, starts[own], offsets[own]);
      const group = groups.reduce<Mixed>(
        (outer, own) => plus(builder, times(builder, outer, extents[own]), at(own)),
        0,
      );
      return plus(builder, times(builder, group, Math.ceil(extents[loop] / width)), quotient(builder, at(loop), width));
    },
  };
}
