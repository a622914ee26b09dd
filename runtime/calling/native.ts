/** Calls from JavaScript into native code. */
import * as bufferization from '../../dialects/bufferization/index.ts';
import * as func from '../../dialects/func/index.ts';
import * as llvm from '../../dialects/llvm/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import {
  Builder,
  Call,
  DictionaryAttr,
  endOf,
  IntegerAttr,
  isArrayType,
  isMemRefType,
  isNumberType,
  isTensorType,
  lookupSymbol,
  type ModuleOp,
  type Operation,
  range,
  readNumber,
  runPasses,
  strideInBytes,
  update,
  type Value,
  writeNumber,
} from '../../ir/index.ts';
import { C_INTERFACE_ATTR } from '../../passes/lowering/llvm/c-interface.ts';
import { compilationSteps, loadLowered, type NativeOptions } from '../execute.ts';
import { koffi } from '../llvm/ffi.ts';
import { type Callback, callback, memoryAt, type NativeFunction } from '../llvm/index.ts';
import { libc } from '../llvm/libc.ts';
import { addFrameEntry, forwardThroughFrame, WORD_BYTES, wordsOf } from './frames.ts';
import type { BoundFunction, EngineFactory } from './program.ts';
import type { Entry, HostFunction } from './signature.ts';
import { arrayClassesOf, type Checked, compacted, extentOf, type PassedType } from './values.ts';

const entryName = (name: string): string => `terrace.entry.${name}`;
const hostName = (name: string): string => `terrace.host.${name}`;

function writeFrame(frame: DataView, start: number, types: readonly PassedType[], values: readonly Checked[]): void {
  let at = start;
  const writeWord = (word: bigint): void => {
    frame.setBigInt64(at, word, true);
    at += WORD_BYTES;
  };
  for (let i = 0; i < types.length; i++) {
    const [type, value] = [types[i], values[i]];
    if (typeof value === 'object') {
      // With no address to free, a result that is a view of an argument is safe to free.
      writeWord(0n);
      writeWord(koffi().address(value.data));
      writeWord(BigInt(value.offset));
      for (const size of value.shape) writeWord(BigInt(size));
      for (const stride of value.strides) writeWord(BigInt(stride));
    } else if (isNumberType(type)) {
      writeNumber(frame, at, type, value);
      at += WORD_BYTES;
    }
  }
}

function offsetsOf(start: number, types: readonly PassedType[]): number[] {
  return types.map((_, i) => start + wordsOf(types.slice(0, i)) * WORD_BYTES);
}

/** An array is a window on native memory. */
function readValue(frame: DataView, at: number, type: PassedType): Checked {
  if (isNumberType(type)) return readNumber(frame, at, type);
  const word = (position: number): bigint => frame.getBigInt64(at + position * WORD_BYTES, true);
  const list = (first: number): number[] => range(first, first + type.rank).map((position) => Number(word(position)));
  const layout = { offset: Number(word(2)), shape: list(3), strides: list(3 + type.rank) };
  const [start, end] = extentOf(layout);
  const [[Class], size] = [arrayClassesOf(type.element), strideInBytes(type.element)];
  const memory =
    start === end ? new ArrayBuffer(0) : koffi().view(word(1) + BigInt(start * size), (end - start) * size);
  return { ...layout, data: new Class(memory, 0, end - start), offset: start === end ? 0 : layout.offset - start };
}

const returnedBy = (op: Operation | undefined, result: number): Value[] =>
  op?.findAll(func.Return).map(({ operands }) => operands[result]) ?? [];

/** The buffer is sure to be one that the call allocates, or to be an argument of the entry. */
function isCallersToFree(buffer: Value, seen = new Set<Value>()): boolean {
  return memref.originsOf(buffer).every((origin) => {
    if (seen.has(origin)) return true;
    seen.add(origin);
    const call = Call.of(origin.op);
    if (!call) return origin.op ? memref.isFreshBuffer(origin) : origin.block?.parentOp?.is(func.Func);
    const returned = returnedBy(call.callee, origin.index);
    const passed = call.args.map(({ value }) => value).filter(({ type }) => isMemRefType(type));
    return returned.length > 0 && [...returned, ...passed].every((value) => isCallersToFree(value, seen));
  });
}

/** Bufferization gives each returned tensor to the caller. A returned buffer may be a global. */
function ownedResults({ op, results }: Entry): number[] {
  return range(results.length).filter(
    (i) => isTensorType(results[i]) || (isArrayType(results[i]) && returnedBy(op, i).every((v) => isCallersToFree(v))),
  );
}

