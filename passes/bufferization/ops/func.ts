import * as bufferization from '../../../dialects/bufferization/index.ts';
import * as func from '../../../dialects/func/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import {
  AffineMapAttr,
  type AnyMemRefType,
  type DictionaryAttr,
  FunctionType,
  IntegerAttr,
  isMemRefType,
  isTensorType,
  lookupSymbol,
  MemRefType,
  NONE,
  StridedLayoutAttr,
  StringAttr,
  TensorType,
  type Type,
  type Value,
} from '../../../ir/index.ts';
import {
  Bufferizable,
  type BufferRewriter,
  bufferTypeFor,
  type Facts,
  type FunctionSummary,
  isTensor,
} from '../interface.ts';
import type { BufferizeOptions } from '../options.ts';

export function boundaryType(type: Type, options: BufferizeOptions, attrs?: DictionaryAttr): Type {
  if (!isTensorType(type)) return type;
  const space = options.useEncodingForMemorySpace && type instanceof TensorType ? type.encoding : undefined;
  const layout = attrs?.get(bufferization.BUFFER_LAYOUT);
  if (type instanceof TensorType && (layout instanceof AffineMapAttr || layout instanceof StridedLayoutAttr)) {
    return MemRefType.get(type.shape, type.element, layout, space);
  }
  return bufferTypeFor(
    type,
    options.functionBoundaryTypeConversion === 'identity-layout-map' ? 'row-major' : 'any',
    space,
  );
}

/** The function's type on buffers, whether or not it has been converted yet. */
function signatureOf({ functionType, argAttrs }: func.FuncOp, options: BufferizeOptions): FunctionType {
  return FunctionType.get(
    functionType.inputs.map((type, i) => boundaryType(type, options, argAttrs?.[i])),
    functionType.results.map((type) => boundaryType(type, options)),
  );
}

const asBufferType = (type: Type | undefined): AnyMemRefType | undefined =>
  type && isMemRefType(type) ? type : undefined;

Bufferizable.implement(func.Func, (op) => ({
  runsOnce: true,
  isWritable: (arg) => op.argAttrs?.[arg.index]?.get(bufferization.WRITABLE) !== IntegerAttr.bool(false),
  bufferType: (arg, { options }) =>
    arg.argumentOf?.isEntry ? asBufferType(boundaryType(arg.type, options, op.argAttrs?.[arg.index])) : undefined,
  bufferize(rw) {
    for (const arg of op.body.first?.args.filter(isTensor) ?? NONE) rw.retype(arg);
    const functionType = signatureOf(op, rw.types.options);
    const kept = op.argAttrs?.map((attrs) => attrs.without(bufferization.WRITABLE, bufferization.BUFFER_LAYOUT));
    rw.update(op, { functionType, argAttrs: kept?.some((attrs) => attrs.size > 0) ? kept : undefined });
  },
}));

function passToFunction(rw: BufferRewriter, values: readonly Value[], types: readonly Type[]): Value[] {
  return values.map((value, i) => {
    const type = asBufferType(types[i]);
    return type && isTensor(value) ? rw.convert(rw.buffer(value), type) : value;
  });
}

Bufferizable.implement(func.Return, (op) => ({
  role: () => ({ reads: true, mustBeInPlace: true }),
  bufferize: (rw) =>
    rw.update(op, { operands: passToFunction(rw, op.operands, op.enclosing(func.Func)?.functionType.results ?? NONE) }),
}));

Bufferizable.implement(func.Call, (op) => {
  const callee = lookupSymbol(op, op.callee);
  if (!callee?.is(func.Func)) return undefined;
  const results = (positions: readonly number[]): Value[] => positions.map((position) => op.results[position]);
  const summary = (facts: Facts): FunctionSummary | undefined => facts.summaryOf(callee);
  return {
    role(use, facts) {
      const known = summary(facts)?.args[use.index];
      const stated = callee.argAttrs?.[use.index]?.get(bufferization.ACCESS);
      const access = stated instanceof StringAttr ? stated.value : undefined;
      return {
        reads: access?.includes('read') ?? known?.reads ?? true,
        writes: access?.includes('write') ?? known?.writes ?? true,
        becomes: results(known?.becomes ?? NONE),
        overlaps: known ? results(known.overlaps) : op.results.filter(isTensor),
      };
    },
    isWritable: (result, facts) => !summary(facts)?.readOnlyResults.includes(result.index),
    sharedResults: (facts) =>
      summary(facts)
        ?.sharedResults.filter((group) => group.length > 1)
        .map(results) ?? NONE,
    bufferType({ index: position, type }, { options }) {
      const returned = asBufferType(boundaryType(callee.functionType.results[position], options));
      const isRanked = returned instanceof MemRefType && type instanceof TensorType;
      return isRanked ? MemRefType.get(type.shape, type.element, returned.layout, returned.space) : returned;
    },
    bufferize(rw) {
      const { inputs, results: resultTypes } = signatureOf(callee, rw.types.options);
      const call = rw.recreate(op, { operands: passToFunction(rw, op.operands, inputs), results: resultTypes });
      return op.results.map((result, i) =>
        isTensor(result) ? memref.castTo(rw, call.results[i], rw.types.typeOf(result)) : call.results[i],
      );
    },
  };
});

// The callee's type is on buffers by now. Any function that may be called this way keeps the promises of a recursive one.
Bufferizable.implement(func.CallIndirect, (op) => ({
  role: () => ({ reads: true, writes: true, overlaps: op.results.filter(isTensor) }),
  bufferType: ({ index: position }) => asBufferType(op.callee.type.results[position]),
  bufferize(rw) {
    const { inputs, results } = op.callee.type;
    return rw.recreate(op, { args: passToFunction(rw, op.args, inputs), results }).results;
  },
}));
