/** Lets kernels write straight into the padded or joined tensors that their results would be copied to. */
import { leadingSlice, type Slice } from '../../dialects/common/slices.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  after,
  type Builder,
  before,
  DestinationStyle,
  isDynamic,
  type Mixed,
  mergeSizes,
  type Operation,
  type Pattern,
  pattern,
  type Rewriter,
  range,
  sameElements,
  staticPart,
  type TensorType,
  type Use,
  type Value,
} from '../../ir/index.ts';
import { plus } from '../kernels/loops.ts';
import { checkBeforeSlicing } from '../lowering/verification/index.ts';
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

/** A tensor, and where it starts in the whole. */
interface Part {
  readonly value: Value<TensorType>;
  readonly offsets: readonly number[];
}

/** A part that is computed in the block, with the first and the last op that work on it. */
interface Placed extends Part {
  readonly start: Use;
  /** As they are known before its first op. */
  readonly sizes: readonly Mixed[];
  readonly first: Operation;
  readonly last: Operation;
}

const byPosition = (a: Operation, b: Operation): number => (a.isBefore(b) ? -1 : 1);

/** The start, and what an insertion there has taken out to work in. Other users of the empty tensor keep it. */
function usesToMove(start: Use): Use[] {
  const isTakenOut = ({ op }: Use): boolean =>
    start.op.is(tensor.InsertSlice) &&
    op.is(tensor.ExtractSlice) &&
    op.block === start.op.block &&
    op.isBefore(start.op);
  return [start, ...start.value.uses.filter(isTakenOut)];
}

function placed(part: Part, user: Operation): Placed | undefined {
  const [start, last] = [startOf(part.value), part.value.op];
  if (!start || !last || !isQuietBetween(start.op, user)) return undefined;
  const [first] = usesToMove(start)
    .map(({ op }) => op)
    .toSorted(byPosition);
  const sizes = mergeSizes(part.value.type.shape, start.value.producer(tensor.Empty)?.dynamicSizes ?? []);
  return { ...part, start, sizes, first, last };
}

/** The parts that can be computed in place: each must start after the one before it is finished. */
function placeable(parts: readonly Part[], user: Operation): Placed[] {
  const chosen: Placed[] = [];
  for (const part of parts.flatMap((each) => placed(each, user) ?? []).sort((a, b) => byPosition(a.last, b.last)))
    if (chosen.at(-1)?.last.isBefore(part.first) ?? true) chosen.push(part);
  return chosen;
}

/** Its slice might start at the end of the whole, which no slice may. */
const hasNoElements = ({ type }: Value<TensorType>): boolean => type.shape.includes(0);

const sliceAt = (offsets: readonly Mixed[], sizes: readonly Mixed[]): Slice => ({ ...leadingSlice(sizes), offsets });

/** Builds the parts into one tensor, whose sizes `sizesFrom` gives from those of any part. */
function assemble(
  rw: Rewriter,
  parts: readonly Part[],
  inPlace: readonly Placed[],
  sizesFrom: (sizes: readonly Mixed[]) => Mixed[],
): Value {
  const [{ value: model }] = parts;
  const allocate = (sizes: readonly Mixed[]): Value => tensor.empty(rw, sizesFrom(sizes), model.type.element);
  const [earliest] = inPlace;
  let dest = earliest
    ? rw.at(before(earliest.first), () => allocate(earliest.sizes))
    : allocate(tensor.sizesOf(rw, model));
  for (const part of inPlace) {
    const { value, start, first, last } = part;
    const slice = sliceAt(part.offsets, part.sizes);
    const room = rw.at(before(first), () => tensor.extractSlice(rw, dest, slice));
    for (const use of usesToMove(start)) rw.setOperand(use, room);
    dest = rw.at(after(last), () => rw.emit(tensor.InsertSlice, { source: value, dest, ...slice }));
  }
  for (const { value, offsets } of parts.filter((part) => !inPlace.some((other) => other.offsets === part.offsets)))
    dest = rw.emit(tensor.InsertSlice, { source: value, dest, ...sliceAt(offsets, tensor.sizesOf(rw, value)) });
  return dest;
}

