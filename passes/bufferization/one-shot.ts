import { alg, Graph } from '@dagrejs/graphlib';
import * as bufferization from '../../dialects/bufferization/index.ts';
import * as func from '../../dialects/func/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import {
  Call,
  definePass,
  Elementwise,
  FunctionType,
  fail,
  isDead,
  isTensorType,
  MemRefType,
  type Operation,
  Rewriter,
  symbolNameOf,
  type Use,
  withDefaults,
} from '../../ir/index.ts';
import { lowerRelayouts } from '../linalg/layout/lower.ts';
import { annotate } from './analysis/annotate.ts';
import { TensorFacts } from './analysis/facts.ts';
import { InPlaceAnalysis } from './analysis/in-place.ts';
import { returnsOf, summarize } from './analysis/summary.ts';
import { callSitesIn } from './call-sites.ts';
import { convertInPlace, type SharedItems } from './convert.ts';
import { type Copy, insertCopies, planCopies, withoutAnalysis } from './copies.ts';
import { retypeFunctionValues } from './function-values.ts';
import { Bufferizable, type FunctionSummary, isTensor, type Sharing, touchesTensors } from './interface.ts';
import './ops/index.ts';
import { type BufferizeOptions, bufferizeOptions, checkOptions, isSelected } from './options.ts';
import { Scope } from './scope.ts';

interface Unit {
  readonly root: Operation;
  /** Some of its callers cannot see its body: it is recursive, or is used as a value. */
  readonly isOpaque: boolean;
}

/** The functions, each after those that it calls, and then whatever stands outside them. */
function unitsOf(root: Operation): Unit[] {
  const funcs = root.findAll(func.Func);
  const ids = new Map<Operation | undefined, string>(funcs.map((callee, i) => [callee, `${i}`]));
  const graph = new Graph().setNodes([...ids.values()]);
  for (const [i, caller] of funcs.entries()) {
    for (const call of caller.findAll(func.Call)) {
      const callee = ids.get(Call.of(call)?.callee);
      if (callee) graph.setEdge(`${i}`, callee);
    }
  }
  const sites = callSitesIn(root);
  const units = alg.tarjan(graph).flatMap((cycle) =>
    cycle.map((id) => {
      const callee = funcs[Number(id)];
      return { root: callee, isOpaque: cycle.length > 1 || graph.hasEdge(id, id) || sites(callee).isAddressTaken };
    }),
  );
  return ids.has(root) ? units : [...units, { root, isOpaque: false }];
}

function checkOps(root: Operation, options: BufferizeOptions): void {
  root.walk((op) => {
    if (options.allowUnknownOps || options.testAnalysisOnly || Bufferizable.covers(op.def)) return;
    if (!touchesTensors(op) || !isSelected(op, options) || (op.results.length > 0 && isDead(op))) return;
    const advice = op.has(Elementwise)
      ? 'run --convert-elementwise-to-linalg first'
      : `lower it first, or pass 'allow-unknown-ops'`;
    fail(op, `'${op.name}' has no form on buffers; ${advice}`);
  });
}

function checkDecisions(facts: TensorFacts, sharing: Sharing): void {
  for (const op of facts.scope.bottomUp) {
    if (op.is(bufferization.ToTensor) && !op.restrict && !op.isUnused) {
      fail(op, `'${op.name}' needs 'restrict': the analysis must know that no other tensor comes from this buffer`);
    }
    const problem = facts.viewOf(op)?.check?.(sharing);
    if (problem) fail(op, `'${op.name}' ${typeof problem === 'string' ? problem : problem.message}`);
  }
}

