/** Which kernels can share one function. */
import type * as func from '../../dialects/func/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import {
  type DictionaryAttr,
  DYNAMIC,
  Elementwise,
  FloatAttr,
  isDynamic,
  isSpeculatable,
  Mapping,
  MemRefType,
  memo,
  mixHash,
  type Operation,
  type Rewriter,
  StridedLayoutAttr,
  type Value,
} from '../../ir/index.ts';
import { isReadOnly } from '../analysis/memory/index.ts';
import { areEquivalent } from '../simplify/equivalence.ts';
import type { Site } from './sites.ts';

export interface Instance extends Site {
  readonly caller: func.FuncOp;
  readonly inputs: readonly Value[];
  /** For each input, the attributes of its parameter. */
  readonly facts: readonly DictionaryAttr[];
}

/**
 * kernel(a : strided<[8, 1], offset: 24>)  =>  kernel(cast a : strided<[8, 1], offset: ?>)
 * The parts of a concatenation or a split differ only in where they start. Gives what stands for the input.
 */
export function forgetOffset(rw: Rewriter, { ops }: Site, input: Value): Value {
  if (!input.is(MemRefType)) return input;
  const { shape, element, layout, strided, space } = input.type;
  if (!layout || !strided || isDynamic(strided.offset) || isReadOnly(input)) return input;
  // A view within a region has the offset in its type.
  if (ops.some(({ regions }) => regions.some(({ captures }) => captures.includes(input)))) return input;
  const type = MemRefType.get(shape, element, StridedLayoutAttr.get(DYNAMIC, strided.strides), space);
  // Where the call will stand, since the input may be defined between the ops.
  const cast = memref.castTo(rw.focus(ops[ops.length - 1]), input, type);
  for (const op of ops) for (const use of op.uses) if (use.value === input) rw.setOperand(use, cast);
  return cast;
}

/** A check that is added later, as for a division, names the op's place. So such a kernel needs code of its own. */
function mayFail({ ops }: Site): boolean {
  const mayTrap = (op: Operation): boolean => op.has(Elementwise) && !isSpeculatable(op);
  return !ops.every((root) => root.walkTopDown((op) => (mayTrap(op) ? 'stop' : undefined)));
}

/** Kernels that differ only in a float, such as a scale, share their code. Other constants shape it. */
const fixedPart = ({ constant }: Value): number | string | undefined =>
  constant instanceof FloatAttr ? 'float' : constant?.id;

/** Equal for kernels that could share a function if their inputs had the same types, and for few others. */
export function bodyKeyOf({ ops, inputs, facts }: Instance): string {
  let hash = 0;
  for (const root of ops)
    root.walk((op) => {
      hash = op.props.reduce(
        (sum, prop) => mixHash(sum, prop?.id ?? 0),
        mixHash(mixHash(hash, op.def.id), op.attrs.id),
      );
    });
  return `${ops.length} ${hash} ${inputs.map((input, i) => `${facts[i].id}:${fixedPart(input)}`)}`;
}

const keyOf = (instance: Instance): string => `${bodyKeyOf(instance)} ${instance.inputs.map(({ type }) => type.id)}`;

function areEqual(a: Instance, b: Instance): boolean {
  const pairs = new Mapping(a.inputs, b.inputs);
  return a.caller.block === b.caller.block && a.ops.every((op, i) => areEquivalent(op, b.ops[i], pairs));
}

/** Each list holds kernels that can share a function, in the order that they were given. */
export function sortIntoClasses(instances: readonly Instance[]): Instance[][] {
  const classes: Instance[][] = [];
  const byKey = new Map<string, Instance[][]>();
  for (const instance of instances) {
    const similar = mayFail(instance) ? [] : memo(byKey, keyOf(instance), (): Instance[][] => []);
    const equal = similar.find(([first]) => areEqual(first, instance));
    const members = equal ?? [];
    members.push(instance);
    if (!equal) for (const list of [similar, classes]) list.push(members);
  }
  return classes;
}
