/** Recognises reductions in the bodies of loops and of structured ops. */
import * as arith from '../../../dialects/arith/index.ts';
import type * as linalg from '../../../dialects/linalg/index.ts';
import * as math from '../../../dialects/math/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import { anyOp, type Block, type Operation, type Use, type Value } from '../../../ir/index.ts';
import { type Cycle, dropPromisesOf, Reduction } from './reduction.ts';

/** The condition and the two options of a value that a select or an `scf.if` picks. */
function choiceOf({ op, index }: Value): readonly Value[] | undefined {
  if (op?.is(scf.If)) return [op.condition, ...op.regions.map((region) => scf.yieldedBy(region)[index])];
  return op?.def === arith.Select ? op.operands : undefined;
}

/** The values that a use goes into. What a branch yields goes into a result of its `scf.if`. */
function valuesFedBy({ op, index }: Use): readonly Value[] {
  return op.def === scf.Yield && op.parentOp?.def === scf.If ? [op.parentOp.results[index]] : op.results;
}

/** The values that depend on `arg`, starting with itself. */
function dependentsOf(arg: Value): Set<Value> {
  const parts = new Set([arg]);
  for (const part of parts) for (const fed of part.uses.flatMap(valuesFedBy)) parts.add(fed);
  return parts;
}

/** `x > acc ? x : acc` and its kin. */
function extremeKind({ arg, next }: Cycle): vector.CombiningKind | undefined {
  const [condition, ...options] = choiceOf(next) ?? [];
  const compare = condition?.producer(anyOp(arith.CmpI, arith.CmpF));
  if (!compare || !condition.hasOneUse || arg.uses.length !== 2 || !options.includes(arg)) return undefined;
  if (!compare.operands.every((operand) => options.includes(operand)) || compare.lhs === compare.rhs) return undefined;
  // The total so far would decide whether the other ops of a branch run.
  if (next.op?.regions.some((region) => region.entry.bodyOps.length > 0)) return undefined;
  const [, family, direction] = /^([osu])([gl])[te]$/.exec(compare.predicate) ?? [];
  if (!family) return undefined;
  const extreme = (direction === 'g') === (options[0] === compare.lhs) ? 'max' : 'min';
  if (compare.def === arith.CmpI) return family === 's' ? `${extreme}si` : `${extreme}ui`;
  // A NaN that could take the accumulator's place would hide all that came before it.
  const skipsNaN = options[family === 'u' ? 0 : 1] === arg || arith.fastMathOf(compare).includes('nnan');
  return skipsNaN ? `${extreme}numf` : undefined;
}

/** How an op combines one of `parts` with something else. */
function combiningKind(op: Operation, parts: ReadonlySet<Value>): vector.CombiningKind | undefined {
  if (op.operands.filter((operand) => parts.has(operand)).length !== 1) return undefined;
  if (op.def === arith.SubI || op.def === arith.SubF) return parts.has(op.operands[0]) ? 'add' : undefined;
  if (op.def === math.Fma) return parts.has(op.operands[2]) ? 'add' : undefined;
  return vector.kindOfOp(op);
}

/** The one kind by which the chain combines, if it does nothing else but choose between parts. */
function kindOfChain(parts: ReadonlySet<Value>): vector.CombiningKind | undefined {
  const kinds = new Set<vector.CombiningKind | undefined>();
  for (const part of [...parts].slice(1)) {
    const choice = choiceOf(part);
    if (!choice) kinds.add(part.op && combiningKind(part.op, parts));
    else if (parts.has(choice[0]) || !parts.has(choice[1]) || !parts.has(choice[2])) return undefined;
  }
  return kinds.size === 1 ? [...kinds][0] : undefined;
}

/**
 * The cycle as a reduction, if nothing but the yield or the store of `next` sees a total so far. It may take several
 * terms, subtract them, add them by `math.fma`, skip them under a condition, or keep the greatest by a comparison.
 */
export function reductionOf(cycle: Cycle): Reduction | undefined {
  const { arg, next } = cycle;
  const parts = dependentsOf(arg);
  const exits = [...parts].flatMap((part) => part.uses).filter((use) => valuesFedBy(use).length === 0);
  if (exits.length !== 1 || exits[0].value !== next) return undefined;
  const kind = (parts.size === 3 ? extremeKind(cycle) : undefined) ?? kindOfChain(parts);
  const chain = new Set([...parts].slice(1).flatMap((part) => part.op ?? []));
  return kind && new Reduction(arg, next, kind, [...chain]);
}

/** The reduction into init number `init` of a structured op, if it is one. */
export function initReduction(view: linalg.StructuredOp, init: number): Reduction | undefined {
  return reductionOf({ arg: view.initArgs[init], next: view.yielded[init] });
}

/** A reduction for each value that the body of an `scf.for` or `affine.for` carries; undefined unless all are such. */
export function loopReductions(body: Block): Reduction[] | undefined {
  const found = body.terminator.operands.map((next, i) => reductionOf({ arg: body.args[i + 1], next }));
  return found.every((reduction) => reduction !== undefined) ? found : undefined;
}

/** For a structured op whose reduction loops are to run in another order, whether or not its body is understood. */
export function dropOverflowPromises(view: linalg.StructuredOp): void {
  for (const [init, arg] of view.initArgs.entries()) {
    const reduction = initReduction(view, init);
    if (reduction) reduction.dropPromises();
    else for (const { op } of dependentsOf(arg)) if (op) dropPromisesOf(op);
  }
}
