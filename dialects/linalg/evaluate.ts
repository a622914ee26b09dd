/** The meaning of every structured op. */
import {
  allIndices,
  asGrid,
  fault,
  Grid,
  isArrayType,
  type Machine,
  MemRef,
  type Operation,
  POISON,
  type RuntimeValue,
  range,
} from '../../ir/index.ts';
import { Index, type StructuredOp } from './structured.ts';

/** The iteration that each running op is at, for `linalg.index`. */
const iterations = new WeakMap<Operation, readonly bigint[]>();

Index.extend({
  evaluate: (_, op) => (op.parentOp && iterations.get(op.parentOp)?.[op.dim]) ?? fault('no loop is running'),
});

/** A tensor or a buffer, for ops that take either. */
export function asArray(value: RuntimeValue): Grid | MemRef {
  return value instanceof MemRef ? value : asGrid(value);
}

function loopRanges(view: StructuredOp, operands: readonly RuntimeValue[]): number[] {
  return range(view.numLoops).map((loop) => {
    const sizes = view.dimsOfLoop(loop).map(({ use, dim }) => asArray(operands[use.index]).shape[dim]);
    const other = sizes.find((size) => size !== sizes[0]);
    if (other !== undefined) fault(`the operands disagree on the length of loop ${loop}: ${sizes[0]} or ${other}`);
    return sizes[0];
  });
}

export function evaluateStructured(view: StructuredOp, machine: Machine): RuntimeValue[] {
  const { op, maps } = view;
  const operands = op.operands.map((operand) => machine.valueOf(operand));
  const ranges = loopRanges(view, operands);
  const stores = view.initUses.map(({ index }) => {
    const init = asArray(operands[index]);
    if (init instanceof MemRef) return (at: bigint[], element: RuntimeValue) => init.store(at, element);
    const data = [...init.data];
    operands[index] = new Grid(init.shape, data);
    return (at: bigint[], element: RuntimeValue) => {
      data[init.positionOf(at)] = element;
    };
  });
  const indicesOf = (position: number, point: readonly bigint[]): bigint[] =>
    maps[position].evaluate(point) ?? fault(`indexing map ${position} divides by zero`);
  const loads = op.uses.map((use) => (point: readonly bigint[]): RuntimeValue => {
    if (!isArrayType(use.value.type)) return operands[use.index];
    return view.reads(use) ? asArray(operands[use.index]).at(indicesOf(use.index, point)) : POISON;
  });
  // The body may call a function that runs this same op.
  const outer = iterations.get(op);
  for (const indices of allIndices(ranges)) {
    const point = indices.map(BigInt);
    iterations.set(op, point);
    const yielded = machine.run(
      op.regions[0],
      loads.map((load) => load(point)),
    );
    for (const [i, store] of stores.entries()) store(indicesOf(view.inputs.length + i, point), yielded[i]);
  }
  if (outer) iterations.set(op, outer);
  return op.results.map((result) => operands[view.initOf(result).index]);
}
