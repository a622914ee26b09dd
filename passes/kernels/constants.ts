/** Reads constant inputs when the program is compiled, so that no call has to rearrange them. */
import * as memref from '../../dialects/memref/index.ts';
import {
  anyOp,
  type Builder,
  before,
  type DenseAttr,
  fail,
  freshSymbolName,
  isDynamic,
  literalShape,
  lookupSymbol,
  MemRefType,
  toDense,
  Value,
} from '../../ir/index.ts';
import { addParameter, CONSTANT, CONSTANT_ATTR, kernelTaking } from './parameters.ts';

/** Where a constant comes from: a global, or a shared kernel's parameter for which each call passes another constant. */
type Origin = memref.GlobalOp | Value;

/** The constant that a buffer is, or is a view of with the same elements. */
export function constantBehind(buffer: Value): Origin | undefined {
  const view = buffer.producer(anyOp(memref.SubView, memref.CollapseShape, memref.ExpandShape));
  if (view) return constantBehind(view.operands[0]);
  if (buffer.op?.is(memref.DistinctObjects)) return constantBehind(buffer.op.operands[buffer.index]);
  if (kernelTaking(buffer)?.argAttrs?.[buffer.index].has(CONSTANT_ATTR)) return buffer;
  const reference = buffer.producer(memref.GetGlobal);
  const global = reference && lookupSymbol(reference, reference.symbol);
  return global?.is(memref.Global) && global.constant && !global.type.layout ? global : undefined;
}

/** A buffer whose element at some indices is that of its origin's contents at `offset` plus their products with `strides`. */
export interface ConstantBuffer {
  readonly origin: Origin;
  readonly shape: readonly number[];
  readonly offset: number;
  readonly strides: readonly number[];
}

export function asConstantBuffer(buffer: Value): ConstantBuffer | undefined {
  const origin = constantBehind(buffer);
  const { shape, strided } = buffer.as(MemRefType).type;
  if (!origin || !strided || [...shape, strided.offset, ...strided.strides].some(isDynamic)) return undefined;
  if (!(origin instanceof Value || toDense(origin.initialValue))) return undefined;
  return { origin, shape, offset: strided.offset, strides: strided.strides };
}

/** How far apart two elements lie whose indices differ by `steps`. */
export function distanceIn({ strides }: ConstantBuffer, steps: readonly number[]): number {
  return steps.reduce((sum, step, dim) => sum + step * strides[dim], 0);
}

/**
 * A new constant global beside `origin`, named after it, with what `derive` makes of its contents. In a shared kernel
 * there is one for each call, and it becomes a parameter.
 */
export function buildDerivedConstant(
  builder: Builder,
  origin: Origin | undefined,
  suffix: string,
  alignment: number,
  derive: (contents: DenseAttr) => DenseAttr,
): Value {
  const kernel = origin instanceof Value && kernelTaking(origin);
  if (kernel)
    return addParameter(kernel, CONSTANT, (call) =>
      builder.at(before(call), () =>
        buildDerivedConstant(builder, constantBehind(call.operands[origin.index]), suffix, alignment, derive),
      ),
    );
  const contents = origin && !(origin instanceof Value) && toDense(origin.initialValue);
  if (!contents) return fail(builder.loc, `a parameter is marked ${CONSTANT_ATTR}, but a call passes no constant`);
  const initialValue = derive(contents);
  const type = MemRefType.get(literalShape(initialValue.type), initialValue.partType);
  const symName = freshSymbolName(origin, `${origin.symName}.${suffix}`);
  builder.at(before(origin), () =>
    builder.create(memref.Global, { symName, symVisibility: 'private', type, initialValue, constant: true, alignment }),
  );
  return builder.emit(memref.GetGlobal, { symbol: symName, result: type });
}
