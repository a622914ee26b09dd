/** Moves kernels into functions, one for all that are equal, so that each is built and compiled once. */
import * as func from '../../dialects/func/index.ts';
import * as llvm from '../../dialects/llvm/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import {
  DictionaryAttr,
  isDynamic,
  Loop,
  MemRefType,
  type Operation,
  Rewriter,
  UnitAttr,
  type Value,
} from '../../ir/index.ts';
import { isKernelFunction, KERNEL_ATTR } from '../analysis/kernel-functions.ts';
import { isReadOnly, mayConflict, memoryUsesOf } from '../analysis/memory/index.ts';
import { asConstantBuffer } from '../kernels/constants.ts';
import { Nest } from '../kernels/nest.ts';
import { APART, addParameter, CONSTANT } from '../kernels/parameters.ts';
import { buildClosure } from '../scf/outline.ts';
import { forgetOffset, type Instance, sortIntoClasses } from './sharing.ts';
import { ArrayOp, inputsOf, isSelfContained, type Site, sitesIn } from './sites.ts';

/** With fewer iterations, the code is shorter than a call, and the back end may fold it into its neighbours. */
const LEAST_ITERATIONS = 32;
/** Within a loop, a smaller op may be a tile, whose set-up can be hoisted. */
const LEAST_ITERATIONS_IN_LOOP = 2 ** 14;

function isWorthACall({ ops, main }: Site): boolean {
  // A plain copy becomes one call as it is.
  if (main.is(memref.Copy) || !ops.every(isSelfContained)) return false;
  const least = main.enclosing(Loop) ? LEAST_ITERATIONS_IN_LOOP : LEAST_ITERATIONS;
  const nest = Nest.of(main);
  if (typeof nest === 'string') {
    const isLarge = ({ type }: Value): boolean => type instanceof MemRefType && (!type.isStatic || type.count >= least);
    return !main.is(ArrayOp) || main.operands.some(isLarge);
  }
  // The bounds of a size prune the generator's cases, and a parameter has none.
  const hasBound = (loop: number): boolean => isDynamic(nest.extents[loop]) && nest.limit(loop) < Infinity;
  return nest.volume() >= least && !nest.loops.some(hasBound);
}

/** What the caller knows of each input, and the function could not find out. */
export function factsOf({ ops }: Site, inputs: readonly Value[]): DictionaryAttr[] {
  const uses = ops.flatMap(memoryUsesOf).filter(({ buffer }) => buffer);
  const inputBehind = (buffer: Value | undefined): Value | undefined =>
    buffer && !inputs.includes(buffer) && buffer !== memref.viewedBuffer(buffer)
      ? inputBehind(buffer.op?.operands[0])
      : buffer;
  const reached = uses.map(({ buffer }) => inputBehind(buffer));
  return inputs.map((input) => {
    if (!input.is(MemRefType)) return DictionaryAttr.empty;
    if (isReadOnly(input)) return asConstantBuffer(input) ? CONSTANT : APART;
    const others = uses.filter(({ buffer }, i) => reached[i] !== input && buffer && !isReadOnly(buffer));
    const isShared = uses.some((use, i) => reached[i] === input && others.some((other) => mayConflict(use, other)));
    return isShared ? DictionaryAttr.empty : APART;
  });
}

/** kernel(a, b); kernel(c, d)  =>  @f(x, y) { kernel(x, y) }; call @f(a, b); call @f(c, d) */
export function share(rw: Rewriter, instances: readonly Instance[], suffix: string): void {
  const [{ caller, ops, main, inputs, facts }] = instances;
  const name = `${caller.symName}.${suffix}`;
  const copies = new Map<Value, Value>();
  const { callee, passed } = buildClosure(
    rw.focus(main),
    caller,
    { name, visibility: 'private', captured: inputs },
    (mapping) => {
      for (const input of inputs) copies.set(input, mapping.get(input));
      for (const op of ops) rw.clone(op, mapping);
      return [];
    },
  );
  const positions = passed.map((value) => inputs.indexOf(value));
  rw.update(callee, { noInline: true, argAttrs: positions.map((position) => facts[position]) });
  callee.attrs = callee.attrs.with(KERNEL_ATTR, UnitAttr.instance).with('llvm.linkage', llvm.Linkage.get('internal'));
  const calls = instances.map((instance) => {
    rw.focus(instance.ops[instance.ops.length - 1]).loc = instance.main.loc;
    const operands = positions.map((position) => instance.inputs[position]);
    return rw.create(func.Call, { callee: callee.symName, operands });
  });
  for (const [position, input] of inputs.entries()) {
    if (instances.every((instance) => instance.inputs[position].constant === input.constant)) continue;
    const pass = (call: func.CallOp): Value => instances[calls.indexOf(call)].inputs[position];
    rw.replaceUses(copies.get(input) ?? input, addParameter(callee, DictionaryAttr.empty, pass, calls));
  }
  for (const instance of instances) for (const op of instance.ops) rw.erase(op);
}

/** Leaves alone the functions that have fewer than `fewest` kernels. */
export function outlineKernels(root: Operation, fewest: number): void {
  const rw = new Rewriter();
  const callers = root.findAll(func.Func).filter((fn) => fn !== root && !isKernelFunction(fn));
  const instances = callers.flatMap((caller) => {
    const sites = sitesIn(caller).filter(isWorthACall);
    return (sites.length < fewest ? [] : sites).map((site): Instance => {
      const inputs = inputsOf(site);
      const facts = factsOf(site, inputs);
      return { ...site, caller, facts, inputs: inputs.map((input) => forgetOffset(rw, site, input)) };
    });
  });
  for (const [number, members] of sortIntoClasses(instances).entries()) {
    const { name } = members[0].main;
    share(rw, members, `${number}.${name.slice(name.indexOf('.') + 1)}`);
  }
}
