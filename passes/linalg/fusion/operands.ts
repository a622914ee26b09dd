/** Rewrites that only change which operands a generic op has. */
import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  AffineMap,
  afterValue,
  type Builder,
  DenseAttr,
  FloatAttr,
  IntegerAttr,
  isEffectFree,
  type Pattern,
  pattern,
  type Rewriter,
  TensorType,
  type Use,
  type Value,
} from '../../../ir/index.ts';

/** Every loop gets its range from one of these maps. */
export function spanAllLoops(maps: readonly AffineMap[], numLoops: number): boolean {
  return maps.length === 0 ? numLoops === 0 : AffineMap.concat(maps).inversePermutation() !== undefined;
}

function canDrop(view: linalg.StructuredOp, dropped: readonly Use[]): boolean {
  return spanAllLoops(
    view.maps.filter((_, i) => !dropped.includes(view.op.uses[i])),
    view.numLoops,
  );
}

/** No element of the init shows through in the result, unless the body reads it. */
export function writesWholeInit(view: linalg.StructuredOp, init: Use): boolean {
  const map = view.mapOf(init);
  const [shape, ranges] = [linalg.operandShape(init.value), view.knownLoopRanges];
  const spanning = map.dropResults(map.broadcastResults().filter((dim) => shape[dim] === 1));
  return spanning.isProjectedPermutation() && map.unusedDims().every((loop) => ranges[loop] > 0);
}

export function emptyLike(builder: Builder, model: Value): Value {
  const { type } = model.as(TensorType);
  return tensor.castTo(
    builder,
    tensor.empty(builder, tensor.sizesOf(builder, model), type.element, type.encoding),
    type,
  );
}

/** A generic op without the `dropped` operands, each of which has a stand-in in `twins` or does not matter. */
function withoutOperands(
  rw: Rewriter,
  view: linalg.StructuredOp,
  dropped: readonly Use[],
  twins: ReadonlyMap<Use, Use> = new Map(),
): void {
  const { op, body } = view;
  const keep = (uses: readonly Use[]): Use[] => uses.filter((use) => !dropped.includes(use));
  const [inputs, inits] = [keep(view.inputUses), keep(view.initUses)];
  const kept = [...inputs, ...inits];
  const parts = {
    inputs: inputs.map(({ value }) => value),
    inits: inits.map(({ value }) => value),
    maps: kept.map((use) => view.mapOf(use)),
    iterators: view.iterators,
    attrs: op.attrs,
  };
  const generic = linalg.buildGeneric(rw, parts, (args) => {
    const standIns = op.uses.map((use) => args[kept.indexOf(twins.get(use) ?? use)] ?? body.args[use.index]);
    const yielded = view.cloneBody(rw, standIns);
    return inits.map((use) => yielded[use.index - view.inputs.length]);
  });
  for (const name of ['doc', 'library_call']) generic.setAttr(name, op.getAttr(name));
  for (const result of op.results) {
    const init = view.initOf(result);
    if (!result.isUnused) rw.replaceUses(result, generic.results[inits.indexOf(twins.get(init) ?? init)]);
  }
  rw.erase(op);
}

function isDeadResult(view: linalg.StructuredOp, result: Value): boolean {
  const { terminator } = view.body;
  const { uses } = view.argOf(view.initOf(result));
  return result.isUnused && uses.every((use) => use === terminator.uses[result.index]);
}

/** generic ins(x, x, unused)  =>  generic ins(x), and with `results`, the same for its inits */
function pruneOperands(results: boolean): Pattern {
  return pattern('prune-operands', linalg.Generic, {
    match(op) {
      const view = linalg.structured(op);
      const dropped: Use[] = [];
      const twins = new Map<Use, Use>();
      const yieldOf = (use: Use): Value | undefined => view.yielded[use.index - view.inputs.length];
      const prune = (
        uses: readonly Use[],
        isUnneeded: (use: Use) => boolean,
        mayMerge: (use: Use) => boolean,
      ): void => {
        const kept: Use[] = [];
        for (const use of uses) {
          const twin = kept.find(
            (other) =>
              other.value === use.value && view.mapOf(other) === view.mapOf(use) && yieldOf(other) === yieldOf(use),
          );
          if (isUnneeded(use) && canDrop(view, [...dropped, use])) dropped.push(use);
          else if (twin && mayMerge(use)) {
            dropped.push(use);
            twins.set(use, twin);
          } else kept.push(use);
        }
      };
      prune(
        view.inputUses,
        (use) => !view.reads(use),
        () => true,
      );
      if (results && view.onTensors)
        prune(
          view.initUses,
          (use) => isDeadResult(view, op.results[use.index - view.inputs.length]),
          (use) => !view.reads(use),
        );
      return dropped.length > 0 ? { view, dropped, twins } : 'every operand is needed';
    },
    rewrite: ({ view, dropped, twins }, rw) => withoutOperands(rw, view, dropped, twins),
  });
}

/** yield (add %in, %out) for an unused result  =>  yield %out */
const breakUnusedCycle = pattern('break-unused-accumulation', linalg.Generic, {
  match(op) {
    const view = linalg.structured(op);
    for (const result of op.results) {
      const [arg, yielded] = [view.initArgs[result.index], view.yielded[result.index]];
      const step = yielded.op;
      const isCycle = arg.hasOneUse && yielded.hasOneUse && arg.users[0] === step && step.results.length === 1;
      if (result.isUnused && isCycle && isEffectFree(step)) return { step, arg };
    }
    return 'no unused result only feeds itself';
  },
  rewrite: ({ step, arg }, rw) => rw.replace(step, arg),
});

