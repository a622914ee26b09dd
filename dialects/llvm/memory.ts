import {
  allocates,
  anyOf,
  CachedSyntax,
  defineOp,
  derived,
  type Effect,
  flagProp,
  i1,
  i32,
  intArrayProp,
  intProp,
  like,
  type Mixed,
  type OpOf,
  oneOf,
  Pure,
  reads,
  signlessInteger,
  stringProp,
  typeProp,
  VectorType,
  variadic,
  writes,
} from '../../ir/index.ts';
import { noWrapProp, orderingProp } from './attributes.ts';
import {
  anyValue,
  FixedArrayType,
  floats,
  integers,
  nonAggregate,
  PointerType,
  pointers,
  StructType,
  structOf,
} from './types.ts';

const alignmentProp = intProp().optional();

export const Alloca = defineOp('llvm.alloca', {
  summary: 'Reserves stack memory until the function returns.',
  operands: { arraySize: signlessInteger },
  results: { res: PointerType },
  props: { alignment: alignmentProp, elem_type: typeProp(anyValue) },
  format: '$arraySize `x` $elem_type attr-dict `:` functional-type($arraySize, $res)',
  effects: (op) => [allocates(op.res, true)],
});

/** In `rawConstantIndices`, the place of an index that is an operand. */
const DYNAMIC_INDEX = -(2 ** 31);

export const GEP = defineOp('llvm.getelementptr', {
  summary: 'The address of an element, or of a member within it.',
  operands: { base: pointers, dynamicIndices: variadic(integers) },
  results: { res: pointers },
  props: { rawConstantIndices: intArrayProp(i32), elem_type: typeProp(anyValue), noWrapFlags: noWrapProp },
  traits: Pure | CachedSyntax,
  format:
    '($noWrapFlags^)? $base `` custom<indices>($dynamicIndices, $rawConstantIndices) attr-dict `:` functional-type(operands, results) `,` $elem_type',
});

/** The constant and dynamic indices in order. */
export function gepIndices({ rawConstantIndices, dynamicIndices }: OpOf<typeof GEP>): Mixed[] {
  let next = 0;
  return rawConstantIndices.map((raw) => (raw === DYNAMIC_INDEX ? dynamicIndices[next++] : raw));
}

/** The two fields that hold a list of indices. A number must fit in 32 bits. */
export function gepFields<Item>(indices: readonly (Item | number)[]): {
  rawConstantIndices: number[];
  dynamicIndices: Item[];
} {
  return {
    rawConstantIndices: indices.map((item) => (typeof item === 'number' ? item : DYNAMIC_INDEX)),
    dynamicIndices: indices.filter((item): item is Item => typeof item !== 'number'),
  };
}

export const fitsGep = (item: number): boolean => Math.abs(item) < 2 ** 28;

GEP.extend({
  directives: {
    indices: {
      parse(p, draft) {
        const indices = p.mixedList();
        if (indices.some((item) => typeof item === 'number' && Math.abs(item) >= 2 ** 31))
          draft.fail('needs constant indices that fit in 32 bits');
        const { rawConstantIndices, dynamicIndices } = gepFields(indices);
        draft.set({ rawConstantIndices });
        draft.refer('dynamicIndices', dynamicIndices);
      },
      print: (out, op) => out.write(`[${out.mixed(gepIndices(op))}]`),
    },
  },
  verify(op) {
    const wanted = op.rawConstantIndices.filter((raw) => raw === DYNAMIC_INDEX).length;
    if (wanted !== op.dynamicIndices.length)
      return `has places for ${wanted} dynamic indices, not ${op.dynamicIndices.length}`;
    let type = op.elemType;
    for (const step of gepIndices(op).slice(1)) {
      const member = StructType.test(type)
        ? typeof step === 'number' && type.params.members[step]
        : FixedArrayType.test(type)
          ? type.params.element
          : type instanceof VectorType && type.element;
      if (!member)
        return StructType.test(type)
          ? `needs a constant index that picks a member of ${type}`
          : `cannot index into ${type}`;
      type = member;
    }
    return undefined;
  },
});

