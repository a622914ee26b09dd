import type { Attribute } from '../attributes/attribute.ts';
import { IsolatedFromAbove } from '../define/traits.ts';
import type { Block } from '../graph/block.ts';
import type { Operation } from '../graph/operation.ts';
import type { Rewriter } from './rewriter.ts';

/** The entry block of the outermost region from which `op` could use a value. */
function poolBlockOf(op: Operation): Block | undefined {
  let region = op.parentRegion;
  while (region?.op?.block && region.op.def.isRegistered && !region.op.has(IsolatedFromAbove))
    region = region.op.parentRegion;
  return region?.first;
}

function twinOf(op: Operation, block: Block, equals: readonly Operation[]): Operation | undefined {
  for (let i = 0; i < equals.length; i++) {
    const other = equals[i];
    if (other.block === block && other.def === op.def && other.results[0].type === op.results[0].type) return other;
  }
  return undefined;
}

/** Gathers constants at the top of their function, one of each. */
export class ConstantPool {
  /** Nearly always, a value has one op in one block. */
  private readonly byValue = new Map<Attribute, Operation[]>();

  /** Hoists a constant, or replaces it with an equal one. Returns whether the op is still there. */
  add(op: Operation, rewriter: Rewriter): boolean {
    const value = op.results[0]?.constant;
    const block = value && poolBlockOf(op);
    if (!block) return true;
    const equals = this.byValue.get(value);
    const twin = equals && twinOf(op, block, equals);
    if (twin) {
      rewriter.replace(op, twin);
      return false;
    }
    if (op.block !== block || (op.previous && !this.holds(op.previous))) block.insert(op, block.first);
    if (equals) equals.push(op);
    else this.byValue.set(value, [op]);
    return true;
  }

  private holds(op: Operation): boolean {
    const value = op.results[0]?.constant;
    return value !== undefined && this.byValue.get(value)?.includes(op) === true;
  }
}
