/** Finds the kernels of a function: the pieces that are worth a function, or a line in a profile, of their own. */
import * as cf from '../../dialects/cf/index.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import { anyOp, type Operation, ownEffectsOf, Terminator, type Value } from '../../ir/index.ts';
import { kernelsIn, stagesOf } from '../kernels/kernel.ts';
import { valuesUsedBy } from '../scf/outline.ts';

export interface Site {
  /** In their order. They stand in one block, with only ops that have no effect between them. */
  readonly ops: readonly Operation[];
  /** The one that does most of the work. */
  readonly main: Operation;
}

export const ArrayOp = anyOp(linalg.Structured, linalg.Softmax, memref.Copy);
export const Sequential = anyOp(scf.For, scf.While, scf.If, scf.IndexSwitch, scf.ExecuteRegion);

/** A loop around more than this many is a part of the program, such as a layer, and no tiled kernel. */
const MOST_OPS_IN_KERNEL = 16;

/** The values that a site takes from outside, in the order that it first uses them. */
export const inputsOf = ({ ops }: Site): Value[] => [...new Set(ops.flatMap(valuesUsedBy))];

/** The op gives nothing back, and touches only buffers that it is given or makes. It may fail. */
export function isSelfContained(root: Operation): boolean {
  const isKnown = (buffer: Value): boolean => {
    const source = root.encloses(buffer) ? memref.viewedBuffer(buffer) : buffer;
    return !root.encloses(source) || memref.isFreshBuffer(source);
  };
  const staysWithin = (op: Operation): boolean =>
    op.is(cf.Assert) ||
    (ownEffectsOf(op)?.every(({ kind, on }) => on && isKnown(on) && (kind !== 'free' || root.encloses(on))) ?? false);
  return (
    root.results.length === 0 &&
    !root.has(Terminator) &&
    root.walkTopDown((op) => (staysWithin(op) ? undefined : 'stop'))
  );
}

/**
 * Each structured op with its fill and epilogue, each softmax and copy, and each loop around a few of those. They come in
 * the order of the text.
 */
export function sitesIn(fn: Operation): Site[] {
  const groups = new Map<Operation, Site>();
  for (const kernel of kernelsIn(fn, () => true)) {
    const site = { ops: stagesOf(kernel).map(({ nest }) => nest.view.op), main: kernel.main.nest.view.op };
    for (const op of site.ops) groups.set(op, site);
  }
  const sites = new Set<Site>();
  fn.walkTopDown((op) => {
    if (op === fn) return undefined;
    if (op.is(ArrayOp)) sites.add(groups.get(op) ?? { ops: [op], main: op });
    else if (op.regions.length > 0) {
      const count = op.findAll(ArrayOp).length;
      if (count > 0 && op.is(Sequential) && (count > MOST_OPS_IN_KERNEL || !isSelfContained(op))) return undefined;
      if (count > 0) sites.add({ ops: [op], main: op });
    }
    return 'skip';
  });
  return [...sites];
}
