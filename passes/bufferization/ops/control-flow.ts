/**
 * Branches, conditionals and loops. To the analysis, the arguments of a loop's body are buffers of their own: the loop
 * as a whole writes to its initial values, and what it yields is copied unless that view stays true.
 */

import * as affine from '../../../dialects/affine/index.ts';
import * as bufferization from '../../../dialects/bufferization/index.ts';
import * as cf from '../../../dialects/cf/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import { anyOp, Branch, Loop, NONE, type Operation, startOf, type Use, type Value } from '../../../ir/index.ts';
import { flowEdgesFrom } from '../buffer-flow.ts';
import { Bufferizable, type BufferRewriter, isTensor, type Sharing } from '../interface.ts';

/** Makes buffers of the tensors along one edge of control flow. */
function passBuffers(rw: BufferRewriter, sources: readonly Use[], targets: readonly Value[]): void {
  for (const [i, use] of sources.entries()) {
    if (isTensor(use.value)) rw.setOperand(use, rw.convert(rw.buffer(use.value), rw.types.typeOf(targets[i])));
  }
  for (const target of targets) if (isTensor(target)) rw.retype(target);
}

function bufferizeFlow(rw: BufferRewriter, op: Operation): void {
  for (const { sources, targets } of flowEdgesFrom(op)) passBuffers(rw, sources, targets);
}

Bufferizable.implement(anyOp(cf.Br, cf.CondBranch, cf.Switch), (op) => {
  const edges = op.successors.map(({ args }, i) => ({ sources: Branch.of(op)?.forwarded(i) ?? NONE, args }));
  return {
    role: (use) => ({ becomes: edges.flatMap(({ sources, args }) => args[sources.indexOf(use)] ?? []) }),
    bufferize(rw) {
      for (const { sources, args } of edges) passBuffers(rw, sources, args);
    },
  };
});

Bufferizable.implement(anyOp(scf.Yield, scf.Condition, affine.Yield, memref.AllocaScopeReturn), (op) => ({
  role(use) {
    const results = Loop.of(op.parentOp) ? NONE : (op.parentOp?.results ?? NONE);
    return { reads: true, mustBeInPlace: true, becomes: results.slice(use.index, use.index + 1) };
  },
  bufferize: (rw) => bufferizeFlow(rw, op),
}));

// Their terminators convert their results.
Bufferizable.implement(anyOp(scf.If, scf.IndexSwitch, scf.ExecuteRegion, affine.If, memref.AllocaScope), () => ({
  bufferize: () => undefined,
}));

/** Those among a body's yields whose buffers may be forbidden to write, come from outside, or be another yield's too. */
function unsafeYields(yields: readonly Use[], sharing: Sharing, isForeign: (alias: Value, use: Use) => boolean): Use[] {
  const safe: Use[] = [];
  return yields.filter((use) => {
    const { value } = use;
    if (!isTensor(value)) return false;
    const isSafe =
      !sharing.mayBeReadOnly(value) &&
      !sharing.aliasesOf(value).some((alias) => isForeign(alias, use)) &&
      !safe.some((other) => sharing.mayOverlap(other.value, value));
    if (isSafe) safe.push(use);
    return !isSafe;
  });
}

function checkKept(changed: Use | undefined, { options }: Sharing): string | undefined {
  if (!changed || options.allowReturnAllocsFromLoops) return undefined;
  return `gets another buffer from operand ${changed.index} of its '${changed.op.name}' than it passed in; 'allow-return-allocs-from-loops' allows that`;
}

Bufferizable.implement(anyOp(scf.For, affine.For), (op) => {
  const { carried = NONE, tripCount = 0n } = Loop.of(op) ?? {};
  const [body] = op.regions;
  const yields = body.entry.terminator.uses;
  const positionOf = (use: Use): number => use.index - carried[0].init.index;
  const isKept = (i: number, sharing: Sharing): boolean => sharing.areSame(carried[i].arg, yields[i].value);
  return {
    role(use, facts) {
      const i = positionOf(use);
      return { reads: tripCount === 0n || facts.isRead(carried[i].arg), writes: true, overlaps: [op.results[i]] };
    },
    keepsBuffer: (use, _, sharing) => isKept(positionOf(use), sharing),
    extraCopies: (sharing) =>
      unsafeYields(
        yields,
        sharing,
        (alias, use) => alias !== carried[use.index].arg && (!body.encloses(alias) || alias.argumentOf === body.entry),
      ),
    check: (sharing) =>
      checkKept(
        yields.find((use) => isTensor(use.value) && !isKept(use.index, sharing)),
        sharing,
      ),
    bufferize: (rw) => bufferizeFlow(rw, op),
  };
});

Bufferizable.implement(scf.While, (op) => {
  const forwarded = scf.conditionOf(op).usesOf('args');
  const yields = op.after.entry.terminator.uses;
  const isSame = (arg: Value | undefined, use: Use | undefined, sharing: Sharing): boolean =>
    arg !== undefined && use !== undefined && sharing.areSame(arg, use.value);
  const isKept = (i: number, sharing: Sharing): boolean =>
    op.results[i]?.type === op.inits[i]?.type &&
    isSame(op.before.args[i], forwarded[i], sharing) &&
    isSame(op.after.args[i], yields[i], sharing);
  const changed = (uses: readonly Use[], sharing: Sharing): Use[] =>
    uses.filter((use, i) => isTensor(use.value) && !isKept(i, sharing));
  return {
    role(use) {
      const result = op.results[use.index];
      return { reads: true, writes: true, overlaps: result?.type === use.value.type ? [result] : [] };
    },
    keepsBuffer: (use, _, sharing) => isKept(use.index, sharing),
    extraCopies(sharing) {
      // What the first region only reads can be any buffer that nobody writes to, since the condition passes on a copy.
      const isWritten = op.before.args.some((arg) => isTensor(arg) && sharing.isWritten(arg));
      const keptFirst = [...new Set([...yields.filter((_, i) => isKept(i, sharing)), ...yields])];
      const isForeign = (alias: Value): boolean => !op.after.encloses(alias);
      const isWrittenElsewhere = ({ value }: Use): boolean =>
        isTensor(value) && sharing.isWritten(value) && sharing.aliasesOf(value).some(isForeign);
      const unsafe = isWritten ? unsafeYields(keptFirst, sharing, isForeign) : yields.filter(isWrittenElsewhere);
      return [...changed(forwarded, sharing), ...unsafe];
    },
    check: (sharing) => checkKept(changed(forwarded, sharing)[0] ?? changed(yields, sharing)[0], sharing),
    bufferize: (rw) => bufferizeFlow(rw, op),
  };
});

Bufferizable.implement(scf.Forall, (op) => ({
  role: (use) => ({ reads: true, writes: true, becomes: [op.results[op.usesOf('outputs').indexOf(use)]] }),
  bufferType: (value, types) => types.typeOf(op.outputs[value.op ? value.index : value.index - op.step.length]),
  bufferize(rw) {
    const buffers = op.outputs.map((output) => rw.buffer(output));
    const { entry } = op.body;
    for (const [i, arg] of scf.sharedArgs(op).entries()) {
      rw.replaceUses(
        arg,
        rw.at(startOf(entry), () => rw.emit(bufferization.ToTensor, { buffer: buffers[i], result: arg.type })),
      );
    }
    entry.eraseArguments(isTensor);
    rw.recreate(op, { outputs: [], results: [] });
    return buffers;
  },
}));
