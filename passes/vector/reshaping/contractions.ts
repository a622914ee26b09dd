/** Finds contractions and outer products in plain arithmetic, and folds into them what their maps and types can say. */
import * as arith from '../../../dialects/arith/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  AffineMap,
  anyOp,
  applyPermutation,
  type Builder,
  elementTypeOf,
  invertPermutation,
  type Pattern,
  pattern,
  sameElements,
  similarOp,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { type Indexed, type Product, productOf } from '../lowering/contraction.ts';

const anyMul = anyOp(arith.MulI, arith.MulF);

/** The contraction for a product, whose loops are numbered anew. */
function rebuild(b: Builder, op: vector.ContractionOp, { lhs, rhs, acc, loops, mask, dims }: Product): Value {
  const indexingMaps = [lhs, rhs, acc].map((operand) =>
    AffineMap.projection(
      loops.length,
      operand.loops.map((loop) => loops.indexOf(loop)),
    ),
  );
  const iteratorTypes = loops.map((loop) => op.iteratorTypes[loop]);
  const lanes =
    mask &&
    vector.shapeCast(
      b,
      mask.value,
      loops.map((loop) => dims[loop]),
    );
  const fields = {
    lhs: lhs.value,
    rhs: rhs.value,
    acc: acc.value,
    result: acc.value.type,
    indexingMaps,
    iteratorTypes,
  };
  return vector.maskOp(b, b.recreate(op, fields), lanes).results[0];
}

/** A pattern that gives a contraction other operands. */
function refolding(name: string, refold: (product: Product, op: vector.ContractionOp) => Product | string): Pattern {
  return vector.maskablePattern(name, vector.Contraction, {
    handlesMask: true,
    match: (op, mask) => refold(productOf(op, mask), op),
    rewrite: (product, rw, op) => rebuild(rw, op, product),
  });
}

/** multi_reduction<add>(a * b)  =>  contract(a, b) */
const sumOfProductsToContraction = vector.maskablePattern('sum-of-products-to-contraction', vector.MultiDimReduction, {
  handlesMask: true,
  match({ kind, source, reductionDims }) {
    if (kind !== 'add' || !source.type.dims.some((_, dim) => reductionDims.includes(dim))) return 'it is no sum';
    return source.producer(anyMul) ?? 'its source is no product';
  },
  rewrite({ lhs, rhs }, rw, { source: { type }, acc, reductionDims }, mask) {
    const iteratorTypes = type.dims.map(
      (_, dim): vector.IteratorType => (reductionDims.includes(dim) ? 'reduction' : 'parallel'),
    );
    const all = AffineMap.identity(type.rank);
    const indexingMaps = [all, all, all.dropResults(reductionDims)];
    return vector.maskOp(rw, rw.create(vector.Contraction, { lhs, rhs, acc, indexingMaps, iteratorTypes }), mask);
  },
});

function untransposed(operand: Indexed): Indexed {
  const transpose = operand.value.producer(vector.Transpose);
  return transpose
    ? { value: transpose.vector, loops: applyPermutation(operand.loops, invertPermutation(transpose.permutation)) }
    : operand;
}

/** contract(transpose(a), b)  =>  contract(a, b) with another map */
const absorbTransposes = refolding('absorb-transposes', (p) => {
  const [lhs, rhs] = [p.lhs, p.rhs].map(untransposed);
  return lhs === p.lhs && rhs === p.rhs ? 'no factor is transposed' : { ...p, lhs, rhs };
});

/** contract(broadcast(a), b)  =>  contract(a, b) with a shorter map */
const absorbBroadcasts = refolding('absorb-broadcasts', (p, op) => {
  const [lhs, rhs] = [p.lhs, p.rhs].map((factor) => {
    const source = factor.value.producer(anyOp(vector.Broadcast, vector.ShapeCast))?.source;
    const dims = source ? vector.dimsOf(source.type) : [];
    const lead = factor.loops.length - dims.length;
    if (!source || dims.length === 0 || lead <= 0 || !sameElements(dims, vector.dimsOf(factor.value.type).slice(lead)))
      return factor;
    const repeatsTerms = factor.loops
      .slice(0, lead)
      .some((loop) => !p.acc.loops.includes(loop) && !p.dims[loop].isUnit);
    return repeatsTerms ? factor : { value: source, loops: factor.loops.slice(lead) };
  });
  if (lhs === p.lhs && rhs === p.rhs) return 'no factor has leading dims to drop';
  const loops = p.loops.filter((loop) => lhs.loops.includes(loop) || rhs.loops.includes(loop));
  if (!p.acc.loops.every((loop) => loops.includes(loop))) return 'only the accumulator would use a loop';
  const contracts = loops.map(
    (loop) => op.iteratorTypes[loop] === 'reduction' && lhs.loops.includes(loop) && rhs.loops.includes(loop),
  );
  const isValid = contracts.includes(true) && contracts.includes(false) === p.acc.value.is(VectorType);
  return isValid ? { ...p, lhs, rhs, loops } : 'the factors would not share their summed loops';
});

