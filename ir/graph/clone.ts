import type { Type } from '../types/type.ts';
import { Block, Region } from './block.ts';
import { NONE } from './lists.ts';
import { Operation } from './operation.ts';
import { typesOf, type Value } from './value.ts';

/** What stands for what in a copy. Anything without an entry stands for itself. */
export class Mapping {
  private readonly values = new Map<Value, Value>();
  private readonly blocks = new Map<Block, Block>();

  constructor(from: readonly Value[] = NONE, to: readonly Value[] = NONE) {
    this.setAll(from, to);
  }

  set(from: Value, to: Value): this {
    this.values.set(from, to);
    return this;
  }

  setAll(from: readonly Value[], to: readonly Value[]): this {
    for (let i = 0; i < from.length; i++) this.values.set(from[i], to[i]);
    return this;
  }

  has(value: Value): boolean {
    return this.values.has(value);
  }

  get(value: Value): Value {
    return this.values.get(value) ?? value;
  }

  getAll(values: readonly Value[]): Value[] {
    return values.map((value) => this.get(value));
  }

  setBlock(from: Block, to: Block): void {
    this.blocks.set(from, to);
  }

  getBlock(block: Block): Block {
    return this.blocks.get(block) ?? block;
  }
}

/** An op of the same kind, properties and attributes as `op`, on other operands, result types and regions. */
export function similarOp(
  op: Operation,
  operands: readonly Value[],
  resultTypes: readonly Type[] = typesOf(op.results),
  regions: readonly Region[] = op.regions.map(() => new Region()),
): Operation {
  const copy = new Operation(op.def, op.loc, operands, op.props, op.attrs, regions.length > 0 ? regions : NONE);
  copy.createResults(resultTypes);
  if (op.successors.length > 0) copy.setSuccessors(op.successors);
  return copy;
}

/** A deep copy, in no block. `mapping` learns what stands for each result and block argument. */
export function cloneOp<O extends Operation>(op: O, mapping = new Mapping()): O {
  const copy = similarOp(
    op,
    mapping.getAll(op.operands),
    undefined,
    op.regions.map((region) => cloneRegion(region, mapping)),
  );
  if (op.successors.length > 0) copy.setSuccessors(op.successors.map((block) => mapping.getBlock(block)));
  mapping.setAll(op.results, copy.results);
  // The copy has the same definition, and so the same accessors.
  return copy as O;
}

/** A deep copy. `mapping` gives what stands for values from outside, and learns of those within. */
export function cloneRegion(region: Region, mapping = new Mapping()): Region {
  const copy = new Region();
  const blocks = region.blocks;
  for (const block of blocks) {
    const twin = copy.insert(new Block(typesOf(block.args)));
    for (const arg of block.args) twin.args[arg.index].argumentLoc = arg.loc;
    mapping.setAll(block.args, twin.args).setBlock(block, twin);
  }
  for (const block of blocks)
    for (let op = block.first; op; op = op.next) mapping.getBlock(block).insert(cloneOp(op, mapping));
  // An op that was copied before the definition of one of its operands still uses the original.
  const copiedEarly = (user: Operation): boolean => copy.contains(user.parentRegion);
  for (const block of blocks) {
    for (let op = block.first; op; op = op.next) {
      for (const result of op.results)
        for (const use of result.uses) if (copiedEarly(use.op)) use.set(mapping.get(result));
    }
  }
  return copy;
}