/** generic ins(x) outs(x) { use %in }  =>  generic ins(x) outs(x) { use %out } */
const readLastDuplicate = pattern('read-last-duplicate-operand', linalg.Generic, {
  match(op) {
    const view = linalg.structured(op);
    // An element of a tensor that is written twice no longer holds what the input does.
    const isUnchanged = (use: Use): boolean => !view.isInit(use) || view.onBuffers || view.mapOf(use).isPermutation();
    for (const use of view.inputUses) {
      const last = op.uses.findLast(
        (other) => other.value === use.value && view.mapOf(other) === view.mapOf(use) && isUnchanged(other),
      );
      if (last && last !== use && view.reads(use)) return { from: view.argOf(use), to: view.argOf(last) };
    }
    return 'no input that is read comes again';
  },
  rewrite: ({ from, to }, rw, op) => rw.modify(op, () => rw.replaceUses(from, to)),
});

export const unusedOperandPatterns: readonly Pattern[] = [pruneOperands(true), breakUnusedCycle];
export const unnecessaryInputPatterns: readonly Pattern[] = [pruneOperands(false), readLastDuplicate];

/** generic ins(dense<2.0>) { use %in }  =>  generic { use 2.0 } */
export const inlineSplatInput = pattern('inline-splat-input', linalg.Generic, {
  match(op) {
    const view = linalg.structured(op);
    if (!view.onTensors) return 'the op is not on tensors';
    for (const use of view.inputUses) {
      const { constant } = use.value;
      const isSplat =
        constant instanceof DenseAttr && constant.isSplat && !constant.isComplex && use.value.is(TensorType);
      const scalar = isSplat ? constant.attrAt(0) : constant;
      if ((scalar instanceof IntegerAttr || scalar instanceof FloatAttr) && canDrop(view, [use]))
        return { view, use, scalar };
    }
    return 'no input that can be spared is a splat constant';
  },
  rewrite({ view, use, scalar }, rw) {
    rw.replaceUses(view.argOf(use), rw.constant(scalar, scalar.type));
    withoutOperands(rw, view, [use]);
  },
});

/** generic ins(fill v) { use %in }  =>  generic ins(fill v) { use v } */
export const inlineFilledInput = pattern('inline-filled-input', linalg.Generic, {
  match(op) {
    const view = linalg.structured(op);
    for (const use of view.inputUses) {
      const fill = use.value.producer(linalg.Fill);
      if (fill && view.reads(use)) return { arg: view.argOf(use), fill: linalg.structured(fill) };
    }
    return 'no input that is read is a fill';
  },
  rewrite({ arg, fill }, rw, op) {
    const [value] = fill.cloneBody(rw, [...fill.inputs, ...fill.initArgs]);
    rw.modify(op, () => rw.replaceUses(arg, value));
  },
});

/** generic outs(x) that overwrites x  =>  generic outs(empty) */
export const forgetOverwrittenInits = pattern('forget-overwritten-inits', linalg.Generic, {
  match(op) {
    const view = linalg.structured(op);
    const isForgettable = ({ value }: Use): boolean =>
      value.is(TensorType) && !(tensor.uncast(value) ?? value).producer(tensor.Empty);
    const inits = view.initUses.filter((use) => isForgettable(use) && !view.reads(use) && writesWholeInit(view, use));
    return inits.length > 0 ? inits : 'every init is read, partly kept or empty already';
  },
  rewrite(inits, rw) {
    for (const use of inits) rw.setOperand(use, emptyLike(rw, use.value));
  },
});

/** parallel generic outs(x) { use %out }  =>  generic ins(x) outs(empty) { use %in }, so that x can fuse as inputs do */
export const readInitsAsInputs = pattern('read-inits-as-inputs', linalg.Generic, {
  match(op) {
    const view = linalg.structured(op);
    if (!view.onTensors || !view.isAllParallel) return 'the op is no parallel op on tensors';
    const isWrittenOnce = (use: Use): boolean =>
      writesWholeInit(view, use) && view.mapOf(use).unusedDims().length === 0;
    const moved = view.initUses.filter((use) => view.reads(use) && isWrittenOnce(use));
    return moved.length > 0 ? { view, moved } : 'no init is read and then replaced whole';
  },
  rewrite({ view, moved }, rw, op) {
    const inputs = [...view.inputUses, ...moved];
    const inits = view.initUses.map((use) =>
      moved.includes(use) ? rw.at(afterValue(use.value), () => emptyLike(rw, use.value)) : use.value,
    );
    const sources = [...inputs, ...view.initUses];
    const parts = {
      inputs: inputs.map(({ value }) => value),
      inits,
      maps: sources.map((use) => view.mapOf(use)),
      iterators: view.iterators,
      attrs: op.attrs,
    };
    return linalg.buildGeneric(rw, parts, (args) =>
      view.cloneBody(
        rw,
        op.uses.map((use) => args[sources.indexOf(use)]),
      ),
    );
  },
});
