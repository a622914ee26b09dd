/** Elementwise work on operands of different shapes, by NumPy's rule: a dim of size 1, or a missing one, is repeated. */
import * as arith from '../../../api/dialects/arith.ts';
import * as scf from '../../../api/dialects/scf.ts';
import { type Mixed, range, type Value } from '../../../api/index.ts';
import { type DataType, workingType } from '../file/data-types.ts';
import type { Code } from './code.ts';
import { type Access, type Body, compute, FIRST, generate } from './loops.ts';
import { type Operand, spellSizes } from './operand.ts';
import { Scalars } from './scalars.ts';

/** `min(n, 512)`, as a slice of a table has, is 1 exactly if `n` is. Neither can so be repeated to the other. */
function uncapped(code: Code, size: Mixed): Mixed {
  const capping = typeof size === 'number' ? undefined : size.producer(arith.MinSI);
  return capping && code.compare(capping.rhs, '>', 1) === true ? code.size(capping.lhs) : size;
}

export function broadcastSizes(code: Code, shapes: readonly (readonly Mixed[])[]): Mixed[] {
  const rank = Math.max(0, ...shapes.map(({ length }) => length));
  const mismatch = `the shapes ${shapes.map(spellSizes).join(' and ')} cannot be broadcast together`;
  function join(a: Mixed, b: Mixed): Mixed {
    if (a === 1 || b === 1 || code.same(a, b)) return a === 1 ? b : a;
    if (code.same(uncapped(code, a), uncapped(code, b))) {
      code.require(code.compare(a, '==', b), mismatch);
      return uncapped(code, a) === a ? a : b;
    }
    const [isUnitA, isUnitB] = [code.compare(a, '==', 1), code.compare(b, '==', 1)];
    code.require(code.any(isUnitA, isUnitB, code.compare(a, '==', b)), mismatch);
    return typeof b === 'number' ? b : code.select(isUnitA, b, a);
  }
  return range(rank).map((dim) => shapes.map((sizes) => sizes[dim - rank + sizes.length] ?? 1).reduce(join));
}

/** A dynamic size may turn out to be 1, which no indexing map can say. Only then is the operand copied. */
function stretched(x: Operand, wanted: readonly Mixed[]): Operand {
  const { code } = x;
  const sizes = x.sizes.map((size, dim) => (typeof size === 'number' ? size : wanted[dim]));
  const fits = code.all(...sizes.map((size, dim) => code.compare(size, '==', x.sizes[dim])));
  if (typeof fits === 'boolean') return x;
  const copy = (): Operand =>
    generate(code, x.type, sizes, (_, at) =>
      x.at(at.map((i, dim) => code.select(code.compare(x.sizes[dim], '==', 1), 0, i))),
    );
  const [whole] = scf.ifThenElse(
    code.builder,
    fits,
    () => [x.with(x.value, sizes).value],
    () => [copy().value],
  ).results;
  return x.with(whole, sizes);
}

/** Reads `x` in loops of these sizes, which it is known to broadcast to. Its last `rest.length` dims are read as `rest` says. */
export function broadcastAccess(x: Operand, sizes: readonly Mixed[], rest: Access[1] = []): Access {
  const rank = x.rank - rest.length;
  const first = sizes.length - rank;
  const whole = stretched(x, [...sizes.slice(first), ...x.sizes.slice(rank)]);
  const at = range(rank).map((dim) => (x.sizes[dim] === 1 && sizes[first + dim] !== 1 ? FIRST : first + dim));
  return [whole, [...at, ...rest]];
}

/** Applies `body` to the elements of all operands. The result has the first one's type unless another is given. */
export function map(operands: readonly Operand[], body: Body, type: DataType = operands[0].type): Operand {
  const [{ code }] = operands;
  const shapes = operands.map(({ sizes }) => sizes);
  const sizes = broadcastSizes(code, shapes);
  const inputs = operands.map((x) => broadcastAccess(x, sizes));
  return compute(code, type, sizes, inputs, body);
}

/** Like `map` for a formula of several steps: it is computed in the working type, and rounded once. */
export function mapFormula(operands: readonly Operand[], body: Body, type: DataType = operands[0].type): Operand {
  const { builder } = operands[0].code;
  const wide = new Scalars(builder, workingType(type));
  const widened = (x: Value, i: number): Value => new Scalars(builder, operands[i].type).to(wide.type, x);
  return map(operands, (_, ...elements) => wide.to(type, body(wide, ...elements.map(widened))), type);
}

/** `x` repeated as it would be in an op with a tensor of these sizes. */
export function broadcast(x: Operand, other: readonly Mixed[]): Operand {
  const { code } = x;
  const sizes = broadcastSizes(code, [x.sizes, other]);
  if (sizes.length === x.rank && sizes.every((size, dim) => code.same(size, x.sizes[dim]))) return x;
  return compute(code, x.type, sizes, [broadcastAccess(x, sizes)], (_, element) => element);
}
