export { buildConstant, type ConstantFact, constantPropagation, type KnownConstant } from './constants.ts';
export { type ClosedFunction, Liveness, liveness } from './liveness.ts';
export { type Domain, defineDataflow, type FactLookup, type Solution, solve } from './solver.ts';
