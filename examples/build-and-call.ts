// Builds IR, defines a pattern and a pass, runs a pipeline, and calls the result on typed arrays.
import {
  buildModule,
  constantFloat,
  DYNAMIC,
  definePatternPass,
  f32,
  MemRefType,
  pattern,
  printOp,
  runPasses,
} from 'terrace-ir';
import * as arith from 'terrace-ir/dialects/arith';
import * as func from 'terrace-ir/dialects/func';
import * as memref from 'terrace-ir/dialects/memref';
import * as scf from 'terrace-ir/dialects/scf';
import { compile } from 'terrace-ir/jit';
import { canonicalize } from 'terrace-ir/passes';

const buffer = MemRefType.get([DYNAMIC], f32);

// ys[i] += xs[i] / 4
const module = buildModule((b) =>
  func.buildFunc(b, 'add_quarter', [buffer, buffer], (xs, ys) => {
    scf.forLoop(b, { lower: 0, upper: memref.sizeOf(b, xs, 0), step: 1 }, (i) => {
      const x = b.emit(memref.Load, { memref: xs, indices: [i] });
      const y = b.emit(memref.Load, { memref: ys, indices: [i] });
      const quarter = b.emit(arith.DivF, { lhs: x, rhs: b.constant(4, f32) });
      b.create(memref.Store, { value: b.emit(arith.AddF, { lhs: y, rhs: quarter }), memref: ys, indices: [i] });
    });
  }),
);

/** x / 2^n  =>  x * 2^-n, which is exact as long as 2^-n is a normal f32. */
const multiplyByReciprocal = pattern('multiply-by-reciprocal', arith.DivF, {
  match({ rhs }) {
    const divisor = constantFloat(rhs);
    if (divisor === undefined || rhs.type !== f32) return 'the divisor is no f32 constant';
    const exponent = Math.log2(divisor);
    return Number.isInteger(exponent) && Math.abs(exponent) < 127
      ? { divisor }
      : 'the divisor is no small power of two';
  },
  rewrite: ({ divisor }, rw, op) => rw.emit(arith.MulF, { lhs: op.lhs, rhs: rw.constant(1 / divisor, f32) }),
});

const cheapenDivision = definePatternPass('cheapen-division', {
  summary: 'Turns division by a power of two into multiplication.',
  patterns: () => [multiplyByReciprocal],
});

runPasses(module, [cheapenDivision.with(), canonicalize.with()]);
console.log(printOp(module));

const program = compile(module);
const ys = Float32Array.of(10, 20, 30);
program.function('add_quarter')(Float32Array.of(1, 2, 3), ys);
console.log(ys.join(' '));
program.dispose();
