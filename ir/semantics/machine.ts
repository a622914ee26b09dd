import type { Block, Region } from '../graph/block.ts';
import type { Operation } from '../graph/operation.ts';
import type { Value } from '../graph/value.ts';
import { contiguousStrides } from '../types/strides.ts';
import type { Type } from '../types/type.ts';
import { type Allocation, MemRef, type Storage, strideInBytes } from './memory.ts';
import { fault, type RuntimeValue } from './values.ts';

/** What a branch evaluates to. */
export class Jump {
  constructor(
    readonly block: Block,
    readonly args: readonly RuntimeValue[],
  ) {}
}

/** What `evaluate` may ask of the interpreter. While constants are folded, asking anything gives up the fold. */
export interface Machine {
  readonly vscale: number;
  /** There is a limit on work, so an op must not take a short cut past `run`, which counts it. */
  readonly countsSteps?: boolean;
  /** Any value that the running op could use. */
  valueOf(value: Value): RuntimeValue;
  /** Runs a region of the running op, and gives what its terminator evaluates to: by default, its operands. */
  run(region: Region, args: readonly RuntimeValue[]): readonly RuntimeValue[];
  /** Calls a function op. One without a body is looked up by name among the built-in functions. */
  call(callee: Operation, args: readonly RuntimeValue[]): readonly RuntimeValue[];
  /** Stack memory ends with the nearest op that is an `AllocationScope`. */
  allocate(size: number, storage: Storage, alignment?: number): Allocation;
  free(allocation: Allocation): void;
  /** The live allocation that holds this address. */
  allocationAt(address: number): Allocation | undefined;
  /** The one value of a global in this run; `create` makes it on first use. */
  global(symbol: Operation, create: () => RuntimeValue): RuntimeValue;
  setGlobal(symbol: Operation, value: RuntimeValue): void;
  write(text: string): void;
}

/** A new row-major buffer. */
export function allocateMemRef(machine: Machine, element: Type, shape: readonly number[], storage: Storage): MemRef {
  if (shape.some((size) => size < 0)) fault(`the shape [${shape.join(', ')}] has a negative size`);
  const size = shape.reduce((bytes, extent) => bytes * extent, strideInBytes(element, machine.vscale));
  return new MemRef(machine.allocate(size, storage), element, shape, contiguousStrides(shape), 0);
}
