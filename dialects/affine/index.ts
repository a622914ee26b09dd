export * from './applied-map.ts';
export * from './apply.ts';
export * from './compose.ts';
export { isInductionVariable, isTopLevel, isValidDim, isValidSymbol, scopeOf } from './scope.ts';
export * from './access.ts';
export * from './for.ts';
export * from './if.ts';
export * from './linearize.ts';
export * from './yield.ts';
