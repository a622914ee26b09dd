/** Pads, slices and transpositions that a pack or unpack next to them can do as well. */
import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  applyPermutation,
  type Builder,
  constantIndex,
  invertPermutation,
  type Operation,
  type Pattern,
  pattern,
  sameElements,
  type Value,
} from '../../../ir/index.ts';

interface Transposition {
  readonly input: Value;
  readonly init: Value;
  readonly permutation: readonly number[];
}

/** `linalg.transpose` on tensors, or a generic that does the same. */
function asTransposition(op: Operation | undefined): Transposition | undefined {
  const view = linalg.Structured.of(op);
  if (!view || view.onBuffers || view.maps.length !== 2 || view.inputs.length !== 1) return undefined;
  const [from, to] = view.maps.map((map) => (map.isPermutation() ? map.asDims() : undefined));
  if (!from || !to || view.body.bodyOps.length > 0 || view.yielded[0] !== view.inputArgs[0]) return undefined;
  if (from.length === 0 || (sameElements(from, to) && view.op.def !== linalg.Transpose)) return undefined;
  return { input: view.inputs[0], init: view.inits[0], permutation: to.map((loop) => from.indexOf(loop)) };
}

/** The layout whose packed dimension `i` is dimension `permutation[i]` of the given one. */
export function permutePacked(packing: linalg.Packing, permutation: readonly number[]): linalg.Packing | string {
  const rank = permutation.length - packing.innerDimsPos.length;
  const [outer, inner] = [permutation.slice(0, rank), permutation.slice(rank).map((dim) => dim - rank)];
  if (inner.some((dim) => dim < 0)) return 'the transposition mixes outer dimensions with those of the tile';
  return {
    outerDimsPerm: applyPermutation(linalg.outerOrder(packing, rank), outer),
    innerDimsPos: applyPermutation(packing.innerDimsPos, inner),
    innerTiles: applyPermutation(packing.innerTiles, inner),
  };
}

/** The same packed tensor, from a plain one where dimension `i` has become `renamed[i]`. */
function renamePlain(packing: linalg.Packing, renamed: readonly number[]): linalg.Packing {
  return {
    outerDimsPerm: linalg.outerOrder(packing, renamed.length).map((dim) => renamed[dim]),
    innerDimsPos: packing.innerDimsPos.map((dim) => renamed[dim]),
    innerTiles: packing.innerTiles,
  };
}

/** Packs into a new tensor. */
export function buildPack(
  builder: Builder,
  source: Value,
  packing: linalg.Packing,
  paddingValue?: Value,
): linalg.PackOp {
  const { innerDimsPos, innerTiles } = packing;
  const dest = linalg.buildPackDestination(builder, source, packing);
  return builder.create(linalg.Pack, { source, dest, paddingValue, innerDimsPos, innerTiles, ...outerPermOf(packing) });
}

export function buildUnpack(builder: Builder, source: Value, dest: Value, packing: linalg.Packing): linalg.UnPackOp {
  const { innerDimsPos, innerTiles } = packing;
  return builder.create(linalg.UnPack, { source, dest, innerDimsPos, innerTiles, ...outerPermOf(packing) });
}

const outerPermOf = ({ outerDimsPerm }: linalg.Packing): { outerDimsPerm?: readonly number[] } =>
  outerDimsPerm.length > 0 ? { outerDimsPerm } : {};

const sameValue = (a: Value, b: Value): boolean => a === b || (a.constant !== undefined && a.constant === b.constant);