/** transpose(contract(a, b, transpose(c)))  =>  contract(a, b, c), if one transpose undoes the other */
const absorbResultTranspose = pattern('absorb-result-transpose', vector.Transpose, {
  match({ vector: source, permutation }) {
    const op = source.producer(vector.Contraction);
    if (!op || !source.hasOneUse) return 'its source is no contraction with one use';
    const inner = op.acc.producer(vector.Transpose)?.permutation;
    return inner && sameElements(inner, invertPermutation(permutation))
      ? op
      : 'the accumulator is not transposed the other way';
  },
  rewrite(op, rw) {
    const product = productOf(op);
    return rebuild(rw, op, { ...product, acc: untransposed(product.acc) });
  },
});

export const toContractionPatterns: readonly Pattern[] = [
  sumOfProductsToContraction,
  absorbBroadcasts,
  absorbTransposes,
  absorbResultTranspose,
];

/** contract(extf(a), extf(b))  =>  contract(a, b). A contraction extends integers with their sign. */
export const absorbExtensions = refolding('absorb-extensions', (p) => {
  const [left, right] = [p.lhs, p.rhs].map(({ value }) => value.producer(anyOp(arith.ExtF, arith.ExtSI))?.in);
  if (!left || !right || elementTypeOf(left.type) !== elementTypeOf(right.type))
    return 'its factors are not extended from one type';
  return { ...p, lhs: { ...p.lhs, value: left }, rhs: { ...p.rhs, value: right } };
});

/** The row that a matrix repeats. */
function repeatedRow(matrix: Value | undefined): Value<VectorType> | undefined {
  const source = matrix?.producer(vector.Broadcast)?.source;
  const dims = matrix ? vector.dimsOf(matrix.type) : [];
  return source?.is(VectorType) && dims.length === 2 && sameElements(source.type.dims, [dims[1]]) ? source : undefined;
}

/** transpose(broadcast(a)) * broadcast(b)  =>  outerproduct(a, b) */
export const productToOuterProduct = pattern('product-to-outer-product', anyMul, {
  match(op) {
    for (const [columns, rows] of [op.operands, op.operands.toReversed()]) {
      const transpose = columns.producer(vector.Transpose);
      const [lhs, rhs] = [
        transpose?.permutation[0] === 1 ? repeatedRow(transpose.vector) : undefined,
        repeatedRow(rows),
      ];
      if (lhs && rhs && (!lhs.type.isScalable || rhs.type.isScalable)) return { lhs, rhs };
    }
    return 'it does not multiply a repeated column by a repeated row';
  },
  rewrite: (factors, rw) => rw.emit(vector.OuterProduct, factors),
});

/** The transpose goes before an extension, where the elements are narrower. */
function transposeNarrowly(b: Builder, matrix: Value): Value {
  const extension = matrix.producer(anyOp(arith.ExtSI, arith.ExtUI));
  const turned = vector.transpose(b, extension?.in ?? matrix, [1, 0]);
  return extension
    ? b.insert(similarOp(extension, [turned], [turned.type.withElement(elementTypeOf(matrix.type))])).results[0]
    : turned;
}

/** Any matrix product  =>  (m, k) x (n, k) into (m, n), the form that matrix units take */
export const toRowsByRows = vector.maskablePattern('contraction-to-rows-by-rows', vector.Contraction, {
  match(op) {
    const p = productOf(op);
    const isMatmul =
      op.iteratorTypes.join() === 'parallel,parallel,reduction' &&
      [p.lhs, p.rhs, p.acc].every(({ loops }) => loops.length === 2);
    if (!isMatmul || p.acc.loops.includes(2)) return 'it is no matrix product';
    const isDone = [
      [0, 2],
      [1, 2],
      [0, 1],
    ].every((loops, i) => sameElements(loops, [p.lhs, p.rhs, p.acc][i].loops));
    return isDone ? 'it has that form' : p;
  },
  rewrite(p, rw, op) {
    const [lhs, rhs] = (p.lhs.loops.includes(p.acc.loops[0]) ? [p.lhs, p.rhs] : [p.rhs, p.lhs]).map(
      ({ value, loops }) => (loops[0] === 2 ? transposeNarrowly(rw, value) : value),
    );
    return rw.recreate(op, {
      lhs,
      rhs,
      indexingMaps: [
        [0, 2],
        [1, 2],
        [0, 1],
      ].map((loops) => AffineMap.projection(3, loops)),
    });
  },
});
