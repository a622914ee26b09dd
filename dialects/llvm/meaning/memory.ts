/** Addresses, loads and stores. There is one thread, so an atomic access is a plain one. */
import {
  Aggregate,
  asGrid,
  asInstance,
  asInt,
  elementTypeOf,
  fitToType,
  fromBool,
  Grid,
  giveUp,
  i8,
  isScalar,
  isTrue,
  lookupSymbol,
  type Machine,
  type Operation,
  type OpOf,
  POISON,
  Pointer,
  Poison,
  type RuntimeValue,
  type Type,
  UNSET,
} from '../../../ir/index.ts';
import * as arith from '../../arith/index.ts';
import { AddressOf, Global, type GlobalOp } from '../globals.ts';
import { Alloca, AtomicRMW, GEP, gepIndices } from '../memory.ts';
import { FixedArrayType, StructType } from '../types.ts';
import { valueOfConstant } from './control.ts';
import { mapLanes, means } from './define.ts';
import { addressOf, advanced, copyBytes, load, memberOffsets, NULL, sizeOf, store } from './layout.ts';

Alloca.extend({
  evaluate({ arraySize }, { elemType, alignment }, machine) {
    const size = Number(arraySize) * sizeOf(elemType, machine.vscale);
    return new Pointer(machine.allocate(size, 'stack', alignment || undefined), 0);
  },
});

/** The address comes first, so that an initializer can refer to its own global. */
function globalAddress(global: GlobalOp, machine: Machine): RuntimeValue {
  const { globalType, value, initializer } = global;
  let fresh: Pointer | undefined;
  const address = machine.global(global, () => {
    fresh = new Pointer(machine.allocate(sizeOf(globalType, machine.vscale), 'global'), 0);
    return fresh;
  });
  if (!fresh?.allocation) return address;
  if (value) store(fresh, globalType, valueOfConstant(value, globalType, machine.vscale), machine);
  else if (!initializer.isEmpty) store(fresh, globalType, machine.run(initializer, [])[0], machine);
  else if (global.linkage === 'external') giveUp(`@${global.symName} is defined elsewhere`);
  fresh.allocation.isReadOnly = global.isConstant;
  return address;
}

AddressOf.extend({
  evaluate(_, op, machine) {
    const target = lookupSymbol(op, op.globalName);
    return target?.is(Global) ? globalAddress(target, machine) : target;
  },
});

function byteOffset(elemType: Type, [first = 0, ...inner]: readonly number[], vscale: number): number {
  let [type, bytes] = [elemType, first * sizeOf(elemType, vscale)];
  for (const step of inner) {
    if (StructType.test(type)) {
      bytes += memberOffsets(type, vscale)[step];
      type = type.params.members[step];
    } else {
      type = FixedArrayType.test(type) ? type.params.element : elementTypeOf(type);
      bytes += step * sizeOf(type, vscale);
    }
  }
  return bytes;
}

GEP.extend({
  evaluate({ base }, op, machine) {
    const steps = gepIndices(op).map((item) => (typeof item === 'number' ? BigInt(item) : machine.valueOf(item)));
    return mapLanes([base, ...steps], (lanes) => {
      const [pointer, ...indices] = lanes;
      const poison = lanes.find((lane) => lane instanceof Poison);
      return (
        poison ??
        advanced(asInstance(Pointer, pointer), byteOffset(op.elemType, indices.map(asInt).map(Number), machine.vscale))
      );
    });
  },
});

means('load', ([address], op, machine) => load(address, op.results[0].type, machine));
means('store', ([value, address], op, machine) => store(address, op.operands[0].type, value, machine));

type Update = OpOf<typeof AtomicRMW>['binOp'];
const KINDS: Readonly<Partial<Record<Update, arith.AtomicKind>>> = {
  xchg: 'assign',
  add: 'addi',
  _and: 'andi',
  _or: 'ori',
  _xor: 'xori',
  max: 'maxs',
  min: 'mins',
  umax: 'maxu',
  umin: 'minu',
  fadd: 'addf',
  fmax: 'maxnumf',
  fmin: 'minnumf',
  fmaximum: 'maximumf',
  fminimum: 'minimumf',
};