/** `mayFold` is asked about the value that the two ops share. */
export function relayoutFolds(mayFold: (between: Value) => boolean = () => true): Pattern[] {
  const VETOED = 'the producer is to stay';

  /** pack (pad x with v)  =>  pack x padding_value(v) */
  const packOfPad = pattern('fold-pad-into-pack', linalg.Pack, {
    match(op) {
      const pad = op.source.producer(tensor.Pad);
      if (!pad || pad.nofold || pad.low.some((amount) => constantIndex(amount) !== 0))
        return 'the source is not padded at its ends alone';
      if (!mayFold(op.source)) return VETOED;
      const value = tensor.paddingValue(pad);
      if (!value || (op.paddingValue && !sameValue(value, op.paddingValue))) return 'the padding is not all one value';
      const needed = linalg.packedShape(pad.source.type.shape, op);
      return op.dest.type.isStatic && sameElements(needed, op.dest.type.shape)
        ? { pad, value }
        : 'the padding may add whole tiles';
    },
    rewrite: ({ pad, value }, rw, op) =>
      rw.update(op, { source: pad.source, paddingValue: tensor.paddingOutside(rw, pad, value) }),
  });

  /** extract_slice (unpack x)  =>  unpack x into a smaller tensor */
  const sliceOfUnpack = pattern('fold-slice-into-unpack', tensor.ExtractSlice, {
    match(slice) {
      const unpack = slice.source.producer(linalg.UnPack);
      if (!unpack) return 'the source is not an unpack';
      return mayFold(slice.source) ? (linalg.checkTrimsPadding(unpack, slice) ?? unpack) : VETOED;
    },
    rewrite: (unpack, rw, { result: { type } }) =>
      buildUnpack(rw, unpack.source, tensor.empty(rw, type.shape, type.element, type.encoding), unpack),
  });

  /** transpose (pack x)  =>  pack x, in another order; the same for unpack */
  const transposeOfRelayout = pattern('fold-transpose-into-producer', linalg.Structured, {
    match(op) {
      const transposition = asTransposition(op);
      const producer = transposition?.input.producer(linalg.Relayout);
      if (!transposition || !producer) return 'this is not the transposition of a pack or unpack';
      if (!mayFold(transposition.input)) return VETOED;
      const { permutation, init } = transposition;
      const packing = producer.is(linalg.Pack)
        ? permutePacked(producer, permutation)
        : renamePlain(producer, invertPermutation(permutation));
      return typeof packing === 'string' ? packing : { producer, packing, init };
    },
    rewrite({ producer, packing, init }, rw, op) {
      if (!producer.is(linalg.Pack)) return buildUnpack(rw, producer.source, init, packing);
      const { result } = buildPack(rw, producer.source, packing, producer.paddingValue);
      for (const user of op.results[0].users) if (user.is(tensor.Cast)) rw.setOperand(user.uses[0], result);
      return tensor.castTo(rw, result, init.type);
    },
  });

  /** pack (transpose x)  =>  pack x, in another order; the same for unpack */
  const relayoutOfTranspose = pattern('fold-transpose-into-consumer', linalg.Relayout, {
    match(op) {
      const transposition = asTransposition(op.source.op);
      if (!transposition) return 'the source is not a transposition';
      if (!mayFold(op.source)) return VETOED;
      const { input, permutation } = transposition;
      const packing = op.is(linalg.Pack)
        ? renamePlain(op, permutation)
        : permutePacked(op, invertPermutation(permutation));
      return typeof packing === 'string' ? packing : { input, packing };
    },
    rewrite({ input, packing }, rw, op) {
      const { type } = op.dest;
      if (op.is(linalg.Pack)) return tensor.castTo(rw, buildPack(rw, input, packing, op.paddingValue).result, type);
      return buildUnpack(
        rw,
        input,
        tensor.empty(rw, tensor.sizesOf(rw, op.dest), type.element, type.encoding),
        packing,
      );
    },
  });

  return [packOfPad, sliceOfUnpack, transposeOfRelayout, relayoutOfTranspose];
}

/** pack (empty) into y  =>  y, and the same for unpack */
export function emptyRelayoutFold(singleUseOnly: boolean): Pattern {
  return pattern('fold-relayout-of-empty', linalg.Relayout, {
    match(op) {
      if (!op.source.producer(tensor.Empty)) return 'the source is not empty';
      if (singleUseOnly && !op.source.hasOneUse) return 'the source has other uses';
      return op.is(linalg.Pack) && op.paddingValue ? 'the padding has a value' : true;
    },
    rewrite: (_, _rw, op) => op.dest,
  });
}
