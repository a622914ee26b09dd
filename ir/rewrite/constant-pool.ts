import type { Attribute } from '../attributes/attribute.ts';
import { IsolatedFromAbove } from '../define/traits.ts';
import type { Block } from '../graph/block.ts';
import type { Operation } from '../graph/operation.ts';
import { memo } from '../support/interned.ts';
import type { Rewriter } from './rewriter.ts';

/** The entry block of the outermost region from which `op` could use a value. */
function poolBlockOf(op: Operation): Block | undefined {
  let region = op.parentRegion;
  while (region?.op?.block && region.op.def.isRegistered && !region.op.has(IsolatedFromAbove))
    region = region.op.parentRegion;
  return region?.first;
}

/** Gathers constants at the top of their function, one of each. */
export class ConstantPool {
  private readonly pools = new Map<Block, Map<Attribute, Operation[]>>();
  private readonly members = new Set<Operation>();

  /** Hoists a constant, or replaces it with an equal one. Returns whether the op is still there. */
  add(op: Operation, rewriter: Rewriter): boolean {
    const value = op.def.spec.constant?.(op);
    const block = value && poolBlockOf(op);
    if (!block) return true;
    const equals = memo(
      memo(this.pools, block, () => new Map<Attribute, Operation[]>()),
      value,
      () => [],
    );
    const twin = equals.find(
      (other) => other.def === op.def && other.results[0].type === op.results[0].type && !other.isErased,
    );
    if (twin) {
      rewriter.replace(op, twin);
      return false;
    }
    if (op.block !== block || (op.previous && !this.members.has(op.previous))) block.insert(op, block.first);
    equals.push(op);
    this.members.add(op);
    return true;
  }
}
