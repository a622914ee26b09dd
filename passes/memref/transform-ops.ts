import * as memref from '../../dialects/memref/index.ts';
import {
  asPayload,
  definePatternsOp,
  defineTransformOp,
  FUNCTIONAL_FORMAT,
  NamedOpType,
  opHandle,
  replacingTarget,
} from '../../dialects/transform/index.ts';
import { flagProp, intProp, Loop } from '../../ir/index.ts';
import { enclosingFor } from '../scf/loop-facts.ts';
import { extractAddress } from './addresses.ts';
import { allocaToGlobal, allocToAlloca } from './allocations.ts';
import { expandReshape } from './expand-ops.ts';
import { foldAliasPatterns } from './fold-aliases.ts';
import { makeLoopIndependent } from './loop-independent.ts';
import { multiBuffer } from './multi-buffer.ts';
import { resolveDimPatterns } from './result-dims.ts';
import { expandStridedMetadataPatterns } from './strided-metadata.ts';

definePatternsOp('memref.alloc_to_alloca', {
  summary: 'Moves buffers that are freed in their own block to the stack.',
  props: { size_limit: intProp().optional() },
  format: '(`size_limit` `(` $size_limit^ `)`)? attr-dict',
  patterns: (op) => [allocToAlloca(op.sizeLimit)],
});

definePatternsOp('memref.expand_ops', {
  summary: "Rewrites 'memref.reshape' as 'memref.reinterpret_cast'.",
  patterns: () => [expandReshape],
});

definePatternsOp('memref.expand_strided_metadata', {
  summary: 'Rewrites views as arithmetic on offsets, sizes and strides.',
  patterns: expandStridedMetadataPatterns,
});

definePatternsOp('memref.extract_address_computations', {
  summary: 'Moves the indices of loads, stores and transfers into subviews.',
  patterns: () => [extractAddress],
});

definePatternsOp('memref.fold_memref_alias_ops', {
  summary: 'Makes accesses to views go straight to the buffers behind them.',
  patterns: () => foldAliasPatterns,
});

definePatternsOp('memref.resolve_ranked_shaped_type_result_dims', {
  summary: "Rewrites each 'dim' of a result in terms of operands.",
  patterns: () => resolveDimPatterns,
});

defineTransformOp('transform.memref.alloca_to_global', {
  summary: 'Replaces each stack buffer with a global of its own.',
  operands: { alloca: NamedOpType.get('memref.alloca') },
  results: { getGlobal: opHandle, global: opHandle },
  format: FUNCTIONAL_FORMAT,
  resultNames: () => ['getGlobal', 'global'],
  consumes: ['alloca'],
  applyToEach(target, _, { rewriter }) {
    const outcome = target.is(memref.Alloca) ? allocaToGlobal(rewriter, target) : "the target is no 'memref.alloca'";
    return typeof outcome === 'string' ? outcome : [outcome.getGlobal, outcome.global];
  },
});

defineTransformOp('transform.memref.multibuffer', {
  summary:
    'Gives a loop several copies of its scratch buffer to use in turn. Buffers that are used outside loops are passed over.',
  operands: { target: NamedOpType.get('memref.alloc') },
  results: { transformed: opHandle },
  props: { factor: intProp().where('a positive i64', (factor) => factor > 0), skip_analysis: flagProp },
  format: FUNCTIONAL_FORMAT,
  consumes: ['target'],
  applyToEach(target, { factor, skipAnalysis }, { rewriter }) {
    if (!target.is(memref.Alloc)) return "the target is no 'memref.alloc'";
    if (target.memref.users.some((user) => !user.is(memref.Dealloc) && !user.enclosing(Loop))) return [];
    return asPayload(multiBuffer(rewriter, target, factor, skipAnalysis));
  },
});

defineTransformOp('transform.memref.make_loop_independent', {
  summary: "Gives a stack buffer sizes that do not change within the innermost 'num_loops' loops around it.",
  ...replacingTarget,
  props: { num_loops: intProp() },
  format: FUNCTIONAL_FORMAT,
  applyToEach(target, { numLoops }, { rewriter }) {
    if (!target.is(memref.Alloca)) return "the target is no 'memref.alloca'";
    const loop = enclosingFor(target, numLoops);
    return asPayload(typeof loop === 'string' ? loop : makeLoopIndependent(rewriter, target, loop));
  },
});