/** A tensor is a value, so the array behind it is written to only where the function says that it may be. */
function protectTensorArguments(op: func.FuncOp): void {
  if (!op.functionType.inputs.some(isTensorType)) return;
  const argAttrs = op.functionType.inputs.map((type, i) => {
    const attrs = op.argAttrs?.[i] ?? DictionaryAttr.empty;
    const isOpen = isTensorType(type) && !attrs.has(bufferization.WRITABLE);
    return isOpen ? attrs.with(bufferization.WRITABLE, IntegerAttr.bool(false)) : attrs;
  });
  update(op, { argAttrs });
}

function bindEntry({ inputs, results }: Entry, owned: readonly number[], native: NativeFunction): BoundFunction {
  const offsets = offsetsOf(wordsOf(inputs) * WORD_BYTES, results);
  const bytes = Math.max(1, wordsOf([...inputs, ...results])) * WORD_BYTES;
  const spareFrames: DataView[] = [];
  function frameFor(args: readonly Checked[]): DataView {
    const frame = spareFrames.pop() ?? new DataView(new ArrayBuffer(bytes));
    writeFrame(frame, 0, inputs, args);
    return frame;
  }
  /** Results move into arrays that the garbage collector owns, so that none can outlive its memory. */
  function takeResults(frame: DataView): Checked[] {
    try {
      return results.map((type, i) => {
        const value = readValue(frame, offsets[i], type);
        return typeof value === 'object' && isArrayType(type) ? compacted(value, type.element) : value;
      });
    } finally {
      if (owned.length > 0)
        for (const address of new Set(owned.map((i) => frame.getBigUint64(offsets[i], true)))) libc().free(address);
      spareFrames.push(frame);
    }
  }
  // The frame holds only addresses, so this keeps the arrays alive while native code uses them.
  const inUse: (readonly Checked[])[] = [];
  const release = (args: readonly Checked[]): unknown => inUse.splice(inUse.lastIndexOf(args), 1);
  return {
    call(args) {
      const frame = frameFor(args);
      inUse.push(args);
      try {
        native(frame);
        return takeResults(frame);
      } finally {
        release(args);
      }
    },
    async callAsync(args) {
      const frame = frameFor(args);
      inUse.push(args);
      try {
        await native.async(frame);
        return takeResults(frame);
      } finally {
        release(args);
      }
    },
  };
}

function callbackOf({ inputs, results, call }: HostFunction): Callback {
  const offsets = offsetsOf(0, inputs);
  const [start, bytes] = [inputs, [...inputs, ...results]].map((types) => wordsOf(types) * WORD_BYTES);
  return callback(['void', 'ref'], (address) => {
    const frame = bytes === 0 ? new DataView(new ArrayBuffer(0)) : memoryAt(address, bytes);
    // If the function throws, the program goes on with zeros until it returns.
    new Uint8Array(frame.buffer, start).fill(0);
    writeFrame(frame, start, results, call(inputs.map((type, i) => readValue(frame, offsets[i], type))));
  });
}

export function nativeEngine(options: NativeOptions): EngineFactory {
  return (module, entries, hosts) => {
    const owned = new Map(entries.map((entry) => [entry, ownedResults(entry)]));
    for (const { op } of entries) if (op.is(func.Func)) protectTensorArguments(op);
    for (const { op } of hosts) op.setAttr(C_INTERFACE_ATTR, undefined);
    runPasses(module, compilationSteps(options), options);

    const b = new Builder(endOf(module.body.entry), module.loc);
    for (const { name } of entries) withLowered(module, name, (op) => addFrameEntry(b, op, entryName(name)));
    for (const { name } of hosts) withLowered(module, name, (op) => forwardThroughFrame(b, op, hostName(name)));
    const symbols = Object.fromEntries(hosts.map((host) => [hostName(host.name), callbackOf(host)]));
    const program = loadLowered(module, { ...options, symbols });
    return {
      engine: 'native',
      notices: program.notices,
      bind: (entry) =>
        bindEntry(entry, owned.get(entry) ?? [], program.function(entryName(entry.name), 'void', ['ptr'])),
      dispose: () => program.dispose(),
    };
  };
}

/** Nothing outside needs the function itself, so it becomes internal, and LLVM compiles one copy of it. */
function withLowered(module: ModuleOp, name: string, connect: (op: llvm.FuncOp) => void): void {
  const op = lookupSymbol(module, name);
  if (!op?.is(llvm.Func)) return;
  connect(op);
  update(op, { linkage: 'internal' });
}
