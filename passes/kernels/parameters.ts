/** A kernel may be a function of its own, which equal kernels share. Then what it needs from outside is a parameter. */
import * as func from '../../dialects/func/index.ts';
import { DictionaryAttr, FunctionType, typesOf, UnitAttr, update, type Value } from '../../ir/index.ts';
import { isKernelFunction } from '../analysis/kernel-functions.ts';

/** On a parameter of a kernel's function: every call passes a constant global, or a view of one. */
export const CONSTANT_ATTR = 'terrace.constant';

/** What is known of a buffer that overlaps nothing else which the function writes, and of one that is constant too. */
export const APART = DictionaryAttr.empty.with('llvm.noalias', UnitAttr.instance);
export const CONSTANT = APART.with(CONSTANT_ATTR, UnitAttr.instance);

/** The kernel function of which `value` is a parameter. */
export function kernelTaking({ argumentOf }: Value): func.FuncOp | undefined {
  const owner = argumentOf?.isEntry ? argumentOf.parentOp : undefined;
  return isKernelFunction(owner) ? owner : undefined;
}

export function callsOf(kernel: func.FuncOp): func.CallOp[] {
  const { symName } = kernel;
  return (kernel.block?.ops ?? [])
    .flatMap((op) => (isKernelFunction(op) ? [] : op.findAll(func.Call)))
    .filter(({ callee }) => callee === symName);
}

/** Gives the function one more parameter, for which each of its calls passes what `pass` gives. */
export function addParameter(
  kernel: func.FuncOp,
  attrs: DictionaryAttr,
  pass: (call: func.CallOp) => Value,
  calls = callsOf(kernel),
): Value {
  for (const call of calls) call.setOperands([...call.operands, pass(call)]);
  const { entry } = kernel.body;
  const inputs = typesOf(calls[0].operands);
  const argAttrs = [...(kernel.argAttrs ?? entry.args.map(() => DictionaryAttr.empty)), attrs];
  update(kernel, { functionType: FunctionType.get(inputs, []), argAttrs });
  return entry.addArgument(inputs[inputs.length - 1], kernel.loc);
}
