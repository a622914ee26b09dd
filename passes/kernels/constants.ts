/** Reads constant inputs when the program is compiled, so that no call has to rearrange them. */
import * as memref from '../../dialects/memref/index.ts';
import {
  anyOp,
  type Builder,
  before,
  type DenseAttr,
  freshSymbolName,
  isDynamic,
  lookupSymbol,
  MemRefType,
  toDense,
  type Value,
} from '../../ir/index.ts';

/** The constant global that a buffer is, or is a view of with the same elements. */
export function constantGlobalBehind(buffer: Value): memref.GlobalOp | undefined {
  const view = buffer.producer(anyOp(memref.SubView, memref.CollapseShape, memref.ExpandShape));
  if (view) return constantGlobalBehind(view.operands[0]);
  if (buffer.op?.is(memref.DistinctObjects)) return constantGlobalBehind(buffer.op.operands[buffer.index]);
  const reference = buffer.producer(memref.GetGlobal);
  const global = reference && lookupSymbol(reference, reference.symbol);
  return global?.is(memref.Global) && global.constant && !global.type.layout ? global : undefined;
}

/** A buffer whose element at some indices is that of `contents` at `offset` plus their products with `strides`. */
export interface ConstantBuffer {
  readonly global: memref.GlobalOp;
  readonly contents: DenseAttr;
  readonly shape: readonly number[];
  readonly offset: number;
  readonly strides: readonly number[];
}

export function asConstantBuffer(buffer: Value): ConstantBuffer | undefined {
  const global = constantGlobalBehind(buffer);
  const contents = global && toDense(global.initialValue);
  const { shape, strided } = buffer.as(MemRefType).type;
  if (!global || !contents || !strided || [...shape, strided.offset, ...strided.strides].some(isDynamic))
    return undefined;
  return { global, contents, shape, offset: strided.offset, strides: strided.strides };
}

/** How far apart two elements lie whose indices differ by `steps`. */
export function distanceIn({ strides }: ConstantBuffer, steps: readonly number[]): number {
  return steps.reduce((sum, step, dim) => sum + step * strides[dim], 0);
}

/** A new constant global beside `source`, named after it. */
export function buildDerivedConstant(
  builder: Builder,
  { global }: ConstantBuffer,
  suffix: string,
  shape: readonly number[],
  initialValue: DenseAttr,
  alignment: number,
): Value {
  const type = MemRefType.get(shape, initialValue.partType);
  const symName = freshSymbolName(global, `${global.symName}.${suffix}`);
  builder.at(before(global), () =>
    builder.create(memref.Global, { symName, symVisibility: 'private', type, initialValue, constant: true, alignment }),
  );
  return builder.emit(memref.GetGlobal, { symbol: symName, result: type });
}
