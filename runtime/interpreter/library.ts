/** Calls into the library, with memrefs or with the descriptors that lowered code passes. */
import { spillDescriptor } from '../../dialects/llvm/meaning/descriptors.ts';
import {
  allocateMemRef,
  elementTypeOf,
  FunctionLike,
  Grid,
  lookupSymbol,
  type Machine,
  MemRef,
  type ModuleOp,
  memo,
  type RuntimeValue,
  type Type,
} from '../../ir/index.ts';
import { isInLibrary, libraryModule, parseMemrefFunction } from '../library/index.ts';
import type { ExternalFunction, Host } from './external.ts';

const modules = new Map<string, ModuleOp>();

/** Calls `symbol`, which is the function `name` or one that it calls. */
function callLibrary(
  name: string,
  symbol: string,
  args: readonly RuntimeValue[],
  machine: Host,
): readonly RuntimeValue[] {
  const callee = lookupSymbol(
    memo(modules, name, () => libraryModule([name])),
    symbol,
  );
  if (!callee || FunctionLike.of(callee)?.inputs.length !== args.length) throw new TypeError('wrong arguments');
  return machine.callBuiltIn(callee, args);
}

/** Programs declare these functions on tensors too, which bufferization would pass as buffers. */
function bufferOf(tensor: Grid, type: Type, machine: Machine): MemRef {
  const buffer = allocateMemRef(machine, elementTypeOf(type), tensor.shape, 'stack');
  buffer.assign(tensor);
  return buffer;
}

export function libraryFunctionNamed(name: string): ExternalFunction | undefined {
  const worker = parseMemrefFunction(name)?.worker;
  if (worker === undefined && !isInLibrary(name)) return undefined;
  return (args, machine, declaration) => {
    if (worker === undefined || !args.every((arg) => arg instanceof MemRef || arg instanceof Grid))
      return callLibrary(name, name, args, machine);
    const inputs = FunctionLike.of(declaration)?.inputs ?? [];
    const memrefs = args.map((arg, i) => (arg instanceof Grid ? bufferOf(arg, inputs[i], machine) : arg));
    const lowered = memrefs.flatMap((memref) => [
      BigInt(memref.shape.length),
      spillDescriptor(memref, machine, 'stack'),
    ]);
    return callLibrary(name, worker, lowered, machine);
  };
}
