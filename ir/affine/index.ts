export { AffineExpr, type AffineOperand, binaryExpr, constantExpr, dimExpr, symbolExpr } from './expr.ts';
export { AffineMap } from './map.ts';
export type { AffineBinaryKind, AffineExprKind, InputNamer } from './print.ts';
export { IntegerSet } from './set.ts';
