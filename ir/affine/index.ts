export { boundsOfExpr, type ConstantBounds } from './bounds.ts';
export { simplifyIntegerSet } from './constraints/simplify-set.ts';
export type { SymbolicBounds } from './constraints/symbolic-bounds.ts';
export { ConstraintSystem, type Relation } from './constraints/system.ts';
export { AffineExpr, type AffineOperand, binaryExpr, constantExpr, dimExpr, symbolExpr } from './expr.ts';
export { AffineMap } from './map.ts';
export type { AffineBinaryKind, AffineExprKind, InputNamer } from './print.ts';
export { IntegerSet } from './set.ts';
export { simplifyExpr, simplifyMap, summands } from './simplify.ts';
