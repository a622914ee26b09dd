/** A `tensor.extract` in a body, for all lanes at once: one element, a row, or a gather. */
import * as arith from '../../../dialects/arith/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import { AffineMap, constantExpr, dimExpr, i1, type Mapping, type Value, VectorType } from '../../../ir/index.ts';
import type { VectorSpace } from './space.ts';

/** Tells how a value of the body changes from lane to lane. */
class LaneAnalysis {
  private readonly uniform = new Set<Value>();

  constructor(
    space: VectorSpace,
    private readonly view: linalg.StructuredOp,
  ) {
    const isSingle = (loop: number): boolean => space.dims[loop].isUnit;
    // Where the first lane may be masked off, what was read into it cannot serve as an index.
    if (!space.needsMask(space.allLoops))
      for (const use of view.inputUses)
        if (space.allLoops.every((loop) => isSingle(loop) || !view.mapOf(use).usesDim(loop)))
          this.uniform.add(view.argOf(use));
    for (const op of view.body.bodyOps) {
      const isUniform = op.is(linalg.Index) ? isSingle(op.dim) : op.operands.every((value) => this.isUniform(value));
      if (isUniform) for (const result of op.results) this.uniform.add(result);
    }
  }

  isUniform(value: Value): boolean {
    return this.uniform.has(value) || !this.view.op.encloses(value);
  }

  /** The loop whose index, plus something uniform, the value is. */
  followedLoop(value: Value): number | undefined {
    const { op } = value;
    if (op?.is(linalg.Index)) return op.dim;
    if (!op?.is(arith.AddI)) return undefined;
    if (this.isUniform(op.rhs)) return this.followedLoop(op.lhs);
    return this.isUniform(op.lhs) ? this.followedLoop(op.rhs) : undefined;
  }
}

function gather(space: VectorSpace, op: tensor.ExtractOp, indices: readonly Value[]): Value {
  const { builder, allLoops, dims } = space;
  const spread = (value: Value): Value => vector.broadcast(builder, value, dims);
  const mask = builder.constant(-1, space.typeOver(allLoops, i1));
  const passThru = builder.constant(0, space.typeOver(allLoops, op.result.type));
  const zero = builder.index(0);
  let position = spread(indices[0]);
  for (let dim = 1; dim < indices.length; dim++) {
    const size = spread(builder.index(tensor.sizeOf(builder, op.tensor, dim)));
    const rowStart = builder.emit(arith.MulI, { lhs: position, rhs: size });
    position = builder.emit(arith.AddI, { lhs: spread(indices[dim]), rhs: rowStart });
  }
  const fields = { base: op.tensor, offsets: indices.map(() => zero), indices: position, mask, passThru };
  return space.masked(() => builder.create(vector.Gather, fields));
}

export function vectorizeExtract(
  space: VectorSpace,
  view: linalg.StructuredOp,
  op: tensor.ExtractOp,
  lanes: Mapping,
): Value {
  const { builder, allLoops } = space;
  const indices = lanes.getAll(op.indices);
  if (allLoops.length === 0) return builder.emit(tensor.Extract, { tensor: op.tensor, indices });
  const analysis = new LaneAnalysis(space, view);
  const last = op.indices.length - 1;
  const varying = op.indices.findIndex((index) => !analysis.isUniform(index));
  const loop = varying >= 0 && varying === last ? analysis.followedLoop(op.indices[last]) : undefined;
  if (varying >= 0 && loop === undefined) return gather(space, op, indices);

  const firstLane = (value: Value): Value =>
    value.is(VectorType)
      ? vector.extract(
          builder,
          value,
          value.type.dims.map(() => 0),
        )
      : value;
  const results = indices.map((_, dim) => (dim === last && loop !== undefined ? dimExpr(loop) : constantExpr(0)));
  return space.read(op.tensor, AffineMap.get(allLoops.length, 0, results), allLoops, {
    indices: indices.map(firstLane),
  });
}
