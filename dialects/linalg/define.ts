/** What turns a declared op into a structured one. */
import {
  type AffineMap,
  anyShaped,
  anyType,
  type Builder,
  CachedSyntax,
  DestinationStyle,
  type Effect,
  ImpliedRegions,
  isArrayType,
  isDynamic,
  isMemRefType,
  type Mixed,
  memoized,
  type Op,
  type OpDef,
  type Operation,
  RecursiveEffects,
  ResultShapes,
  range,
  rankedTensor,
  reads,
  SingleBlock,
  typesOf,
  type Value,
  variadic,
  writes,
} from '../../ir/index.ts';
import * as memref from '../memref/index.ts';
import type { IteratorType } from './attributes.ts';
import { evaluateStructured } from './evaluate.ts';
import { buildSize } from './sizes.ts';
import { operandShape, Structured, StructuredOp, structured, tensorTypesOf, Yield } from './structured.ts';
import { checkStructured } from './verify.ts';

/** The fields of generic. */
export const structuredFields = {
  operands: { inputs: variadic(anyType), outputs: variadic(anyShaped) },
  results: { result_tensors: variadic(rankedTensor) },
  regions: { region: 'block' },
} as const;

/** Those of the named ops, whose body goes without saying. */
export const namedFields = { ...structuredFields, traits: CachedSyntax | ImpliedRegions } as const;

export interface LoopNest<O> {
  inits(op: O): readonly Value[];
  maps(op: O): readonly AffineMap[];
  iterators(op: O): readonly IteratorType[];
  /** What the three above rely on. */
  precheck?(op: O): string | undefined;
  /** Rules of this kind of op, beyond those of all. */
  check?(view: StructuredOp, op: O): string | undefined;
}

export function allParallel(count: number): IteratorType[] {
  return new Array<IteratorType>(count).fill('parallel');
}

/** The loops that index the output are parallel, and the rest reduce. */
export const iteratorsFor = memoized((output: AffineMap): readonly IteratorType[] =>
  range(output.numDims).map((loop) => (output.usesDim(loop) ? 'parallel' : 'reduction')),
);

function effectsOfStructured(op: Operation, initCount: number): Effect[] {
  const { operands, results, regions } = op;
  if (results.length > 0) return [];
  const firstInit = operands.length - initCount;
  const effects: Effect[] = [];
  for (let i = 0; i < operands.length; i++) {
    if (!isMemRefType(operands[i].type)) continue;
    if (i < firstInit || !regions[0].args[i].isUnused) effects.push(reads(operands[i]));
    if (i >= firstInit) effects.push(writes(operands[i]));
  }
  return effects;
}

/** Gives an op the `Structured` view, and with it a verifier, effects and a meaning. */
export function asStructured<F>(def: OpDef<F>, nest: LoopNest<Op<F>>): OpDef<F> {
  const viewOf = (op: Op<F>): StructuredOp =>
    new StructuredOp(op, op.operands.length - nest.inits(op).length, nest.maps(op), nest.iterators(op));
  Structured.implement(def, viewOf);
  return def.extend({
    traits: def.traits | RecursiveEffects | SingleBlock,
    endsWith: Yield,
    defaultResults: (op) => tensorTypesOf(nest.inits(op)),
    verify(op) {
      const problem = nest.precheck?.(op);
      if (problem) return problem;
      const view = viewOf(op);
      return checkStructured(view) ?? nest.check?.(view, op);
    },
    fold: foldBufferCasts,
    effects: (op) => effectsOfStructured(op, nest.inits(op).length),
    speculatable: (op) => op.results.length > 0 && sizesAgree(op),
    evaluate: (_, op, machine) => evaluateStructured(viewOf(op), machine),
  });
}

/** The verifier has seen all sizes that must match. */
function sizesAgree({ operands }: Operation): boolean {
  const arrays = typesOf(operands).filter(isArrayType);
  return arrays.length === 1 || arrays.every((type) => type.isStatic);
}

/** Some ops want their operands' shapes to be written alike, and so must keep a cast that only one of them has. */
function foldBufferCasts(op: Operation): Operation | undefined {
  const { operands } = op;
  if (!operands.some((operand) => operand.producer(memref.Cast))) return undefined;
  const before = [...operands];
  const folded = memref.foldCastOperands(op);
  if (!folded || !op.def.spec.verify?.(op)) return folded;
  op.setOperands(before);
  return undefined;
}

DestinationStyle.implement(Structured, (op) => ({ inits: structured(op).initUses }));

/** Sizes come from the inputs where they can, which leaves an init that only gives a shape unused. */
function buildResultSizes(builder: Builder, view: StructuredOp, result: Value): Mixed[] {
  const init = view.initOf(result);
  return operandShape(result).map((size, dim) => {
    if (!isDynamic(size)) return size;
    const loop = view.mapOf(init).results[dim].asDim();
    const source = loop === undefined ? { use: init, dim } : view.dimsOfLoop(loop)[0];
    return builder.index(buildSize(builder, source.use.value, source.dim));
  });
}

ResultShapes.implement(Structured, (op) => ({
  sizesOf: (builder, result) => buildResultSizes(builder, structured(op), result),
}));
