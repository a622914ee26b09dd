/** Lets kernels write straight into the padded or joined tensors that their results would be copied to. */
import { leadingSlice, type Slice } from '../../dialects/common/slices.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  after,
  before,
  DestinationStyle,
  type Operation,
  pattern,
  type Rewriter,
  range,
  staticPart,
  type TensorType,
  type Use,
  type Value,
} from '../../ir/index.ts';
import { isQuietBetween } from './quiet.ts';

/** Where a chain of ops that each work in the result of the one before takes its empty tensor. */
function startOf(value: Value): Use | undefined {
  const init = DestinationStyle.of(value.op)?.inits[value.index];
  if (!init || init.op.block !== value.block || init.value.type !== value.type) return undefined;
  if (init.value.producer(tensor.Empty)) return init;
  // The part that an insertion overwrites may have been taken out to work in.
  const isOwn = init.value.uses.every(
    (use) => use === init || (init.op.is(tensor.InsertSlice) && use.op.is(tensor.ExtractSlice)),
  );
  return isOwn ? startOf(init.value) : undefined;
}

interface Part {
  readonly value: Value;
  readonly slice: Slice;
}

/** A part that is computed in the block, with the first and the last op that work on it. */
interface Placed extends Part {
  readonly start: Use;
  readonly first: Operation;
  readonly last: Operation;
}

function placed(part: Part, user: Operation): Placed | undefined {
  const [start, last] = [startOf(part.value), part.value.op];
  if (!start || !last || !isQuietBetween(start.op, user)) return undefined;
  const sharers = start.op.is(tensor.InsertSlice) ? start.value.users : [start.op];
  if (sharers.some((op) => op.block !== user.block)) return undefined;
  const [first] = sharers.toSorted(byPosition);
  return { ...part, start, first, last };
}

const byPosition = (a: Operation, b: Operation): number => (a.isBefore(b) ? -1 : 1);

/** Builds the parts into one tensor. Each that is computed after the one before it is finished is computed in place. */
function assemble(
  rw: Rewriter,
  op: Operation,
  type: TensorType,
  parts: readonly Part[],
  candidates: readonly Part[],
): Value {
  const inPlace: Placed[] = [];
  for (const part of candidates.flatMap((each) => placed(each, op) ?? []).sort((a, b) => byPosition(a.last, b.last)))
    if (inPlace.at(-1)?.last.isBefore(part.first) ?? true) inPlace.push(part);

  let dest: Value = rw.at(before(inPlace[0]?.first ?? op), () => rw.emit(tensor.Empty, { result: type }));
  for (const { value, slice, start, first, last } of inPlace) {
    const room = rw.at(before(first), () => tensor.extractSlice(rw, dest, slice));
    if (start.op.is(tensor.InsertSlice)) rw.replaceUses(start.value, room);
    else rw.setOperand(start, room);
    dest = rw.at(after(last), () => rw.emit(tensor.InsertSlice, { source: value, dest, ...slice }));
  }
  for (const { value, slice } of parts.filter((part) => !inPlace.some((other) => other.slice === part.slice)))
    dest = rw.emit(tensor.InsertSlice, { source: value, dest, ...slice });
  return dest;
}

/** concat (f outs(empty)), (g outs(empty))  =>  f and g, each into its slice of one tensor */
export const concatInPlace = pattern('concat-in-place', tensor.Concat, {
  match: ({ inputs, result }) =>
    [result, ...inputs].every(({ type }) => type.isStatic && !type.encoding) || 'a shape is not static',
  rewrite(_, rw, op) {
    let end = 0;
    const parts = op.inputs.map((value): Part => {
      const slice = leadingSlice(value.type.shape);
      end += value.type.shape[op.dim];
      return { value, slice: { ...slice, offsets: slice.offsets.with(op.dim, end - value.type.shape[op.dim]) } };
    });
    const unshared = parts.filter(({ value }) => value.hasOneUse);
    return assemble(rw, op, op.result.type, parts, unshared);
  },
});

/** The slices around an interior, none overlapping another. */
function bordersOf(shape: readonly number[], offsets: readonly number[], sizes: readonly number[]): Slice[] {
  return range(shape.length).flatMap((dim) => {
    const end = offsets[dim] + sizes[dim];
    const border = (offset: number, size: number): Slice => ({
      ...leadingSlice(shape.map((whole, other) => (other < dim ? sizes[other] : other === dim ? size : whole))),
      offsets: offsets.map((inner, other) => (other < dim ? inner : other === dim ? offset : 0)),
    });
    return [border(0, offsets[dim]), border(end, shape[dim] - end)].filter((slice) => !slice.sizes.includes(0));
  });
}

/** pad (f outs(empty))  =>  f into the interior of a larger tensor, then fills of the borders alone */
export const padInPlace = pattern('pad-in-place', tensor.Pad, {
  match(op) {
    const [value, { source, result }] = [tensor.paddingValue(op), op];
    if (!value || op.nofold) return 'the padding depends on the position, or must stay a copy';
    const isStatic = [source, result].every(({ type }) => type.isStatic && !type.encoding);
    if (!isStatic || [...op.low, ...op.high].some((amount) => typeof amount !== 'number' || amount < 0))
      return 'a size is not static, or an amount is negative';
    return value;
  },
  rewrite(value, rw, op) {
    const { source, low, result } = op;
    const filler = tensor.paddingOutside(rw, op, value);
    const interior = { value: source, slice: { ...leadingSlice(source.type.shape), offsets: low } };
    const later = source.uses.filter((use) => use.op.block === op.block && op.isBefore(use.op));
    // The others can read the interior only while they leave it alone, and until the borders are written.
    const isOnlyRead = source.uses.every(
      (use) => use.op === op || (use.op.block === op.block && linalg.Structured.of(use.op)?.isInit(use) === false),
    );
    let dest = assemble(rw, op, result.type, [interior], isOnlyRead ? [interior] : []);
    for (const slice of bordersOf(result.type.shape, staticPart(low), source.type.shape)) {
      const [filled] = linalg.buildFill(rw, filler, tensor.extractSlice(rw, dest, slice)).results;
      dest = rw.emit(tensor.InsertSlice, { source: filled, dest, ...slice });
    }
    for (const use of isOnlyRead ? later : []) rw.setOperand(use, tensor.extractSlice(rw, dest, interior.slice));
    return dest;
  },
});
