/** Copying and freeing buffers whose ownership is decided at run time. */
import {
  type Allocation,
  allocates,
  anyMemRef,
  asInstance,
  CachedChecks,
  counted,
  defineOp,
  fromBool,
  i1,
  isDynamic,
  isTrue,
  MemRef,
  MemRefType,
  type OpOf,
  type RuntimeValue,
  reads,
  StridedLayoutAttr,
  variadic,
  writes,
} from '../../ir/index.ts';
import * as memref from '../memref/index.ts';

export const Clone = defineOp('bufferization.clone', {
  summary: 'A new buffer with the contents of another. Neither may be written to afterwards.',
  operands: { input: anyMemRef },
  results: { output: anyMemRef },
  format: '$input attr-dict `:` type($input) `to` type($output)',
  defaultResults: ({ input }) => [input.type],
  effects: (op) => [reads(op.input), allocates(op.output), writes(op.output)],
  fold: (op) => memref.foldCastOperands(op),
  evaluate({ input }, op, machine) {
    const { type } = op.output;
    const hasFixedLayout =
      type instanceof MemRefType && type.layout && type.strided && !type.strided.strides.some(isDynamic);
    const layout = hasFixedLayout
      ? StridedLayoutAttr.get(isDynamic(type.strided.offset) ? 0 : type.strided.offset, type.strided.strides)
      : undefined;
    const output = memref.allocateBuffer(machine, MemRefType.get(input.shape, input.element, layout), 'heap', {});
    output.assign(input.toGrid());
    return output;
  },
});
export type CloneOp = OpOf<typeof Clone>;

export const Dealloc = defineOp('bufferization.dealloc', {
  summary:
    'Frees, once each, the buffers whose condition holds and that are not retained. Tells which retained ones it spared.',
  operands: { memrefs: variadic(anyMemRef), conditions: variadic(i1), retained: variadic(anyMemRef) },
  results: { updatedConditions: variadic(i1) },
  traits: CachedChecks,
  format:
    '(` ` `(` $memrefs^ `:` type($memrefs) `)` `if` ` ` `(` $conditions `)`)? (`retain` ` ` `(` $retained^ `:` type($retained) `)`)? attr-dict',
  infer: ({ retained }) => retained.map(() => i1),
  verify: ({ memrefs, conditions }) =>
    memrefs.length === conditions.length
      ? undefined
      : `needs ${counted(memrefs.length, 'condition')}, one for each buffer, but has ${conditions.length}`,
  evaluate({ memrefs, conditions, retained }, _, machine) {
    const allocationOf = (buffer: RuntimeValue): Allocation => asInstance(MemRef, buffer).allocation;
    const owned = new Set(memrefs.filter((_, i) => isTrue(conditions[i])).map(allocationOf));
    const kept = retained.map(allocationOf);
    for (const allocation of owned) if (!kept.includes(allocation)) machine.free(allocation);
    return kept.map((allocation) => fromBool(owned.has(allocation)));
  },
});
export type DeallocOp = OpOf<typeof Dealloc>;
