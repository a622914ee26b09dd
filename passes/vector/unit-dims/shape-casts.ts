/** Drops unit dims, wherever they stand, between shape casts that then cancel with their neighbours'. */
import * as scf from '../../../dialects/scf/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  type Builder,
  Elementwise,
  type Pattern,
  pattern,
  range,
  similarOp,
  type Type,
  type Value,
  VectorType,
  withTraits,
} from '../../../ir/index.ts';
import { carryAs } from '../transfers/carried.ts';

/** A vector of nothing but unit dims keeps one. */
function squeezed(type: VectorType): VectorType {
  const dims = vector.withoutUnitDims(type.dims);
  return type.withDims(dims.length > 0 ? dims : type.dims.slice(-1));
}

const canSqueeze = (type: Type): boolean => type instanceof VectorType && squeezed(type) !== type;

function squeeze(builder: Builder, value: Value): Value {
  return value.is(VectorType) ? vector.shapeCast(builder, value, squeezed(value.type)) : value;
}

/** addf a, b : vector<4x1xf32>  =>  shape_cast (addf (shape_cast a), (shape_cast b) : vector<4xf32>) */
const squeezeElementwise = pattern('drop-unit-dims-of-elementwise', withTraits(Elementwise), {
  match: ({ results }) => (results.length > 0 && canSqueeze(results[0].type)) || 'it gives no vector with unit dims',
  rewrite(_, rw, op) {
    const types = op.results.map((result) => result.as(VectorType).type);
    const operands = op.operands.map((operand) => squeeze(rw, operand));
    const { results } = rw.insert(similarOp(op, operands, types.map(squeezed)));
    return results.map((result, i) => vector.shapeCast(rw, result, types[i]));
  },
});

/** transpose v, [2, 0, 1] : vector<1x4x8xf32>  =>  shape_cast (transpose (shape_cast v), [1, 0]) */
const squeezeTranspose = pattern('drop-unit-dims-of-transpose', vector.Transpose, {
  match: (op) => canSqueeze(op.vector.type) || 'it has no unit dims',
  rewrite(_, rw, { vector: source, permutation, result }) {
    const kept = range(source.type.rank).filter((dim) => !source.type.dims[dim].isUnit);
    const order = permutation.map((dim) => kept.indexOf(dim)).filter((dim) => dim >= 0);
    return vector.shapeCast(rw, vector.transpose(rw, squeeze(rw, source), order), result.type);
  },
});

/** for iter_args(v : vector<1x4xf32>)  =>  shape_cast (for iter_args(shape_cast v : vector<4xf32>)) */
const squeezeCarried = pattern('drop-unit-dims-of-loop-argument', scf.For, {
  match(loop) {
    const position = loop.initArgs.findIndex(({ type }) => canSqueeze(type));
    return position < 0 ? 'it carries no vector with unit dims' : { position };
  },
  rewrite({ position }, rw, loop) {
    const { type } = loop.initArgs[position].as(VectorType);
    carryAs(rw, loop, position, {
      encode: (value) => squeeze(rw, value),
      decode: (value) => vector.shapeCast(rw, value, type),
    });
  },
});

export const shapeCastUnitDimPatterns: readonly Pattern[] = [squeezeElementwise, squeezeTranspose, squeezeCarried];
