/** Lanes, reductions and matrices. */
import {
  Aggregate,
  asGrid,
  asInt,
  elementTypeOf,
  FloatType,
  fitToType,
  fromBool,
  Grid,
  isTrue,
  type Machine,
  type Operation,
  POISON,
  Poison,
  type RuntimeValue,
  range,
  VectorType,
} from '../../../ir/index.ts';
import * as arith from '../../arith/index.ts';
import { ShuffleVector } from '../aggregates.ts';
import { means } from './define.ts';
import { numberProp } from './numbers.ts';

const row = (data: readonly RuntimeValue[]): Grid => new Grid([data.length], data);
const lanesOf = (value: RuntimeValue): readonly RuntimeValue[] => asGrid(value).data;

function resultRow(op: Operation, { vscale }: Machine, lane: (position: number) => RuntimeValue): Grid {
  const { type } = op.results[0].as(VectorType);
  return Grid.generate(type.shapeAt(vscale), ([i]) => fitToType(lane(i), type.element));
}

/** A position is unsigned. Poison stands for one that is past the end. */
const positionOf = (value: RuntimeValue, op: Operation, operand: number): number =>
  value instanceof Poison
    ? Number.POSITIVE_INFINITY
    : Number(BigInt.asUintN(arith.widthOf(op.operands[operand].type), asInt(value)));

means('extractelement', ([vector, position], op) => lanesOf(vector)[positionOf(position, op, 1)] ?? POISON);
means('insertelement', ([vector, value, position], op) => {
  const [lanes, at] = [lanesOf(vector), positionOf(position, op, 2)];
  return row(at < lanes.length ? lanes.with(at, value) : lanes.map(() => POISON));
});
ShuffleVector.extend({
  evaluate({ v1, v2 }, op, machine) {
    const [lanes, { mask }] = [[...v1.data, ...v2.data], op];
    return resultRow(op, machine, (i) => lanes[mask[i % mask.length]] ?? POISON);
  },
});

means('intr.vscale', (_, op, { vscale }) => fitToType(BigInt(vscale), op.results[0].type));
means('intr.stepvector', (_, op, machine) => resultRow(op, machine, BigInt));
means('intr.get.active.lane.mask', ([base, end], op, machine) =>
  resultRow(op, machine, (i) => fromBool(positionOf(base, op, 0) + i < positionOf(end, op, 1))),
);

const startOf = (op: Operation, part: VectorType, { vscale }: Machine): number =>
  numberProp(op, 'pos') * (part.isScalable ? vscale : 1);

means('intr.vector.insert', ([whole, part], op, machine) => {
  const [lanes, start] = [lanesOf(whole), startOf(op, op.operands[1].as(VectorType).type, machine)];
  const fits = start + lanesOf(part).length <= lanes.length;
  return row(lanes.map((lane, i) => (fits ? (lanesOf(part)[i - start] ?? lane) : POISON)));
});
means('intr.vector.extract', ([whole], op, machine) => {
  const start = startOf(op, op.results[0].as(VectorType).type, machine);
  return resultRow(op, machine, (i) => lanesOf(whole)[start + i] ?? POISON);
});
means('intr.vector.interleave2', (halves, op, machine) =>
  resultRow(op, machine, (i) => lanesOf(halves[i % 2])[i >> 1]),
);
means(
  'intr.vector.deinterleave2',
  ([whole]) => new Aggregate([0, 1].map((parity) => row(lanesOf(whole).filter((_, i) => i % 2 === parity)))),
);

const REDUCTIONS: Readonly<Record<string, arith.AtomicKind>> = {
  add: 'addi',
  mul: 'muli',
  and: 'andi',
  or: 'ori',
  xor: 'xori',
  smax: 'maxs',
  smin: 'mins',
  umax: 'maxu',
  umin: 'minu',
  fadd: 'addf',
  fmul: 'mulf',
  fmax: 'maxnumf',
  fmin: 'minnumf',
  fmaximum: 'maximumf',
  fminimum: 'minimumf',
};

function reduce(kind: arith.AtomicKind, items: readonly RuntimeValue[], op: Operation): RuntimeValue {
  const type = elementTypeOf(op.results[0].type);
  return items.reduce((total, item) => arith.evaluateKind(kind, type, total, item));
}

for (const [name, kind] of Object.entries(REDUCTIONS)) {
  means(`intr.vector.reduce.${name}`, (operands, op) =>
    reduce(
      kind,
      operands.flatMap((operand) => (operand instanceof Grid ? operand.data : [operand])),
      op,
    ),
  );
  if (name.endsWith('imum')) continue;
  means(`intr.vp.reduce.${name}`, ([start, vector, mask, length], op) => {
    const enabled = lanesOf(vector).filter((_, i) => i < positionOf(length, op, 3) && isTrue(lanesOf(mask)[i]));
    return reduce(kind, [start, ...enabled], op);
  });
}

// Matrices are stored column by column.
means('intr.matrix.multiply', ([lhs, rhs], op, machine) => {
  const [rows, depth] = [numberProp(op, 'lhs_rows'), numberProp(op, 'lhs_columns')];
  const isFloat = elementTypeOf(op.results[0].type) instanceof FloatType;
  return resultRow(op, machine, (at) => {
    const factors = (k: number): RuntimeValue[] => [
      lanesOf(lhs)[k * rows + (at % rows)],
      lanesOf(rhs)[Math.floor(at / rows) * depth + k],
    ];
    const products = range(depth).map((k) => reduce(isFloat ? 'mulf' : 'muli', factors(k), op));
    return reduce(isFloat ? 'addf' : 'addi', products, op);
  });
});
means('intr.matrix.transpose', ([matrix], op, machine) => {
  const [rows, columns] = [numberProp(op, 'rows'), numberProp(op, 'columns')];
  return resultRow(op, machine, (at) => lanesOf(matrix)[(at % columns) * rows + Math.floor(at / columns)]);
});
