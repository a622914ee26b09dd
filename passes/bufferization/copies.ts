/** Makes each decision of the analysis true, by putting `alloc_tensor` where an operand may not stay in place. */

import * as bufferization from '../../dialects/bufferization/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import * as vector from '../../dialects/vector/index.ts';
import {
  after,
  anyOp,
  IntegerAttr,
  i64,
  ResultShapes,
  type Rewriter,
  TensorType,
  type Use,
  type Value,
} from '../../ir/index.ts';
import { aliasesIn, type TensorFacts } from './analysis/facts.ts';
import { InPlaceAnalysis } from './analysis/in-place.ts';
import { BufferTypes } from './buffer-types.ts';
import { type BufferTypeLookup, isTensor, type Sharing } from './interface.ts';

export interface Copy {
  readonly use: Use;
  /** The op only makes this view of the operand, so it is the view that is copied. */
  readonly view?: Value;
  readonly keepsContents: boolean;
}

/** What is safe to assume with no analysis: every write gets a buffer of its own. */
export function withoutAnalysis(facts: TensorFacts): Sharing {
  return {
    options: facts.options,
    isInPlace(use) {
      const { writes, mustBeInPlace } = facts.roleOf(use);
      return !writes || mustBeInPlace === true || use.op.is(anyOp(bufferization.ToBuffer, tensor.ParallelInsertSlice));
    },
    areSame: (a, b) => a === b,
    mayOverlap: () => true,
    aliasesOf: (value) => [value],
    isWritten: () => false,
    mayBeReadOnly: () => true,
  };
}

export function planCopies(facts: TensorFacts, sharing: Sharing): Copy[] {
  return facts.scope.bottomUp.flatMap((op) => {
    const view = facts.viewOf(op);
    // The threads of a loop all write into its shared tensor, whatever else reads it.
    if (!view || op.is(tensor.ParallelInsertSlice)) return [];
    const displaced = op.uses.filter((use) => isTensor(use.value) && !sharing.isInPlace(use));
    const own = displaced.map((use): Copy => {
      const role = facts.roleOf(use);
      const [alias, other] = aliasesIn(role);
      const isView = !role.writes && !other && alias?.op && alias.is(TensorType) && facts.sourcesOf(alias).length === 1;
      return {
        use,
        view: isView ? alias : undefined,
        keepsContents: facts.needsContents(use),
      };
    });
    // Where every write is to a copy, no loop can write to what it should not.
    const extra = sharing instanceof InPlaceAnalysis ? view.extraCopies?.(sharing) : undefined;
    return [...own, ...(extra ?? []).map((use) => ({ use, keepsContents: true }))];
  });
}

export function insertCopies(rw: Rewriter, { scope, options }: TensorFacts, copies: readonly Copy[]): void {
  const needsTypes = copies.some((copy) => !copy.keepsContents || !copy.use.value.is(TensorType));
  const types = needsTypes ? new BufferTypes(scope.root, options) : undefined;
  for (const { use, view, keepsContents } of copies) {
    const original = view ?? use.value;
    const users = view ? view.uses.filter((user) => !user.op.is(tensor.Dim)) : [use];
    // A mask holds nothing but its one op.
    const anchor = use.op.parentOp?.is(vector.Mask) ? use.op.parentOp : use.op;
    rw.focus(anchor);
    if (view) rw.point = after(anchor);
    let copy: Value;
    if (types && !original.is(TensorType)) copy = cloneUnranked(rw, original, types);
    else if (types && !keepsContents) copy = allocateLike(rw, original.as(TensorType), types);
    else copy = rw.emit(bufferization.AllocTensor, { copy: original });
    for (const user of users) rw.setOperand(user, copy);
  }
}

/** `alloc_tensor` needs a rank, so this copy is made on buffers. */
function cloneUnranked(rw: Rewriter, original: Value, types: BufferTypeLookup): Value {
  const input = rw.emit(bufferization.ToBuffer, { tensor: original, buffer: types.typeOf(original), readOnly: true });
  const buffer = rw.emit(bufferization.Clone, { input, output: input.type });
  return rw.emit(bufferization.ToTensor, { buffer, result: original.type, restrict: true, writable: true });
}

function allocateLike(rw: Rewriter, model: Value<TensorType>, types: BufferTypeLookup): Value {
  const { type } = model;
  const sizes = type.isStatic ? undefined : ResultShapes.of(model.op)?.sizesOf(rw, model);
  const dynamicSizes = type.dynamicDims.map((dim) =>
    sizes ? rw.index(sizes[dim]) : rw.emit(tensor.Dim, { source: model, index: rw.index(dim) }),
  );
  const memorySpace = types.typeOf(model).space ?? IntegerAttr.get(0, i64);
  return rw.emit(bufferization.AllocTensor, { dynamicSizes, result: type, memorySpace });
}
