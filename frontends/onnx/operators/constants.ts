/** Operators that make a tensor from attributes and sizes. */
import * as math from '../../../api/dialects/math.ts';
import type { Mixed } from '../../../api/index.ts';
import { HUGE } from '../arrays/code.ts';
import { generate } from '../arrays/loops.ts';
import { constant, constantOf, filled, fromElements, type Operand } from '../arrays/operand.ts';
import { Scalars } from '../arrays/scalars.ts';
import { FLOAT32, FLOAT64, INT64, workingType } from '../file/data-types.ts';
import { type Node, NUMBERS, type Operators } from '../node.ts';

const CONSTANT_FORMS: Readonly<Record<string, (node: Node, name: string) => Operand>> = {
  value: (node, name) => constant(node.code, node.tensor(name)),
  value_float: (node, name) => constantOf(node.code, FLOAT32, [node.float(name)], []),
  value_floats: (node, name) => constantOf(node.code, FLOAT32, node.floats(name)),
  value_int: (node, name) => constantOf(node.code, INT64, node.bigints(name), []),
  value_ints: (node, name) => constantOf(node.code, INT64, node.bigints(name)),
};

/** The number of steps of `delta` from `start` to just before `limit`; not above zero if they lead away. */
function stepsBetween(node: Node, [start, limit, delta]: readonly Operand[]): Mixed {
  const { code } = node;
  const f = new Scalars(code.builder, start.type);
  code.require(f.is(delta.item, '!=', 0), 'delta is zero');
  if (start.type.kind !== 'float') {
    const bounds = [start, limit, delta].map((x) => node.sizeIn(x));
    if (bounds.includes(HUGE) || bounds.includes(-HUGE)) node.fail('integers from 2^52 on are not supported');
    return code.ceilDiv(code.sub(bounds[1], bounds[0]), bounds[2]);
  }
  const wide = new Scalars(code.builder, FLOAT64);
  const [from, to, step] = [start, limit, delta].map((x) => f.to(FLOAT64, x.item));
  const steps = wide.apply(math.Ceil, wide.div(wide.sub(to, from), step));
  return node.sizeIn(fromElements(code, INT64, [wide.to(INT64, steps)]));
}

function arange(node: Node): Operand {
  const { code } = node;
  const inputs = node.alike(3, NUMBERS);
  const [{ type }] = inputs;
  const wide = new Scalars(code.builder, workingType(type));
  const [start, , delta] = inputs.map((x) => new Scalars(code.builder, type).to(wide.type, x.item));
  return generate(code, type, [code.max(stepsBetween(node, inputs), 0)], (_, [i]) =>
    wide.to(type, wide.add(start, wide.mul(wide.ofSize(i), delta))),
  );
}

export const CONSTANTS: Operators = {
  Constant(node) {
    const name = Object.keys(CONSTANT_FORMS).find((form) => node.has(form));
    return name ? CONSTANT_FORMS[name](node, name) : node.fail('only dense tensors of numbers are supported');
  },
  ConstantOfShape(node) {
    const { code } = node;
    const sizes = node.countsIn(node.input(0));
    const value = node.has('value') ? constant(code, node.tensor('value')) : constantOf(code, FLOAT32, [0]);
    return filled(code, value.type, sizes, value.item);
  },
  EyeLike(node) {
    const [{ code }, x] = [node, node.input(0)];
    if (x.rank !== 2) node.fail(`it needs a matrix, not ${x}`);
    return generate(code, node.dataType('dtype', x.type), x.sizes, (f, [row, column]) =>
      f.select(code.bit(code.compare(column, '==', code.add(row, node.int('k', 0)))), f.constant(1), 0),
    );
  },
  Range: arange,
};