/** concat (f outs(empty)), (g outs(empty))  =>  f and g, each into its slice of one tensor */
export const concatInPlace = (isChecked: boolean): Pattern =>
  pattern('concat-in-place', tensor.Concat, {
    match(op) {
      const { inputs, dim, result } = op;
      if ([result, ...inputs].some(({ type }) => type.encoding || isDynamic(type.shape[dim])))
        return 'a size along the axis is not static';
      if (inputs.some(hasNoElements)) return 'a part has no elements';
      const ends = inputs.map((_, i) => inputs.slice(0, i + 1).reduce((sum, { type }) => sum + type.shape[dim], 0));
      const parts = inputs.map((value, i) => ({
        value,
        offsets: range(value.type.rank)
          .fill(0)
          .with(dim, ends[i - 1] ?? 0),
      }));
      const unshared = parts.filter(({ value }) => value.hasOneUse);
      return { parts, inPlace: placeable(unshared, op) };
    },
    rewrite({ parts, inPlace }, rw, op) {
      const {
        dim,
        result: { type },
      } = op;
      if (isChecked) checkBeforeSlicing(op);
      const joined = assemble(rw, parts, inPlace, (sizes) => sizes.with(dim, type.shape[dim]));
      return tensor.castTo(rw, joined, type);
    },
  });

/** The slices around an interior, none overlapping another. */
function bordersOf(
  builder: Builder,
  low: readonly number[],
  sizes: readonly Mixed[],
  high: readonly number[],
): Slice[] {
  const whole = paddedSizes(builder, low, sizes, high);
  return range(sizes.length).flatMap((dim) => {
    const border = (offset: Mixed, size: number): Slice =>
      sliceAt(
        [...low.slice(0, dim), offset, ...range(dim + 1, low.length).fill(0)],
        [...sizes.slice(0, dim), size, ...whole.slice(dim + 1)],
      );
    return [
      ...(low[dim] > 0 ? [border(0, low[dim])] : []),
      ...(high[dim] > 0 ? [border(plus(builder, sizes[dim], low[dim]), high[dim])] : []),
    ];
  });
}

function paddedSizes(
  builder: Builder,
  low: readonly number[],
  sizes: readonly Mixed[],
  high: readonly number[],
): Mixed[] {
  return sizes.map((size, dim) => {
    const padded = plus(builder, size, low[dim] + high[dim]);
    // A dynamic size stays so even if it is a constant, since that may be 0.
    return typeof size === 'number' ? padded : builder.index(padded);
  });
}

/** pad (f outs(empty))  =>  f into the interior of a larger tensor, then fills of the borders alone */
export const padInPlace = pattern('pad-in-place', tensor.Pad, {
  match(op) {
    const [value, low, high] = [tensor.paddingValue(op), staticPart(op.low), staticPart(op.high)];
    if (!value || op.nofold) return 'the padding depends on the position, or must stay a copy';
    if (op.result.type.encoding || [...low, ...high].some((amount) => amount < 0))
      return 'an amount is dynamic or negative';
    if (!sameElements(tensor.paddedShape(op.source.type.shape, low, high), op.result.type.shape))
      return 'the result states a size that the source does not';
    return hasNoElements(op.source) ? 'it pads no elements' : { value, low, high };
  },
  rewrite({ value, low, high }, rw, op) {
    const { source, result } = op;
    const filler = tensor.paddingOutside(rw, op, value);
    const parts = [{ value: source, offsets: low }];
    // The others can share the interior if they only read it. Those that come after the borders must do so through them.
    const isOnlyRead = source.uses.every(
      (use) => use.op === op || (use.op.block === op.block && linalg.Structured.of(use.op)?.isInit(use) === false),
    );
    const inPlace = isOnlyRead ? placeable(parts, op) : [];
    const later = inPlace.length > 0 ? source.uses.filter((use) => op.isBefore(use.op)) : [];
    const sizes = inPlace.length > 0 ? inPlace[0].sizes : tensor.sizesOf(rw, source);
    let dest = assemble(rw, parts, inPlace, (inner) => paddedSizes(rw, low, inner, high));
    for (const slice of bordersOf(rw, low, sizes, high)) {
      const [filled] = linalg.buildFill(rw, filler, tensor.extractSlice(rw, dest, slice)).results;
      dest = rw.emit(tensor.InsertSlice, { source: filled, dest, ...slice });
    }
    for (const use of later) rw.setOperand(use, tensor.extractSlice(rw, dest, sliceAt(low, sizes)));
    return tensor.castTo(rw, dest, result.type);
  },
});
