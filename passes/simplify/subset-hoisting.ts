/**
 * for iter_args(t) { s = extract t[p]; yield insert f(s), t[p] }
 *   =>  s0 = extract t0[p];  t, s = for iter_args(t, s = s0) { yield t, f(s) };  insert s, t[p]
 * If the part may lie outside the tensor, a loop that may not run is put in an `scf.if` first.
 */
import * as scf from '../../dialects/scf/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import * as vector from '../../dialects/vector/index.ts';
import {
  after,
  before,
  type Carried,
  definePass,
  isSpeculatable,
  Loop,
  type Operation,
  Rewriter,
  TensorType,
  type Use,
  type Value,
} from '../../ir/index.ts';
import { provablyDisjointSlices, provablySameSlice } from '../analysis/value-bounds/index.ts';
import { isReached } from './licm.ts';
import { guardEntry, isEntered } from './loop-entry.ts';

/** An op that reads or replaces a part of a tensor. */
interface Access {
  readonly op: Operation;
  readonly whole: Use;
  /** What an insertion puts there. */
  readonly part?: Use;
}

function accessThrough(whole: Use): Access | undefined {
  const { op, index } = whole;
  if (op.def === tensor.ExtractSlice || op.def === vector.TransferRead) return index === 0 ? { op, whole } : undefined;
  const inserts = op.def === tensor.InsertSlice || op.def === vector.TransferWrite;
  return inserts && index === 1 ? { op, whole, part: op.uses[0] } : undefined;
}

const asSliceOp = ({ op }: Access): tensor.ExtractSliceOp | tensor.InsertSliceOp | undefined =>
  op.is(tensor.ExtractSlice) || op.is(tensor.InsertSlice) ? op : undefined;

function areDisjoint(a: Access, b: Access): boolean {
  const [slice, other] = [asSliceOp(a), asSliceOp(b)];
  if (slice && other) return provablyDisjointSlices(slice, other);
  const [first, second] = [vector.transferOf(a.op), vector.transferOf(b.op)];
  return first !== undefined && second !== undefined && !vector.mayOverlap(first, second);
}

/** The extraction would give just what the insertion put there. A read that pads, or skips lanes, does not. */
function readsBack(extraction: Access, insertion: Access): boolean {
  if (extraction.op.results[0].type !== insertion.part?.value.type) return false;
  const [slice, other] = [asSliceOp(extraction), asSliceOp(insertion)];
  if (slice && other) return provablySameSlice(slice, other);
  const [read, write] = [vector.transferOf(extraction.op), vector.transferOf(insertion.op)];
  if (!read || !write || read.mask || write.mask) return false;
  return vector.readsBack(write, read);
}

/**
 * The accesses to a carried tensor on its way from the argument to the yield, each extraction before the insertion into
 * the same version. Undefined if anything else sees its contents.
 */
function accessesTo({ arg, yielded }: Carried): Access[] | undefined {
  const accesses: Access[] = [];
  for (let version = arg; ; ) {
    const onward: Use[] = [];
    for (const use of version.uses.filter(({ op }) => op.def !== tensor.Dim)) {
      const access = accessThrough(use);
      if (access && !access.part) accesses.push(access);
      else onward.push(use);
    }
    const [use, ...others] = onward;
    if (!use || others.length > 0) return undefined;
    if (use === yielded) return accesses;
    const insertion = accessThrough(use);
    const inner = Loop.of(use.op)?.carried.find(({ init }) => init === use);
    const found = insertion ? [insertion] : inner?.result && accessesTo(inner);
    if (!found) return undefined;
    accesses.push(...found);
    version = inner?.result ?? use.op.results[0];
  }
}

interface Pair {
  readonly carried: Carried;
  readonly extraction: Access;
  readonly insertion: Access;
}

function findPair(loop: Operation, carried: Carried): Pair | undefined {
  const accesses = (carried.arg.is(TensorType) && carried.result && accessesTo(carried)) || [];
  const isInvariant = ({ op, whole, part }: Access): boolean =>
    op.parentOp === loop && op.uses.every((use) => use === whole || use === part || !loop.encloses(use.value));
  for (const [i, extraction] of accesses.entries()) {
    if (extraction.part || !isInvariant(extraction)) continue;
    if (!isSpeculatable(extraction.op) && !(isReached(extraction.op) && (loop.is(scf.For) || isEntered(loop))))
      continue;
    const insertion = accesses.slice(i + 1).find((later) => isInvariant(later) && readsBack(extraction, later));
    const staysApart = (other: Access): boolean =>
      other === extraction || other === insertion || areDisjoint(other, extraction);
    if (insertion && accesses.every(staysApart)) return { carried, extraction, insertion };
  }
  return undefined;
}

function hoistPair(rewriter: Rewriter, loop: Operation, { carried, extraction, insertion }: Pair): Operation {
  const { carryMore, carried: all = [] } = Loop.of(loop) ?? {};
  const { op, whole, part } = insertion;
  if (!carryMore || !part) return loop;
  const position = all.findIndex(({ arg }) => arg === carried.arg);
  const [extracted] = extraction.op.results;
  const readers = new Set(extracted.uses);
  if (!isSpeculatable(extraction.op) && loop.is(scf.For)) guardEntry(rewriter, loop);
  rewriter.move(extraction.op, before(loop));
  rewriter.setOperand(extraction.whole, carried.init.value);
  const wider = carryMore(rewriter, [extracted], ([arg]): Value[] => {
    rewriter.replaceUses(extracted, arg, (use) => readers.has(use));
    return [part.value];
  });
  const result = wider.results[position];
  rewriter.replaceUses(op.results[0], whole.value);
  rewriter.replaceUses(result, op.results[0]);
  rewriter.move(op, after(wider));
  rewriter.setOperand(whole, result);
  rewriter.setOperand(part, wider.results[all.length]);
  return wider;
}

/** Makes the loop carry the parts of its tensors that each iteration reads and writes back. Gives the loop as it is then. */
export function hoistInvariantSubsets(rewriter: Rewriter, original: Operation): Operation {
  let loop = original;
  for (let position = 0; ; ) {
    const view = Loop.of(loop);
    if (!view?.carryMore || position >= view.carried.length) return loop;
    const pair = findPair(loop, view.carried[position]);
    if (pair) loop = hoistPair(rewriter, loop, pair);
    else position++;
  }
}

definePass('loop-invariant-subset-hoisting', {
  summary: 'Moves matching reads and writes of a fixed part of a loop-carried tensor out of the loop.',
  run(root) {
    const rewriter = new Rewriter();
    for (const loop of root.findAll(Loop)) hoistInvariantSubsets(rewriter, loop);
  },
});
