/** Products of matrices. */
import { range } from '../../../api/index.ts';
import { broadcastAccess, broadcastSizes, mapFormula } from '../arrays/broadcasting.ts';
import { requireFitting } from '../arrays/checks.ts';
import { cast, contract } from '../arrays/loops.ts';
import type { Operand } from '../arrays/operand.ts';
import type { DataType } from '../file/data-types.ts';
import type { Node, Operators } from '../node.ts';
import { einsum } from './einsum.ts';

/** As NumPy's `matmul`: leading dims broadcast, and a vector stands for a row on the left or a column on the right. */
export function matmul(a: Operand, b: Operand, type?: DataType): Operand {
  const { code } = a;
  code.require(a.rank > 0 && b.rank > 0, `${a} and ${b} cannot be multiplied as matrices`);
  code.agree(a.sizes[a.rank - 1], b.sizes[Math.max(b.rank - 2, 0)], `the inner sizes of ${a} and ${b}`);
  const batch = broadcastSizes(code, [a.sizes.slice(0, -2), b.sizes.slice(0, -2)]);
  const [rows, columns] = [a.sizes.slice(-2, -1), b.rank > 1 ? b.sizes.slice(-1) : []];
  const sizes = [...batch, ...rows, ...columns];
  const loops = range(sizes.length + 1);
  const [row, column] = [loops.slice(batch.length).slice(0, rows.length), loops.slice(batch.length + rows.length, -1)];
  const lhs = broadcastAccess(a, batch, [...row, sizes.length]);
  const rhs = broadcastAccess(b, batch, [sizes.length, ...column]);
  return contract(lhs, rhs, sizes, undefined, type);
}

function gemm(node: Node): Operand {
  const [a, b] = node.alike(2);
  if (a.rank !== 2 || b.rank !== 2) node.fail(`it needs two matrices, not ${a} and ${b}`);
  const [row, column, inner] = range(3);
  const lhs = node.flag('transA') ? [inner, row] : [row, inner];
  const rhs = node.flag('transB') ? [column, inner] : [inner, column];
  node.code.agree(a.sizes[lhs.indexOf(inner)], b.sizes[rhs.indexOf(inner)], `the inner sizes of ${a} and ${b}`);
  return finishGemm(node, contract([a, lhs], [b, rhs], [a.sizes[lhs.indexOf(row)], b.sizes[rhs.indexOf(column)]]));
}

/** `alpha * product + beta * C` */
export function finishGemm(node: Node, product: Operand): Operand {
  const [a, c] = [node.input(0), node.optional(2)];
  const [alpha, beta] = [node.float('alpha', 1), node.float('beta', 1)];
  if (a.type.kind !== 'float' && !(Number.isInteger(alpha) && Number.isInteger(beta)))
    node.fail(`alpha and beta must be whole numbers for ${a.type.name}`);
  if (!c || beta === 0)
    return alpha === 1 ? cast(product, a.type) : mapFormula([product], (f, x) => f.mul(x, alpha), a.type);
  return mapFormula(
    [product, requireFitting(c, product.sizes, 'C')],
    (f, x, y) => f.add(f.mul(x, alpha), f.mul(y, beta)),
    a.type,
  );
}

export const PRODUCTS: Operators = {
  Einsum: einsum,
  Gemm: gemm,
  MatMul(node) {
    const [a, b] = node.alike(2);
    return cast(matmul(a, b), a.type);
  },
};