const atomicProps = {
  volatile: flagProp.writtenAs('volatile_'),
  alignment: alignmentProp,
  syncscope: stringProp.optional(),
};
const accessProps = { ...atomicProps, nontemporal: flagProp, ordering: orderingProp.withDefault('not_atomic') };
const VOLATILE = '(`volatile` $volatile^)?';
const SCOPE = '(`syncscope` `(` $syncscope^ `)`)?';
const ATOMIC = `('atomic' ${SCOPE} $ordering^)?`;

/** A volatile or ordered access may be seen by anything. */
function accessEffects(op: { volatile: boolean; ordering: string }, effect: Effect): Effect[] {
  return op.volatile || !['not_atomic', 'unordered'].includes(op.ordering) ? [reads(), writes()] : [effect];
}

function checkOrdering(op: { ordering: string; alignment?: number }, refused: readonly string[]): string | undefined {
  if (refused.includes(op.ordering)) return `cannot have the ordering ${op.ordering}`;
  return op.ordering !== 'not_atomic' && op.alignment === undefined ? 'is atomic, so it needs an alignment' : undefined;
}

export const Load = defineOp('llvm.load', {
  summary: 'Reads a value from memory.',
  operands: { addr: PointerType },
  results: { res: anyValue },
  props: { ...accessProps, invariant: flagProp },
  format: `${VOLATILE} $addr ${ATOMIC} ('invariant' $invariant^)? attr-dict ':' type($addr) '->' type($res)`,
  effects: (op) => accessEffects(op, reads(op.addr)),
  verify: (op) => checkOrdering(op, ['release', 'acq_rel']),
});

export const Store = defineOp('llvm.store', {
  summary: 'Writes a value to memory.',
  operands: { value: anyValue, addr: PointerType },
  props: accessProps,
  format: `${VOLATILE} $value ',' $addr ${ATOMIC} attr-dict ':' type($value) ',' type($addr)`,
  effects: (op) => accessEffects(op, writes(op.addr)),
  verify: (op) => checkOrdering(op, ['acquire', 'acq_rel']),
});

const isOrdered = (ordering: string): boolean => ordering !== 'not_atomic' && ordering !== 'unordered';
const strongOrdering = orderingProp.where('monotonic or stronger', isOrdered);

export const AtomicRMW = defineOp('llvm.atomicrmw', {
  summary: 'Combines a value with memory in one step, and gives what was there.',
  operands: { ptr: PointerType, val: nonAggregate },
  results: { res: like('val') },
  props: {
    ...atomicProps,
    bin_op: oneOf([
      'xchg',
      'add',
      'sub',
      '_and',
      'nand',
      '_or',
      '_xor',
      'max',
      'min',
      'umax',
      'umin',
      'fadd',
      'fsub',
      'fmax',
      'fmin',
      'uinc_wrap',
      'udec_wrap',
      'usub_cond',
      'usub_sat',
      'fmaximum',
      'fminimum',
    ]),
    ordering: strongOrdering,
  },
  format: `${VOLATILE} $bin_op $ptr ',' $val ${SCOPE} $ordering attr-dict ':' type($ptr) ',' type($val)`,
  verify({ binOp, val: { type } }) {
    const allowed = binOp === 'xchg' ? nonAggregate : binOp.startsWith('f') ? floats : signlessInteger;
    return allowed.test(type) ? undefined : `needs ${allowed.summary} for ${binOp}, not ${type}`;
  },
});

export const AtomicCmpXchg = defineOp('llvm.cmpxchg', {
  summary: 'Stores a value if memory holds the expected one. Gives what was there, and whether it stored.',
  operands: { ptr: PointerType, cmp: like('val'), val: anyOf(signlessInteger, PointerType) },
  results: { res: derived('val', 'the value and an i1', (type) => structOf([type, i1])) },
  props: { ...atomicProps, weak: flagProp, success_ordering: strongOrdering, failure_ordering: strongOrdering },
  format: `('weak' $weak^)? ${VOLATILE} $ptr ',' $cmp ',' $val ${SCOPE} $success_ordering $failure_ordering attr-dict ':' type($ptr) ',' type($val)`,
});

export const Fence = defineOp('llvm.fence', {
  summary: 'Orders the memory accesses around it.',
  props: { ordering: strongOrdering, syncscope: stringProp.optional() },
  format: `${SCOPE} $ordering attr-dict`,
});