/** Callers of an opaque function take it on trust that its results can be written to, each without the others. */
function copiesForCallers(callee: func.FuncOp, sharing: Sharing): Copy[] {
  return returnsOf(callee).flatMap((op) => {
    const uses = op.uses.filter((use) => isTensor(use.value));
    const isShared = (use: Use, i: number): boolean =>
      uses.slice(0, i).some((other) => sharing.mayOverlap(other.value, use.value));
    return uses
      .filter((use, i) => sharing.mayBeReadOnly(use.value) || isShared(use, i))
      .map((use) => ({ use, keepsContents: true }));
  });
}

/** Gives each result the layout that its buffer has before it is cast for the return. */
function refineResultLayouts(rw: Rewriter, callee: func.FuncOp, wasTensor: readonly boolean[]): void {
  const returns = returnsOf(callee);
  const { inputs, results } = callee.functionType;
  const refined = results.map((type, i) => {
    const casts = returns.flatMap((op) => op.operands[i].producer(memref.Cast) ?? []);
    const source = casts[0]?.source.type;
    const isRanked = source instanceof MemRefType && type instanceof MemRefType;
    if (
      !wasTensor[i] ||
      !isRanked ||
      casts.length < returns.length ||
      casts.some((cast) => cast.source.type !== source)
    )
      return type;
    for (const [position, op] of returns.entries()) rw.setOperand(op.uses[i], casts[position].source);
    for (const cast of new Set(casts)) if (cast.isUnused) rw.erase(cast);
    return source;
  });
  rw.update(callee, { functionType: FunctionType.get(inputs, refined) });
}

/** Turns the tensors within `root` into buffers, with as few copies as the analysis allows. Throws a `DiagnosticError`. */
export function bufferize(rw: Rewriter, root: Operation, given: Partial<BufferizeOptions> = {}): void {
  const options = withDefaults(bufferizeOptions, given);
  const problem = checkOptions(options);
  if (problem) fail(root, problem);
  if (!options.allowUnknownOps && !options.testAnalysisOnly) lowerRelayouts(rw, root, (op) => isSelected(op, options));
  checkOps(root, options);
  if (options.bufferizeFunctionBoundaries && !options.testAnalysisOnly) retypeFunctionValues(rw, root, options);
  const summaries = new Map<Operation, FunctionSummary>();
  const items: SharedItems = new Map();
  for (const unit of unitsOf(root)) {
    const scope = new Scope(unit.root);
    if (!scope.topDown.some(touchesTensors)) continue;
    const facts = new TensorFacts(scope, options, summaries);
    const isSkipped = options.copyBeforeWrite || options.noAnalysisFuncFilter.includes(symbolNameOf(unit.root) ?? '');
    const analysis = isSkipped ? undefined : new InPlaceAnalysis(facts);
    if (analysis) checkDecisions(facts, analysis);
    const callee =
      unit.root.is(func.Func) && isSelected(unit.root, options) && !unit.root.body.isEmpty ? unit.root : undefined;
    const isSummarized = callee && analysis && !unit.isOpaque;
    if (isSummarized) summaries.set(callee, summarize(callee, analysis));
    if (options.testAnalysisOnly) {
      if (analysis) annotate(analysis);
      continue;
    }
    const sharing = analysis ?? withoutAnalysis(facts);
    const forCallers = callee && !isSummarized && !options.copyBeforeWrite ? copiesForCallers(callee, sharing) : [];
    insertCopies(rw, facts, [...planCopies(facts, sharing), ...forCallers]);
    const wasTensor = callee?.functionType.results.map(isTensorType) ?? [];
    convertInPlace(unit.root, options, items, rw.listener);
    if (callee && !unit.isOpaque && options.functionBoundaryTypeConversion === 'infer-layout-map') {
      refineResultLayouts(rw, callee, wasTensor);
    }
  }
}

definePass('one-shot-bufferize', {
  summary: 'Turns tensors into buffers, and copies only where a write would spoil a later read.',
  options: bufferizeOptions,
  creates: ['bufferization', 'memref', 'linalg', 'affine', 'arith', 'scf'],
  run: (root, options) => bufferize(new Rewriter(), root, options),
});
