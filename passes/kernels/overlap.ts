/** The kernel generator reorders reads and writes, so an output must share no memory with the other operands. */
import * as memref from '../../dialects/memref/index.ts';
import { Call, FunctionLike, MemRefType, type Operation, type Value } from '../../ir/index.ts';
import { mayShareMemory } from '../affine/analysis/memory.ts';
import type { Nest } from './nest.ts';

export type BufferPair = readonly [output: Value, other: Value];

/** Each output with each other buffer, except where an iteration reads just the element that it then writes. */
export function pairsToKeepApart({ view }: Nest): BufferPair[] {
  return view.initUses.flatMap((init) => {
    const map = view.mapOf(init);
    const isInPlace = (other: Value, operand: number): boolean =>
      operand < view.inputs.length &&
      other === init.value &&
      view.maps[operand] === map &&
      map.numResults === view.numLoops;
    return view.op.operands
      .filter((other, operand) => operand !== init.index && other.is(MemRefType) && !isInPlace(other, operand))
      .map((other) => [init.value, other] as const);
  });
}

const functionOf = ({ argumentOf: block }: Value): Operation | undefined =>
  block?.isEntry && FunctionLike.of(block.parentOp) ? block.parentOp : undefined;

/** Follows parameters to the direct calls within `root`. Other callers are trusted to pass buffers that are apart. */
export class CallSites {
  private readonly calls: readonly Operation[];

  constructor(root: Operation) {
    this.calls = root.findAll(Call);
  }

  isFreeOfOverlap(nest: Nest): boolean {
    return !pairsToKeepApart(nest).some(([output, other]) => this.mayOverlap(output, other));
  }

  /** `visited` holds the pairs that are answered already, or that a recursive call has led back to. */
  mayOverlap(a: Value, b: Value, visited: BufferPair[] = []): boolean {
    if (!memref.mayAlias(a, b) || visited.some(([first, second]) => first === a && second === b)) return false;
    if (mayShareMemory(a, b)) return true;
    visited.push([a, b]);
    const others = memref.originsOf(b);
    return memref
      .originsOf(a)
      .flatMap((origin) => others.flatMap((other) => this.asPassed(origin, other)))
      .some(([first, second]) => this.mayOverlap(first, second, visited));
  }

  /** What the two are at each call, if either is a parameter. */
  private asPassed(a: Value, b: Value): BufferPair[] {
    const owner = functionOf(a) ?? functionOf(b);
    return this.calls.flatMap((op) => {
      const call = Call.of(op);
      if (!owner || call?.callee !== owner) return [];
      const passed = (value: Value): Value => (functionOf(value) === owner ? call.args[value.index].value : value);
      return [[passed(a), passed(b)] as const];
    });
  }
}
