import * as bufferization from '../../dialects/bufferization/index.ts';
import * as func from '../../dialects/func/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  anyOpType,
  anyValueType,
  defineTransformOp,
  FUNCTIONAL_FORMAT,
  NamedOpType,
  opHandle,
  valueHandle,
} from '../../dialects/transform/index.ts';
import {
  alternatives,
  anyAttrProp,
  anyOp,
  boolProp,
  diagnostic,
  flagProp,
  i32,
  like,
  Module,
  type Operation,
  oneOf,
  type Prop,
  Rewriter,
  stringProp,
  TensorType,
} from '../../ir/index.ts';
import { eliminateEmptyTensors, emptyToAllocTensor, reuseUnreadInits } from './empty-tensors.ts';
import { bufferize } from './one-shot.ts';
import { hoistFromLoops } from './placement.ts';
import { bufferizeToAllocation, COPY_OPS, promoteTensor } from './to-allocation.ts';

const TARGET_FORMAT = '$target attr-dict `:` type($target)';

function defineStepWithin(name: string, summary: string, apply: (rw: Rewriter, root: Operation) => void): void {
  defineTransformOp(name, {
    summary,
    operands: { target: opHandle },
    format: TARGET_FORMAT,
    applyToEach(target, _, { rewriter }) {
      apply(rewriter, target);
      return [];
    },
  });
}

defineStepWithin(
  'transform.bufferization.buffer_loop_hoisting',
  'Moves allocations out of the sequential loops within the target.',
  hoistFromLoops,
);
defineStepWithin(
  'transform.bufferization.eliminate_empty_tensors',
  'Computes inserted tensors right in their destination.',
  eliminateEmptyTensors,
);
defineStepWithin(
  'transform.structured.eliminate_empty_tensors',
  "Computes an elementwise op's input in the init that it does not read.",
  reuseUnreadInits,
);

defineTransformOp('transform.bufferization.empty_tensor_to_alloc_tensor', {
  summary: 'Gives each empty tensor a buffer of its own.',
  operands: { target: NamedOpType.get(tensor.Empty.name) },
  results: { transformed: NamedOpType.get(bufferization.AllocTensor.name) },
  format: FUNCTIONAL_FORMAT,
  consumes: ['target'],
  applyToEach: (target, _, { rewriter }) =>
    target.is(tensor.Empty) ? [emptyToAllocTensor(rewriter, target)] : 'the target is no tensor.empty',
});

const LAYOUTS = {
  InferLayoutMap: 'infer-layout-map',
  IdentityLayoutMap: 'identity-layout-map',
  FullyDynamicLayoutMap: 'fully-dynamic-layout-map',
} as const;

const nameAmong = (names: readonly string[]): Prop<string, string, false> =>
  stringProp
    .where(alternatives(names.map((name) => `"${name}"`)), (name) => names.includes(name))
    .withDefault(names[0]);

defineTransformOp('transform.bufferization.one_shot_bufferize', {
  summary: 'Turns the tensors in a module or a function into buffers.',
  operands: { target: opHandle },
  results: { transformed: opHandle },
  props: {
    function_boundary_type_conversion: oneOf(
      ['InferLayoutMap', 'IdentityLayoutMap', 'FullyDynamicLayoutMap'],
      i32,
    ).optional(),
    allow_return_allocs_from_loops: boolProp.withDefault(false),
    allow_unknown_ops: boolProp.withDefault(false),
    bufferize_function_boundaries: boolProp.withDefault(false),
    dump_alias_sets: boolProp.withDefault(false),
    test_analysis_only: boolProp.withDefault(false),
    print_conflicts: boolProp.withDefault(false),
    check_parallel_regions: boolProp.withDefault(true),
    memcpy_op: nameAmong(['memref.copy', 'linalg.copy']),
  },
  format:
    '(`layout` `{` $function_boundary_type_conversion^ `}`)? $target attr-dict `:` functional-type($target, results)',
  consumes: ['target'],
  verify: (op) =>
    (op.printConflicts || op.dumpAliasSets) && !op.testAnalysisOnly
      ? `needs 'test_analysis_only' to mark conflicts or alias sets`
      : undefined,
  applyToEach(target, op, { rewriter }) {
    const { allowReturnAllocsFromLoops, allowUnknownOps, bufferizeFunctionBoundaries, checkParallelRegions } = op;
    const { testAnalysisOnly, printConflicts, dumpAliasSets } = op;
    if (!target.is(anyOp(Module, func.Func))) return 'the target is neither a module nor a function';
    if (bufferizeFunctionBoundaries && !target.is(Module))
      return 'only a whole module can have its signatures converted';
    bufferize(rewriter, target, {
      ...{ allowReturnAllocsFromLoops, allowUnknownOps, bufferizeFunctionBoundaries, checkParallelRegions },
      ...{ testAnalysisOnly, printConflicts, dumpAliasSets },
      functionBoundaryTypeConversion: LAYOUTS[op.functionBoundaryTypeConversion ?? 'InferLayoutMap'],
      memcpyOp: op.memcpyOp === 'linalg.copy' ? 'linalg.copy' : 'memref.copy',
    });
    return [target];
  },
});

defineTransformOp('transform.structured.bufferize_to_allocation', {
  summary: 'Has an op write into a new buffer, and leaves the code around it on tensors.',
  operands: { target: opHandle },
  results: { allocated_buffer: anyValueType, new_ops: anyOpType },
  resultNames: () => ['allocated_buffer', 'new_ops'],
  props: {
    memory_space: anyAttrProp.optional(),
    memcpy_op: nameAmong(COPY_OPS),
    alloc_op: nameAmong(['memref.alloc', 'memref.alloca']),
    bufferize_destination_only: flagProp,
    emit_dealloc: flagProp,
  },
  format: TARGET_FORMAT,
  consumes: (op) => (op.bufferizeDestinationOnly ? [] : ['target']),
  applyToEach(target, op, state) {
    const made = new Set<Operation>();
    const { listener } = state.rewriter;
    const rw = new Rewriter(undefined, target.loc, {
      inserted: (inner) => made.add(inner) && listener?.inserted?.(inner),
      modified: (inner) => listener?.modified?.(inner),
      replaced: (inner, values) => listener?.replaced?.(inner, values),
      erased: (inner) => listener?.erased?.(inner),
    });
    const buffer = bufferizeToAllocation(rw, target, {
      memorySpace: op.memorySpace,
      copyOp: op.memcpyOp,
      onStack: op.allocOp === 'memref.alloca',
      destinationOnly: op.bufferizeDestinationOnly,
      deallocates: op.emitDealloc,
    });
    return typeof buffer === 'string' ? buffer : [buffer, [...made].filter((inner) => !inner.isErased)];
  },
});

defineTransformOp('transform.structured.promote_tensor', {
  summary: 'Gives the users of a tensor a copy of it in a buffer of its own.',
  operands: { tensor: valueHandle },
  results: { promoted: like('tensor') },
  props: { memory_space: anyAttrProp.optional() },
  format: '(`to` $memory_space^)? $tensor attr-dict `:` type($tensor)',
  apply(op, state) {
    const values = state.values(op.tensor);
    if (!values.every((value) => value.is(TensorType)))
      return diagnostic('error', op, `'${op.name}' needs ranked tensors`);
    state.set(
      op.promoted,
      values.map((value) => promoteTensor(state.rewriter, value, op.memorySpace)),
    );
    return undefined;
  },
});
