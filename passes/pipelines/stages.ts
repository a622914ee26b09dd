/** Pipelines that skip the passes whose ops are absent, which is most of them for most programs. */
import * as llvm from '../../dialects/llvm/index.ts';
import {
  type AnyOpDef,
  dialectNameOf,
  elementTypeOf,
  FloatType,
  FunctionLike,
  isTensorType,
  MemRefType,
  type Operation,
  type PassContext,
  parsePipeline,
  type Step,
  type Type,
} from '../../ir/index.ts';
import { userDialectSteps } from './user-dialects.ts';

export interface Stage {
  /** The stage runs only if the census has one of these. */
  readonly when: readonly string[];
  readonly passes: string | readonly Step[];
}

/** Takes what exists on tensors alone to structured ops, so it comes before bufferization. */
export const TENSOR_ONLY_STAGES: readonly Stage[] = [
  { when: ['linalg.pack', 'linalg.unpack'], passes: 'linalg-lower-pack-unpack' },
  {
    when: ['linalg.winograd_filter_transform', 'linalg.winograd_input_transform', 'linalg.winograd_output_transform'],
    passes: 'linalg-decompose-winograd',
  },
  { when: ['tensors'], passes: 'convert-elementwise-to-linalg' },
];

/** Comes early, since the passes on buffers work from strides. */
export const LAYOUT_STAGE: Stage = { when: ['tiled layouts'], passes: 'drop-tiled-layouts' };

export function runStages(root: Operation, stages: readonly Stage[], context: PassContext): void {
  context.run(userDialectSteps(), root);
  let census = takeCensus(root);
  for (const { when, passes } of stages) {
    if (!when.some((name) => census.has(name))) continue;
    context.run(typeof passes === 'string' ? parsePipeline(passes) : passes, root);
    census = takeCensus(root);
  }
}

/** What the IR holds: the names of its ops and of their dialects, and `tensors`, `tiled layouts` or `small floats` for such values. */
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
    if (type instanceof MemRefType && !type.strided) found.add('tiled layouts');
    if (element instanceof FloatType && !llvm.floatName(element)) found.add('small floats');
  }
  return found;
}

/** At every level of optimization, a tensor that crosses a function's boundary is a contiguous row-major buffer. */
export const BUFFERIZE_STAGE: Stage = {
  when: ['tensors', 'bufferization'],
  passes: 'bufferize{function-boundary-type-conversion=identity-layout-map guard-arguments}',
};
