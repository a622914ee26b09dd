/** Cuts the temporary buffers of a function that calls kernels from one allocation. */
import * as arith from '../../dialects/arith/index.ts';
import * as func from '../../dialects/func/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import {
  after,
  type Block,
  before,
  dynamicPart,
  i8,
  MemRefType,
  type Mixed,
  type Operation,
  Rewriter,
  staticPart,
  UnitAttr,
  type Value,
} from '../../ir/index.ts';
import { APART, addParameter } from '../kernels/parameters.ts';
import { ARENA_ATTR } from '../lowering/llvm/names.ts';
import { assignOffsets, assignSlots } from './placement.ts';
import { ALIGNMENT, earlyOpsOf, plainFreeOf, staticBytesOf, type Temporary, temporariesOf } from './temporaries.ts';
import { kernelCallsIn } from './trim.ts';

/** No machine has so much, and the sum of many such sizes does not wrap. */
const MOST_SLOT_BYTES = 2 ** 48;

/** @f() { s = alloc; ...; dealloc s }; call @f()  =>  @f(s) { ... }; s = alloc; call @f(s); dealloc s */
function takeScratchFromCallers(rw: Rewriter, kernel: func.FuncOp, calls: func.CallOp[]): void {
  for (const alloc of kernel.body.entry.ops.filter((op) => op.is(memref.Alloc))) {
    const free = alloc.operands.length === 0 && plainFreeOf(alloc);
    if (!free) continue;
    const lend = (call: func.CallOp): Value => {
      const own = rw.focus(call).emit(memref.Alloc, { memref: alloc.memref.type, alignment: alloc.alignment });
      rw.at(after(call), () => rw.create(memref.Dealloc, { memref: own }));
      return own;
    };
    rw.erase(free);
    rw.replace(alloc, addParameter(kernel, APART, lend, calls));
  }
}

const sizeKeyOf = ({ alloc }: Temporary): string =>
  `${staticBytesOf(alloc.memref.type)} ${alloc.dynamicSizes.map(({ id }) => id).sort()}`;

/** The largest of the sizes, aligned. One that is negative or too large is refused where its buffer was allocated. */
function buildSlotSize(f: arith.Arithmetic, members: readonly Temporary[]): Value {
  const sizes = [...new Map(members.map((member) => [sizeKeyOf(member), member.alloc])).values()].map((alloc) =>
    alloc.dynamicSizes.reduce((bytes: Value, size) => f.mul(bytes, size), f.operand(staticBytesOf(alloc.memref.type))),
  );
  const largest = sizes.reduce((a, b) => f.binary(arith.MaxSI, a, b), f.operand(0));
  return f.and(f.add(f.binary(arith.MinSI, largest, MOST_SLOT_BYTES), ALIGNMENT - 1), -ALIGNMENT);
}

/** The buffers of static size come first, and then the slots of the others. */
function buildLayout(rw: Rewriter, buffers: readonly Temporary[]): { offsets: Map<Temporary, Mixed>; total: Mixed } {
  const isStatic = ({ alloc }: Temporary): boolean => alloc.dynamicSizes.length === 0;
  const alignedSize = ({ alloc }: Temporary): number =>
    Math.max(1, Math.ceil(staticBytesOf(alloc.memref.type) / ALIGNMENT)) * ALIGNMENT;
  const layout: ReturnType<typeof buildLayout> = assignOffsets(buffers.filter(isStatic), alignedSize);
  const f = new arith.Arithmetic(rw);
  const others = buffers.filter((buffer) => !isStatic(buffer));
  for (const members of assignSlots(others, sizeKeyOf)) {
    for (const member of members) layout.offsets.set(member, layout.total);
    layout.total = f.add(buildSlotSize(f, members), layout.total);
  }
  return layout;
}

/** a = alloc; ...; dealloc a; b = alloc; ...; dealloc b  =>  arena = alloc; a = view arena[0]; b = view arena[0]; dealloc arena */
function planBlock(rw: Rewriter, block: Block): void {
  const early = earlyOpsOf(block);
  const buffers = temporariesOf(block, early);
  const start = block.ops.find((op) => !early.has(op));
  if (buffers.length < 2 || !start) return;
  if (buffers.some(({ alloc }) => alloc.dynamicSizes.length > 0)) for (const op of early) rw.move(op, before(start));
  // As late as it can be, so that the checks of the arguments come first.
  rw.focus(block.ancestorOf(buffers[0].alloc) ?? start).loc = buffers[0].alloc.loc;
  const { offsets, total } = buildLayout(rw, buffers);
  const shape = { memref: MemRefType.get(staticPart([total]), i8), dynamicSizes: dynamicPart([total]) };
  const arena = rw.create(memref.Alloc, { ...shape, alignment: ALIGNMENT });
  const final = buffers.reduce((a, b) => (b.last > a.last ? b : a)).free;
  const end = after(block.ancestorOf(final) ?? final);
  rw.at(end, () => rw.create(memref.Dealloc, { memref: arena.memref }));
  arena.setAttr(ARENA_ATTR, UnitAttr.instance);
  for (const [{ alloc, free }, offset] of offsets) {
    rw.erase(free);
    const view = { source: arena.memref, byteShift: rw.focus(alloc).index(offset), sizes: alloc.dynamicSizes };
    rw.replace(alloc, rw.emit(memref.View, { ...view, result: alloc.memref.type }));
  }
}

export function planArenas(root: Operation): void {
  const rw = new Rewriter();
  const callers = new Set<Operation | undefined>();
  for (const [kernel, calls] of kernelCallsIn(root)) {
    takeScratchFromCallers(rw, kernel, calls);
    for (const call of calls) callers.add(call.enclosing(func.Func));
  }
  for (const caller of callers) for (const block of caller?.regions[0].blocks ?? []) planBlock(rw, block);
}
