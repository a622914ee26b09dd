/** Conversions between element types. */
import * as arith from '../../../api/dialects/arith.ts';
import { map } from '../arrays/broadcasting.ts';
import { type Body, cast } from '../arrays/loops.ts';
import type { Operand } from '../arrays/operand.ts';
import { Scalars } from '../arrays/scalars.ts';
import { BOOL, type DataType, FLOAT32, FLOAT64, INT64, UINT8 } from '../file/data-types.ts';
import type { Node, Operators } from '../node.ts';

/** The greatest finite number of each float type that conversions saturate to. */
export const GREATEST_FINITE: Readonly<Record<string, number>> = {
  float8e4m3fn: 448,
  float8e4m3fnuz: 240,
  float8e5m2: 57344,
  float8e5m2fnuz: 57344,
  float4e2m1: 6,
};

/** What is added to the bits of a float64 before its fraction is cut off. */
const ROUNDINGS = { up: 2n ** 52n - 1n, down: 0n, nearest: 2n ** 51n };

/** float8e8m0 is a biased exponent alone, and 255 is its NaN. */
function toPowersOfTwo(node: Node, x: Operand, target: DataType): Operand {
  const rounding = ROUNDINGS[node.choice('round_mode', ['up', 'down', 'nearest'])];
  const [wide, bits] = [FLOAT64, INT64].map((type) => new Scalars(node.code.builder, type));
  const body: Body = (f, element) => {
    const given = wide.abs(f.to(FLOAT64, element));
    const held = wide.clamp(given, 2 ** -127, 2 ** 127);
    const exponent = bits.sub(bits.shiftRight(bits.add(wide.bitsOf(held), rounding), 52), 1023 - 127);
    const fits = wide.is(held, '==', node.flag('saturate', true) ? held : given);
    return f.cast(arith.Bitcast, bits.to(UINT8, bits.select(fits, exponent, 255)), target.element);
  };
  return map([x], body, target);
}

function convert(node: Node, target: DataType): Operand {
  const x = node.input(0);
  if (x.type === target) return x;
  if (target.name === 'float8e8m0') return toPowersOfTwo(node, x, target);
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

    const [from, to] = [x.type, target].map((type) => (type === BOOL ? UINT8 : type));
    if (from.element.width !== to.element.width) node.fail(`${x.type.name} and ${target.name} differ in width`);
    return cast(
      map([cast(x, from)], (f, a) => (a.type === to.element ? a : f.cast(arith.Bitcast, a, to.element)), to),
      target,
    );
  },
};
