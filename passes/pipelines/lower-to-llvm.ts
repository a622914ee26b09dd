import * as llvm from '../../dialects/llvm/index.ts';
import {
  type AnyOpDef,
  definePass,
  dialectNameOf,
  elementTypeOf,
  FloatType,
  FunctionLike,
  isTensorType,
  type Operation,
  parsePipeline,
  type Type,
} from '../../ir/index.ts';
import { convertToLlvm } from '../lowering/llvm/passes.ts';

/** What the IR holds: the names of its ops and of their dialects, and `tensors` or `small floats` for such values. */
function takeCensus(root: Operation): Set<string> {
  const defs = new Set<AnyOpDef>();
  const types = new Set<Type>();
  root.walk((op) => {
    defs.add(op.def);
    for (const { type } of op.results) types.add(type);
    const signature = op.regions.length > 0 ? FunctionLike.of(op) : undefined;
    if (signature) for (const type of [...signature.inputs, ...signature.results]) types.add(type);
  });
  const found = new Set([...defs].flatMap(({ name }) => [name, dialectNameOf(name)]));
  for (const type of types) {
    const element = elementTypeOf(type);
    if (isTensorType(type)) found.add('tensors');
    if (element instanceof FloatType && !llvm.floatName(element)) found.add('small floats');
  }
  return found;
}

interface Stage {
  /** The stage runs only if the census has one of these. */
  readonly when: readonly string[];
  readonly passes: string;
}

const STAGES: readonly Stage[] = [
  { when: ['transform'], passes: 'transform-erase-script' },
  { when: ['linalg.softmax'], passes: 'linalg-decompose-softmax' },
  { when: ['tensors', 'bufferization'], passes: 'convert-elementwise-to-linalg,bufferize' },
  { when: ['linalg'], passes: 'convert-linalg-to-loops' },
  { when: ['affine.vector_load', 'affine.vector_store'], passes: 'lower-affine' },
  { when: ['vector'], passes: 'prepare-vectors-for-llvm' },
  { when: ['memref.expand_shape', 'memref.collapse_shape'], passes: 'expand-strided-metadata' },
  { when: ['affine'], passes: 'lower-affine' },
  {
    when: ['arith.scaling_extf', 'arith.scaling_truncf', 'small floats'],
    passes: 'arith-expand{include-f8e8m0 include-f4e2m1}',
  },
  { when: ['memref.alloca_scope'], passes: 'inline-alloca-scopes' },
  { when: ['scf'], passes: 'convert-scf-to-cf' },
];

export const lowerToLlvm = definePass('lower-to-llvm', {
  summary: 'Takes IR of any level down to the llvm dialect, or says which op cannot go.',
  creates: ['llvm'],
  run(root, _, context) {
    let census = takeCensus(root);
    for (const { when, passes } of STAGES) {
      if (!when.some((name) => census.has(name))) continue;
      context.run(parsePipeline(passes), root);
      census = takeCensus(root);
    }
    context.run([convertToLlvm.with({ complete: true })], root);
  },
});
