export * from './applied-map.ts';
export * from './apply.ts';
export * from './compose.ts';
export { isInductionVariable, isTopLevel, isValidDim, isValidSymbol, scopeOf } from './scope.ts';
