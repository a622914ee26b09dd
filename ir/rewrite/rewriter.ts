import { update } from '../define/assemble.ts';
import type { Changes } from '../define/fields.ts';
import { Block, type Region } from '../graph/block.ts';
import { Operation } from '../graph/operation.ts';
import { type Use, Value } from '../graph/value.ts';
import type { Type } from '../types/type.ts';
import { Builder, endOf, type InsertionPoint, type Listener } from './builder.ts';

/** What stands in for an op's results: one value, one for each, or the results of another op. */
export type Replacement = Value | readonly Value[] | Operation;

/** A replacement as a list of values. */
export function replacementValues(replacement: Replacement): readonly Value[] {
  return replacement instanceof Value
    ? [replacement]
    : replacement instanceof Operation
      ? replacement.results
      : replacement;
}

function reportErased(op: Operation, listener: Listener): void {
  op.walk((nested) => listener.erased?.(nested));
}

/** A builder that also changes existing IR, and tells its listener. A pattern makes every change through it. */
export class Rewriter extends Builder {
  /** Moves the uses of the op's results, and erases it. */
  replace(op: Operation, replacement: Replacement): void {
    const values = replacementValues(replacement);
    if (values.length !== op.results.length) {
      throw new RangeError(`'${op.name}' has ${op.results.length} results, but is replaced with ${values.length}`);
    }
    this.listener?.replaced?.(op, values);
    for (let i = 0; i < values.length; i++) this.replaceUses(op.results[i], values[i]);
    this.erase(op);
  }

  replaceUses(from: Value, to: Value, shouldReplace?: (use: Use) => boolean): void {
    if (from === to) return;
    for (let use = from.firstUse, next = use?.next; use; use = next, next = use?.next) {
      if (!shouldReplace || shouldReplace(use)) this.setOperand(use, to);
    }
  }

  setOperand(use: Use, value: Value): void {
    use.set(value);
    this.listener?.modified?.(use.op);
  }

  /** Changes fields in place. */
  update<O extends Operation>(op: O, changes: Changes<O>): void {
    this.modify(op, () => update(op, changes));
  }

  /** For any other change in place: to attributes, types or block arguments. */
  modify(op: Operation, change: () => unknown): void {
    change();
    this.listener?.modified?.(op);
  }

  /** The op's results must be unused, or used only by ops that are erased too. */
  erase(op: Operation): void {
    const { listener } = this;
    if (listener?.erased && op.regions.length > 0) reportErased(op, listener);
    else listener?.erased?.(op);
    this.stepAside(op);
    op.erase();
  }

  move(op: Operation, point: InsertionPoint): void {
    if (point.anchor === op) return;
    this.stepAside(op);
    point.block.insert(op, point.anchor);
    this.listener?.inserted?.(op);
  }

  /** Keeps the insertion point where it is when the op that marks it leaves. */
  private stepAside(op: Operation): void {
    if (this.point?.anchor === op) this.point = { block: this.point.block, anchor: op.next };
  }

  /** Moves all of a block's ops, terminator included, to `point`, with `args` for its arguments, and removes the block. */
  inlineBlock(block: Block, point: InsertionPoint, args: readonly Value[] = []): void {
    for (const arg of block.args) this.replaceUses(arg, args[arg.index]);
    while (block.first) this.move(block.first, point);
    block.region?.remove(block);
  }

  /** Like `inlineBlock`, but drops the terminator and gives its operands. */
  inlineBody(block: Block, point: InsertionPoint, args: readonly Value[] = []): readonly Value[] {
    const { terminator } = block;
    this.inlineBlock(block, point, args);
    const yielded = terminator.operands;
    this.erase(terminator);
    return yielded;
  }

  /** A new block after `previous`. */
  addBlock(previous: Block, argTypes: readonly Type[] = []): Block {
    const block = new Block(argTypes, this.loc);
    return previous.region?.insert(block, previous.next) ?? block;
  }

  /** Moves the ops from `point` on into a new block after theirs. */
  splitBlock({ block, anchor }: InsertionPoint): Block {
    const rest = this.addBlock(block);
    for (let op = anchor, next = op?.next; op; op = next, next = op?.next) this.move(op, endOf(rest));
    return rest;
  }

  /** Moves all of a region's blocks before `anchor`. */
  inlineRegion(region: Region, anchor: Block): void {
    for (const block of region.blocks) {
      anchor.region?.insert(block, anchor);
      for (let op = block.first; op; op = op.next) this.listener?.inserted?.(op);
    }
  }

  eraseBlock(block: Block): void {
    while (block.last) this.erase(block.last);
    block.region?.remove(block);
  }
}
