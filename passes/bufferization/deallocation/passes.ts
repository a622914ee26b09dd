import * as bufferization from '../../../dialects/bufferization/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import {
  anyOp,
  canonicalPatternsOf,
  convert,
  definePass,
  definePatternPass,
  type Operation,
  option,
  parsePipeline,
  Rewriter,
  rewriteOnce,
  rewriteOps,
  withTraits,
} from '../../../ir/index.ts';
import { insertDeallocations } from './insert.ts';
import { lowerClone, lowerDealloc } from './lower.ts';
import { deallocSimplifications } from './simplify.ts';

const options = {
  privateFunctionDynamicOwnership: option.boolean(
    'Let private functions return a flag with each buffer instead of copying it',
  ),
};

definePass('ownership-based-buffer-deallocation', {
  summary: 'Frees every buffer at the end of the block that owns it last.',
  options,
  creates: ['bufferization', 'memref', 'arith', 'scf', 'cf'],
  run: (root, given) => insertDeallocations(new Rewriter(), root, given.privateFunctionDynamicOwnership),
});

definePatternPass('buffer-deallocation-simplification', {
  summary: 'Splits and shortens bufferization.dealloc ops by what is known about which buffers can be the same.',
  patterns: deallocSimplifications,
});

definePass('bufferization-lower-deallocations', {
  summary: 'Lowers bufferization.dealloc to comparisons of addresses and memref.dealloc.',
  removes: ['bufferization.dealloc'],
  creates: ['memref', 'arith', 'scf'],
  run: (root) => rewriteOnce(root, [lowerDealloc]),
});

function lowerToMemRef(root: Operation): void {
  const Lowered = anyOp(bufferization.Clone, bufferization.Dealloc);
  convert(root, { patterns: [lowerClone, lowerDealloc], legality: (op) => (op.is(Lowered) ? 'illegal' : 'legal') });
}

definePass('convert-bufferization-to-memref', {
  summary: 'Lowers bufferization.clone and bufferization.dealloc to memref ops.',
  removes: ['bufferization.clone', 'bufferization.dealloc'],
  creates: ['memref', 'arith', 'scf'],
  run: lowerToMemRef,
});

definePass('buffer-deallocation-pipeline', {
  summary: 'Inserts, simplifies and lowers deallocations.',
  options,
  creates: ['bufferization.clone', 'memref', 'arith', 'scf', 'cf'],
  run(root, given, context) {
    const insert = `ownership-based-buffer-deallocation{private-function-dynamic-ownership=${given.privateFunctionDynamicOwnership}}`;
    const simplify =
      'canonicalize,buffer-deallocation-simplification,bufferization-lower-deallocations,cse,canonicalize';
    context.run(parsePipeline(`expand-realloc{emit-deallocs=false},canonicalize,${insert},${simplify}`), root);
  },
});

const choosesClone = (op: Operation): boolean =>
  op.is(scf.If) && (op.elseRegion.first?.first?.is(bufferization.Clone) ?? false);

/** Frees every buffer that the program does not look after itself, leaving other ops as they are. */
export function deallocate(rw: Rewriter, root: Operation): void {
  const existing = new Set(root.findAll(withTraits()));
  insertDeallocations(rw, root);
  const added = root
    .findAll(withTraits())
    .filter((op) => !existing.has(op) && (op.regions.length === 0 || choosesClone(op)));
  rewriteOps(added, [...deallocSimplifications(), ...canonicalPatternsOf(scf.If)]);
  lowerToMemRef(root);
}
