/** Checks an op's fields against its declaration. Once this passes, its accessors have the types that they promise. */

import { DenseArrayAttr } from '../attributes/collections.ts';
import type { Layout, ListField, Side, Slot } from '../define/layout.ts';
import { NoRegionArguments, NoTerminator, SingleBlock, Terminator } from '../define/traits.ts';
import type { Region } from '../graph/block.ts';
import type { Operation } from '../graph/operation.ts';
import { signatureOfOp } from '../graph/signature.ts';
import type { Value } from '../graph/value.ts';
import { alternatives, counted } from '../support/strings.ts';
import { isDynamic } from '../types/sizes.ts';

/** All that type inference may rely on. */
export function checkInputFields(op: Operation): string | undefined {
  const { layout } = op.def;
  return checkProps(op, layout) ?? checkCount(op, layout.operands) ?? checkTypes(op, layout.operands);
}

function checkFields(op: Operation): string | undefined {
  const { layout } = op.def;
  return (
    checkInputFields(op) ??
    checkCount(op, layout.results) ??
    checkTypes(op, layout.results) ??
    checkDerivedTypes(op, layout)
  );
}

export function checkStructure(op: Operation): string | undefined {
  const { layout, spec } = op.def;
  const signature = signatureOfOp(op);
  const problem =
    (signature.isWellFormed ? undefined : checkFields(op)) ??
    checkListCount(layout.regions, op.regions.length, 'region') ??
    checkListCount(layout.successors, op.successors.length, 'successor');
  if (problem) return problem;
  signature.isWellFormed = true;
  if (spec.parents && !spec.parents.includes(op.parentOp?.name ?? '')) {
    return `must stand directly in ${alternatives(spec.parents.map((name) => `'${name}'`))}`;
  }
  if (op.next && op.has(Terminator)) return 'must be the last op of its block';
  for (let i = 0; i < op.regions.length; i++) {
    const field = layout.regions[Math.min(i, layout.regions.length - 1)];
    const flaw = checkRegion(op, op.regions[i], field);
    if (flaw) return `needs its region '${field.name}' to ${flaw}`;
  }
  return undefined;
}

function checkProps(op: Operation, layout: Layout): string | undefined {
  for (let i = 0; i < layout.props.length; i++) {
    const { name, kind } = layout.props[i];
    const attr = op.props[i];
    if (attr === undefined) {
      if (kind.isRequired) return `needs the attribute '${name}', which must be ${kind.codec.summary}`;
    } else if (attr !== kind.stored && kind.decode(attr) === undefined) {
      return `has ${name} = ${attr}, but it must be ${kind.codec.summary}`;
    }
  }
  return undefined;
}

function checkCount(op: Operation, side: Side): string | undefined {
  const { slots, groupCount, segments, noun } = side;
  const total = side.values(op).length;
  if (groupCount === 0)
    return total === slots.length ? undefined : `needs ${counted(slots.length, noun)}, but has ${total}`;
  const sizes = segments && op.props[segments.index];
  if (sizes instanceof DenseArrayAttr) {
    if (!divides(sizes.values, slots, total))
      return `has ${counted(total, noun)}, which [${sizes.literals}] does not divide among ${slots.map((slot) => slot.name).join(', ')}`;
  } else if (side.groupSize(total) < 0) {
    return `needs at least ${counted(slots.length - groupCount, noun)}, but has ${total}`;
  } else if (!Number.isInteger(side.groupSize(total))) {
    return `has ${counted(total, noun)}, which do not divide evenly among its ${groupCount} groups`;
  }
  for (let i = 0; i < slots.length; i++) {
    const slot = slots[i];
    const size = side.sizeOf(op, i);
    if (slot.arity === 'optional' && size > 1) return `takes at most one '${slot.name}', but has ${size}`;
    const wanted = slot.statics ? slot.numbers(op).filter(isDynamic).length : size;
    if (wanted !== size)
      return `needs ${counted(wanted, 'value')} for the dynamic entries of '${slot.name}', but has ${size}`;
  }
  return undefined;
}

function divides(sizes: readonly number[], slots: readonly Slot[], total: number): boolean {
  if (sizes.length !== slots.length) return false;
  let sum = 0;
  for (let i = 0; i < sizes.length; i++) {
    if (slots[i].arity === 'one' ? sizes[i] !== 1 : sizes[i] < 0) return false;
    sum += sizes[i];
  }
  return sum === total;
}

function checkTypes(op: Operation, side: Side): string | undefined {
  const values = side.values(op);
  for (let position = 0, next = 0; position < side.slots.length; position++) {
    const slot = side.slots[position];
    for (const end = next + side.sizeOf(op, position); next < end; next++) {
      if (!slot.accepts(values[next].type)) return describeMismatch(slot, values[next], slot.constraint.summary);
    }
  }
  return undefined;
}

function describeMismatch(slot: Slot, value: Value, wanted: string): string {
  return `has the ${slot.side.noun} '${slot.name}' of type ${value.type}, but it must be ${wanted}`;
}

function checkDerivedTypes(op: Operation, layout: Layout): string | undefined {
  for (let id = 0; id < layout.slots.length; id++) {
    const slot = layout.slots[id];
    const { source, derive, constraint } = slot;
    if (!source || !derive) continue;
    if (slot.side.groupCount + source.side.groupCount === 0) {
      const value = slot.side.values(op)[slot.position];
      if (value.type === derive(source.side.values(op)[source.position].type)) continue;
    }
    const [values, sources] = [slot.values(op), source.values(op)];
    if (source.arity === 'variadic' && values.length !== sources.length) {
      return `needs as many '${slot.name}' as '${source.name}', but has ${values.length} and ${sources.length}`;
    }
    for (const [i, value] of values.entries()) {
      const model = sources[source.arity === 'variadic' ? i : 0];
      const wanted = model && derive(model.type);
      if (model && value.type !== wanted)
        return describeMismatch(slot, value, constraint.summary + (wanted ? `, ${wanted}` : ''));
    }
  }
  return undefined;
}

function checkListCount(fields: readonly ListField[], count: number, noun: string): string | undefined {
  if (count === fields.length) return undefined;
  if (fields.at(-1)?.form !== 'variadic') return `needs ${counted(fields.length, noun)}, but has ${count}`;
  return count >= fields.length - 1
    ? undefined
    : `needs at least ${counted(fields.length - 1, noun)}, but has ${count}`;
}

function checkRegion(op: Operation, region: Region, field: ListField): string | undefined {
  if (op.has(NoRegionArguments) && region.argTypes.length > 0) return 'have no arguments';
  if (region.isDeferred) return undefined;
  if (field.form === 'block' && !region.hasOneBlock) return `have exactly one block, not ${region.blocks.length}`;
  if (op.has(SingleBlock) && region.first !== region.last) return `have at most one block, not ${region.blocks.length}`;
  const { endsWith } = op.def.spec;
  if (op.has(NoTerminator) && region.hasOneBlock) return undefined;
  for (let block = region.first; block; block = block.next) {
    const last = block.last;
    const ends = last && (endsWith ? last.def === endsWith : last.has(Terminator) || !last.def.isRegistered);
    if (!ends)
      return `end each block with ${endsWith ? `'${endsWith.name}'` : 'a terminator'}, but one ${last ? `ends with '${last.name}'` : 'is empty'}`;
  }
  return undefined;
}
