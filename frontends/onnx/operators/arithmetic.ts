/** Elementwise operators of two inputs or more. */
import { map } from '../arrays/broadcasting.ts';
import type { Body } from '../arrays/loops.ts';
import type { Operators, Translate } from '../node.ts';

const binary =
  (body: Body): Translate =>
  (node) =>
    map(node.alike(2, ['float', 'signed', 'unsigned']), body);

export const ARITHMETIC: Operators = {
  Add: binary((f, a, b) => f.add(a, b)),
  Sub: binary((f, a, b) => f.sub(a, b)),
  Mul: binary((f, a, b) => f.mul(a, b)),
  Div: binary((f, a, b) => f.div(a, b)),
};
