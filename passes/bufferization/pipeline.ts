import * as bufferization from '../../dialects/bufferization/index.ts';
import { sameSlice } from '../../dialects/common/slices.ts';
import * as func from '../../dialects/func/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import {
  DictionaryAttr,
  definePass,
  dialectNameOf,
  isMemRefType,
  type Operation,
  option,
  Rewriter,
  type Type,
  UnitAttr,
  update,
  withTraits,
} from '../../ir/index.ts';
import { isBuffer } from './buffer-flow.ts';
import { deallocate } from './deallocation/passes.ts';
import { eliminateEmptyTensors } from './empty-tensors.ts';
import { touchesTensors } from './interface.ts';
import { bufferize } from './one-shot.ts';
import { bufferizeOptions } from './options.ts';
import { planArgumentGuards } from './overlapping-arguments.ts';
import { freeEarly, hoistFromLoops } from './placement.ts';
import { dropEquivalentResults } from './signatures.ts';

const { MANUAL_DEALLOCATION } = bufferization;

function setResultAttrs(callee: func.FuncOp, change: (attrs: DictionaryAttr, type: Type) => DictionaryAttr): void {
  const resAttrs = callee.functionType.results.map((type, i) =>
    change(callee.resAttrs?.[i] ?? DictionaryAttr.empty, type),
  );
  update(callee, { resAttrs: resAttrs.some(({ size }) => size > 0) ? resAttrs : undefined });
}

/** The buffers that are in the program before bufferization are its own business. Gives a function that removes the marks. */
function markOwnBuffers(root: Operation): () => void {
  const allocations = root
    .findAll(withTraits())
    .filter((op) => op.results.some((result) => isBuffer(result) && memref.isFreshBuffer(result)));
  for (const op of allocations) op.setAttr(MANUAL_DEALLOCATION, UnitAttr.instance);
  const funcs = root.findAll(func.Func);
  for (const callee of funcs)
    setResultAttrs(callee, (attrs, type) =>
      isMemRefType(type) ? attrs.with(MANUAL_DEALLOCATION, UnitAttr.instance) : attrs,
    );
  return () => {
    for (const op of allocations) op.setAttr(MANUAL_DEALLOCATION, undefined);
    for (const callee of funcs) setResultAttrs(callee, (attrs) => attrs.without(MANUAL_DEALLOCATION));
  };
}

/** to_tensor m  =>  to_tensor (clone m) restrict writable. The analysis must know that a tensor has its buffer to itself. */
function snapshotSharedBuffers(rw: Rewriter, root: Operation): void {
  for (const op of root.findAll(bufferization.ToTensor)) {
    if (op.restrict || op.isUnused) continue;
    const buffer = rw.focus(op).emit(bufferization.Clone, { input: op.buffer, output: op.buffer.type });
    rw.update(op, { buffer, restrict: true, writable: true });
  }
}

/** Copies of a slice onto itself are what is left of the insertions that happened in place. */
function dropSelfCopies(rw: Rewriter, root: Operation): void {
  for (const copy of root.findAll(memref.Copy)) {
    const [from, to] = [copy.source.producer(memref.SubView), copy.target.producer(memref.SubView)];
    const isSameView =
      from && to && from.source === to.source && from.result.type === to.result.type && sameSlice(from, to);
    if (!isSameView && copy.source !== copy.target) continue;
    rw.erase(copy);
    if (to?.isUnused) rw.erase(to);
  }
}

export const bufferizeAll = definePass('bufferize', {
  summary: 'Turns all tensors into buffers, across functions, and frees each new buffer after its last use.',
  options: {
    functionBoundaryTypeConversion: bufferizeOptions.functionBoundaryTypeConversion,
    analysisFuzzerSeed: bufferizeOptions.analysisFuzzerSeed,
    guardArguments: option.boolean('Copy a tensor argument if at run time it overlaps another, and one is written'),
    deallocate: option.boolean('Free the new buffers', true),
  },
  removes: ['tensor', 'bufferization'],
  // At every level of optimization, a tensor that crosses a function's boundary is a contiguous row-major buffer.
  standard: { options: 'function-boundary-type-conversion=identity-layout-map guard-arguments' },
  creates: ['memref', 'linalg', 'affine', 'arith', 'scf', 'cf'],
  run(root, options) {
    if (
      root.walkTopDown((op) => (touchesTensors(op) || dialectNameOf(op.name) === 'bufferization' ? 'stop' : undefined))
    )
      return;
    const rw = new Rewriter();
    const unmark = markOwnBuffers(root);
    const guardArguments = options.guardArguments ? planArgumentGuards(rw, root) : undefined;
    snapshotSharedBuffers(rw, root);
    eliminateEmptyTensors(rw, root);
    bufferize(rw, root, { ...options, bufferizeFunctionBoundaries: true, allowReturnAllocsFromLoops: true });
    dropEquivalentResults(rw, root);
    dropSelfCopies(rw, root);
    hoistFromLoops(rw, root);
    guardArguments?.();
    if (options.deallocate) deallocate(rw, root);
    freeEarly(rw, root);
    unmark();
  },
});
