/** Sums of floats narrower than f32 are gathered in f32. Rounding each step is slow, and soon stops the sum from growing. */
import * as arith from '../../dialects/arith/index.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import {
  AffineMap,
  type Builder,
  FloatType,
  f32,
  Mapping,
  type Operation,
  Rewriter,
  type Value,
} from '../../ir/index.ts';
import { type Kernel, kernelsIn, replaceKernel } from './kernel.ts';
import { inheritSchedule } from './schedule/attribute.ts';
import { Scratch } from './scratch.ts';

/** What each iteration adds to a narrow sum, if that is all that it does with it. */
function narrowTermOf({ main: { nest } }: Kernel): Value | undefined {
  const sum = nest.accumulated.length === 1 ? linalg.accumulationOf(nest.view) : undefined;
  const [total] = nest.view.initArgs;
  const isNarrow = total.type instanceof FloatType && total.type.width < f32.width;
  return isNarrow && total.hasOneUse && sum?.combine.is(arith.AddF) ? sum.term : undefined;
}

function convert(builder: Builder, from: Value, to: Value): void {
  const { length: rank } = linalg.operandShape(from);
  const each = AffineMap.identity(rank);
  const parts = { inputs: [from], inits: [to], maps: [each, each], iterators: linalg.allParallel(rank) };
  linalg.buildGeneric(builder, parts, ([x, old]) => new arith.Arithmetic(builder).convert(x, old.type));
}

/** c += a * b : bf16  =>  t = extf c; t += extf a * extf b : f32; c = truncf t */
function emitWide(builder: Builder, { prologue, main, epilogue }: Kernel, term: Value, alignment: number): void {
  const { op, inputs, inits, maps, iterators, body } = main.nest.view;
  const f = new arith.Arithmetic(builder);
  const scratch = new Scratch(
    builder,
    new Map([[0, { sizes: memref.sizesOf(builder, inits[0]), element: f32 }]]),
    alignment,
  );
  if (prologue) builder.clone(prologue.nest.view.op);
  convert(builder, inits[0], scratch.get(0));
  const wide = linalg.buildGeneric(builder, { inputs, inits: [scratch.get(0)], maps, iterators }, (args) => {
    const mapping = new Mapping(body.args, args);
    for (const step of body.bodyOps)
      if (!step.operands.includes(body.args[inputs.length])) builder.clone(step, mapping);
    const factors = term.producer(arith.MulF)?.operands ?? [term];
    const widened = mapping.getAll(factors).map((factor) => f.convert(factor, f32));
    return f.add(
      args[inputs.length],
      widened.reduce((a, b) => f.mul(a, b)),
    );
  });
  inheritSchedule(wide, op);
  convert(builder, scratch.get(0), inits[0]);
  if (epilogue) builder.clone(epilogue.nest.view.op);
  scratch.release();
}

export function widenSums(root: Operation, alignment: number): void {
  const rw = new Rewriter();
  for (const kernel of kernelsIn(root)) {
    const term = narrowTermOf(kernel);
    if (term) replaceKernel(rw, kernel, () => emitWide(rw, kernel, term, alignment));
  }
}
