/** Conversions between element types. */
import * as arith from '../../../api/dialects/arith.ts';
import { map } from '../arrays/broadcasting.ts';
import { cast } from '../arrays/loops.ts';
import type { Operand } from '../arrays/operand.ts';
import { Scalars } from '../arrays/scalars.ts';
import { type DataType, FLOAT32, FLOAT64 } from '../file/data-types.ts';
import type { Node, Operators } from '../node.ts';

/** The greatest finite number of each float type that conversions saturate to. */
export const GREATEST_FINITE: Readonly<Record<string, number>> = {
  float8e4m3fn: 448,
  float8e4m3fnuz: 240,
  float8e5m2: 57344,
  float8e5m2fnuz: 57344,
  float4e2m1: 6,
};

function convert(node: Node, target: DataType): Operand {
  const x = node.input(0);
  if (x.type === target) return x;
  if (target.name === 'float8e8m0') node.fail('conversions to float8e8m0 are not supported');
  const limit = GREATEST_FINITE[target.name];
  if (!limit || (target.element.width === 8 && !node.flag('saturate', true))) return cast(x, target);
  const wide = new Scalars(node.code.builder, x.type === FLOAT64 ? FLOAT64 : FLOAT32);
  // Before opset 24, infinities do not saturate in the types that have no negative zero.
  const keepsInfinities = node.opset < 24 && target.name.endsWith('uz');
  return map(
    [x],
    (f, element) => {
      const a = f.to(wide.type, element);
      const clamped = wide.clamp(a, -limit, limit);
      return wide.to(target, keepsInfinities ? wide.select(wide.is(wide.abs(a), '==', Infinity), a, clamped) : clamped);
    },
    target,
  );
}

export const CASTS: Operators = {
  Cast: (node) => convert(node, node.dataType('to')),
  CastLike: (node) => convert(node, node.input(1).type),
  BitCast(node) {
    const [x, target] = [node.input(0), node.dataType('to')];
    const { element } = target;
    if (x.type.element.width !== element.width) node.fail(`${x.type.name} and ${target.name} differ in width`);
    return map([x], (f, a) => (a.type === element ? a : f.cast(arith.Bitcast, a, element)), target);
  },
};
