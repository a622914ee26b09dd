import * as arith from '../../../dialects/arith/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  AffineMapAttr,
  ArrayAttr,
  anyVector,
  type Builder,
  elementOf,
  IntegerAttr,
  i32,
  index,
  intProp,
  like,
  type Mixed,
  type Operation,
  optional,
  signlessIntegerOrIndex,
  type Value,
  type VectorType,
} from '../../../ir/index.ts';
import { afterReading, alsoRead, defineOldOp } from './define.ts';

defineOldOp(
  'vector.splat',
  {
    operands: { input: elementOf('aggregate') },
    results: { aggregate: anyVector },
    format: '$input attr-dict `:` type($aggregate)',
  },
  (op, rw) => rw.create(vector.Broadcast, { source: op.input, vector: op.aggregate.type }),
);

function positionOf(builder: Builder, position: Value | undefined): Mixed[] {
  if (!position) return [];
  return [position.type === index ? position : builder.emit(arith.IndexCast, { in: position, out: index })];
}

const POSITION = '`[` ($position^ `:` type($position))? `]` attr-dict `:`';
const checkRank = (type: VectorType, position: Value | undefined): string | undefined =>
  type.rank === (position ? 1 : 0) ? undefined : `needs a vector of rank ${position ? 1 : 0}, not ${type}`;

defineOldOp(
  'vector.extractelement',
  {
    operands: { vector: anyVector, position: optional(signlessIntegerOrIndex) },
    results: { result: elementOf('vector') },
    format: `$vector ${POSITION} type($vector)`,
    verify: (op) => checkRank(op.vector.type, op.position),
  },
  (op, rw) => vector.extract(rw, op.vector, positionOf(rw, op.position)),
);

defineOldOp(
  'vector.insertelement',
  {
    operands: { source: elementOf('dest'), dest: anyVector, position: optional(signlessIntegerOrIndex) },
    results: { result: like('dest') },
    format: `$source ',' $dest ${POSITION} type($dest)`,
    verify: (op) => checkRank(op.dest.type, op.position),
  },
  (op, rw) => vector.insert(rw, op.source, op.dest, positionOf(rw, op.position)),
);

defineOldOp(
  'vector.flat_transpose',
  {
    operands: { matrix: anyVector },
    results: { res: like('matrix') },
    props: { rows: intProp(i32), columns: intProp(i32) },
    format: '$matrix attr-dict `:` type($matrix) `->` type($res)',
    verify: ({ matrix, rows, columns }) =>
      matrix.type.rank === 1 && matrix.type.fixedCount === rows * columns ? undefined : `needs ${rows * columns} lanes`,
  },
  // The matrix is stored column by column.
  ({ matrix, rows, columns }, rw) => {
    const mask = Array.from(
      { length: rows * columns },
      (_, lane) => (lane % columns) * rows + Math.floor(lane / columns),
    );
    return rw.create(vector.Shuffle, { v1: matrix, v2: matrix, mask });
  },
);

alsoRead(vector.Extract, '$source $position attr-dict `:` type($source)');
alsoRead(vector.Interleave, '$lhs `,` $rhs attr-dict `:` type($lhs)');

// In the generic form, `in_bounds` used to be optional.
function assumeOutOfBounds(op: Operation): void {
  const map = op.getAttr('permutation_map');
  if (op.getAttr('in_bounds') || !(map instanceof AffineMapAttr)) return;
  op.setAttr('in_bounds', ArrayAttr.get(map.value.results.map(() => IntegerAttr.bool(false))));
}

afterReading(vector.TransferRead, assumeOutOfBounds);
afterReading(vector.TransferWrite, assumeOutOfBounds);
