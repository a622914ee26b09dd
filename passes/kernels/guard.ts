/** Leaves as kernels only those ops whose iterations are free to be reordered. */
import * as linalg from '../../dialects/linalg/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import { Mapping, type Operation, Rewriter, UnitAttr, type Value } from '../../ir/index.ts';
import { AddressTests, Callers, FALLBACK_ATTR, mayOverlap } from '../analysis/memory/index.ts';
import { lowerToLoops } from '../lowering/linalg-to-loops.ts';
import { type Kernel, kernelsIn, replaceKernel, stagesOf } from './kernel.ts';
import { Nest } from './nest.ts';
import { type BufferPair, pairsInDoubt } from './overlap.ts';

function distinctPairsOf(nests: readonly Nest[]): BufferPair[] {
  const pairs: BufferPair[] = [];
  for (const pair of nests.flatMap((nest) => pairsInDoubt(nest))) {
    const known = pairs.findIndex(({ output, other }) => output === pair.output && other === pair.other);
    if (known < 0) pairs.push(pair);
    else if (!pair.isInStep) pairs[known] = pair;
  }
  return pairs;
}

/** kernel(a, b)  =>  if (a and b are apart) kernel(a, b) else loops(a, b) */
function guard(
  rw: Rewriter,
  kernel: Kernel,
  pairs: readonly BufferPair[],
  doubted: readonly Value[],
  callers: Callers,
): void {
  const nests = stagesOf(kernel).map(({ nest }) => nest);
  // The later passes count only the overlap that the module can cause, so those pairs need a promise.
  const promised = pairs.filter(({ output, other }) => mayOverlap(output, other, callers));
  const tests = new AddressTests(rw);
  const isHarmless = pairs.map((pair) => {
    const apart = tests.areApart(pair.output, pair.other);
    // Between fused ops the output stays in registers, where another name for it would not find it.
    const mayBeInPlace = pair.isInStep && nests.length === 1 && !promised.includes(pair);
    return mayBeInPlace ? tests.any([apart, tests.areIdentical(pair.output, pair.other)]) : apart;
  });
  const { elseRegion } = scf.ifThenElse(
    rw,
    tests.all([...isHarmless, ...doubted.map((output) => tests.hasDistinctElements(output))]),
    () => {
      const mapping = new Mapping();
      for (const { output, other } of promised) {
        const operands = mapping.getAll([output, other]);
        mapping.setAll([output, other], rw.create(memref.DistinctObjects, { operands }).results);
      }
      for (const { view } of nests) rw.clone(view.op, mapping);
    },
    () => {
      for (const { view } of nests) rw.clone(view.op);
    },
  );
  for (const op of elseRegion?.entry.bodyOps ?? []) {
    const loops = lowerToLoops(rw, linalg.structured(op));
    if (promised.length === 0 && typeof loops !== 'string') loops.at(-1)?.setAttr(FALLBACK_ATTR, UnitAttr.instance);
  }
}

export function guardKernels(root: Operation): void {
  const [rw, callers] = [new Rewriter(), new Callers(root)];
  for (const op of root.findAll(linalg.Structured)) {
    const nest = Nest.of(op);
    if (typeof nest !== 'string' && pairsInDoubt(nest).some(({ output, other }) => output === other))
      lowerToLoops(rw, nest.view);
  }
  for (const kernel of kernelsIn(root, () => true)) {
    const pairs = distinctPairsOf(stagesOf(kernel).map(({ nest }) => nest));
    const doubted = kernel.main.nest.view.inits.filter(memref.mayOverlapItself);
    if (pairs.length + doubted.length > 0) replaceKernel(rw, kernel, () => guard(rw, kernel, pairs, doubted, callers));
  }
}
