/** Where the value of a global lives once the dialect is gone, and how it is read and written there. */
import * as arith from '../../dialects/arith/index.ts';
import * as bufferization from '../../dialects/bufferization/index.ts';
import * as cf from '../../dialects/cf/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as ml from '../../dialects/ml_program/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  type Attribute,
  type Builder,
  DenseAttr,
  FloatAttr,
  fail,
  freshSymbolName,
  IntegerAttr,
  i1,
  isNumberType,
  MemRefType,
  TensorType,
  UnitAttr,
  type Value,
} from '../../ir/index.ts';

export interface Storage {
  load(b: Builder): Value;
  store(b: Builder, value: Value): void;
}

function constantOf(b: Builder, value: Attribute, { type }: ml.GlobalOp): Value {
  const source = b.emit(arith.Constant, { value });
  return source.type === type ? source : b.emit(tensor.Cast, { source, dest: type });
}

const bufferOf = (b: Builder, { symName, type }: memref.GlobalOp): Value<MemRefType> =>
  b.emit(memref.GetGlobal, { symbol: symName, result: type });

/** Not `restrict`, so the tensor keeps its elements when the buffer is stored to later. */
const snapshotOf = (b: Builder, buffer: Value): Value => b.emit(bufferization.ToTensor, { buffer });

function copyInto(b: Builder, source: Value, dest: Value): void {
  b.create(bufferization.MaterializeInDestination, { source, dest, writable: true });
}

/** A number, or a tensor of static shape, is the contents of a `memref.global` of the same name. */
function inPlace(b: Builder, global: ml.GlobalOp, type: MemRefType): Storage {
  const { symName, symVisibility, value = UnitAttr.instance } = global;
  const isNumber = value instanceof IntegerAttr || value instanceof FloatAttr;
  const elements = isNumber ? DenseAttr.splat(TensorType.get([], type.element), value) : value;
  const fields = ml.Extern.test(value) ? {} : { symVisibility, initialValue: elements };
  const held = b.create(memref.Global, { symName, type, constant: !global.isMutable, ...fields });
  if (global.type instanceof TensorType)
    return {
      load: (b) => snapshotOf(b, bufferOf(b, held)),
      store: (b, value) => copyInto(b, value, bufferOf(b, held)),
    };
  return {
    load: (b) => b.emit(memref.Load, { memref: bufferOf(b, held), indices: [] }),
    store: (b, value) => b.create(memref.Store, { value, memref: bufferOf(b, held), indices: [] }),
  };
}

/** A tensor whose sizes may change gets a new buffer at each store. One global holds that, and one says that it does. */
function onHeap(b: Builder, global: ml.GlobalOp, type: TensorType): Storage {
  const { symName, value: initial } = global;
  const bufferType = MemRefType.get(type.shape, type.element);
  const cell = (name: string, element: MemRefType | typeof i1, initialValue: Attribute): memref.GlobalOp =>
    b.create(memref.Global, {
      symName: name,
      symVisibility: 'private',
      type: MemRefType.get([], element),
      initialValue,
    });
  const latest = cell(symName, bufferType, UnitAttr.instance);
  const isStored = cell(
    freshSymbolName(global, `${symName}_is_stored`),
    i1,
    DenseAttr.splat(TensorType.get([], i1), 0n),
  );
  const read = (b: Builder, from: memref.GlobalOp): Value =>
    b.emit(memref.Load, { memref: bufferOf(b, from), indices: [] });
  const write = (b: Builder, to: memref.GlobalOp, value: Value): unknown =>
    b.create(memref.Store, { value, memref: bufferOf(b, to), indices: [] });
  return {
    load(b) {
      const stored = (): Value[] => [snapshotOf(b, read(b, latest))];
      if (initial)
        return scf.ifThenElse(b, read(b, isStored), stored, () => [constantOf(b, initial, global)]).results[0];
      b.create(cf.Assert, { arg: read(b, isStored), msg: `@${symName} is read before it is given a value` });
      return stored()[0];
    },
    store(b, value) {
      const dynamicSizes = type.dynamicDims.map((dim) => b.emit(tensor.Dim, { source: value, index: b.index(dim) }));
      const buffer = b.emit(memref.Alloc, { dynamicSizes, memref: bufferType });
      copyInto(b, value, buffer);
      scf.ifThenElse(b, read(b, isStored), () => void b.create(memref.Dealloc, { memref: read(b, latest) }));
      write(b, latest, buffer);
      write(b, isStored, b.emit(arith.Constant, { value: IntegerAttr.bool(true) }));
    },
  };
}

/** Builds what stands for a global that is used. One that never changes is a constant at each load, where passes see it. */
export function storageFor(b: Builder, global: ml.GlobalOp): Storage {
  const { type, value, symName } = global;
  const isStatic = type instanceof TensorType ? type.isStatic : isNumberType(type);
  const problem = isStatic && ml.Extern.test(value) ? undefined : ml.whyNoInitialValue(global);
  if (problem) fail(global, problem);
  if (value && !global.isMutable && !ml.Extern.test(value))
    return { load: (b) => constantOf(b, value, global), store: () => fail(global, `@${symName} is not mutable`) };
  if (type instanceof TensorType)
    return isStatic ? inPlace(b, global, MemRefType.get(type.shape, type.element)) : onHeap(b, global, type);
  if (isStatic) return inPlace(b, global, MemRefType.get([], type));
  return fail(
    global,
    `a mutable global can be compiled if it is a number or a ranked tensor, but @${symName} is ${type}`,
  );
}