function updated(update: Update, type: Type, old: RuntimeValue, given: RuntimeValue): RuntimeValue {
  const kind = KINDS[update];
  if (kind) return arith.evaluateKind(kind, type, old, given);
  if (!isScalar(old) || !isScalar(given)) return POISON;
  if (typeof old !== 'bigint' || typeof given !== 'bigint') return Number(old) - Number(given);
  const [a, b] = [old, given].map((value) => BigInt.asUintN(arith.widthOf(type), value));
  if (update === 'nand') return ~(a & b);
  if (update === 'uinc_wrap') return a >= b ? 0n : a + 1n;
  if (update === 'udec_wrap') return a === 0n || a > b ? b : a - 1n;
  if (a >= b || update === 'sub') return a - b;
  return update === 'usub_cond' ? a : 0n;
}

AtomicRMW.extend({
  evaluate({ ptr, val }, { binOp, res: { type } }, machine) {
    const [old, element] = [load(ptr, type, machine), elementTypeOf(type)];
    store(
      ptr,
      type,
      mapLanes([old, val], ([a, b]) => fitToType(updated(binOp, element, a, b), element)),
      machine,
    );
    return old;
  },
});

means('cmpxchg', ([address, expected, value], op, machine) => {
  const { type } = op.operands[2];
  const old = load(address, type, machine);
  const [found, wanted] = [old, expected].map((item) => (item instanceof Pointer ? addressOf(item) : asInt(item)));
  if (found === wanted) store(address, type, value, machine);
  return new Aggregate([old, fromBool(found === wanted)]);
});

/** The address of each lane that the mask enables. */
function laneAddresses(
  base: RuntimeValue,
  mask: RuntimeValue,
  element: Type,
  op: Operation,
): (RuntimeValue | undefined)[] {
  const isPacked = /expandload|compressstore/.test(op.name);
  let enabled = 0;
  return asGrid(mask).data.map((bit, lane) => {
    if (!isTrue(bit)) return undefined;
    if (base instanceof Grid) return base.data[lane];
    return advanced(asInstance(Pointer, base), (isPacked ? enabled++ : lane) * sizeOf(element, 1));
  });
}

means('intr.masked.load intr.masked.gather intr.masked.expandload', ([base, mask, passThru], op, machine) => {
  const element = elementTypeOf(op.results[0].type);
  const lanes = laneAddresses(base, mask, element, op).map((address, lane) =>
    address ? load(address, element, machine) : passThru instanceof Grid ? passThru.data[lane] : POISON,
  );
  return new Grid([lanes.length], lanes);
});

means('intr.masked.store intr.masked.scatter intr.masked.compressstore', ([value, base, mask], op, machine) => {
  const element = elementTypeOf(op.operands[0].type);
  for (const [lane, address] of laneAddresses(base, mask, element, op).entries())
    if (address) store(address, element, asGrid(value).data[lane], machine);
});

means('intr.memcpy intr.memmove', ([to, from, size]) => copyBytes(to, from, Number(asInt(size))));

export function fillBytes(to: RuntimeValue, byte: RuntimeValue, size: number, machine: Machine): void {
  for (let i = 0; i < size; i++) store(advanced(asInstance(Pointer, to), i), i8, fitToType(byte, i8), machine);
}

means('intr.memset', ([to, byte, size], _, machine) => fillBytes(to, byte, Number(asInt(size)), machine));
means('intr.lifetime.start intr.lifetime.end', ([address], _, machine) => {
  const { allocation } = asInstance(Pointer, address);
  if (allocation) fillBytes(new Pointer(allocation, 0), UNSET, allocation.size, machine);
});
// Stack memory stays until its function returns.
means('intr.stacksave', () => NULL);
means('fence intr.prefetch intr.stackrestore', () => []);
