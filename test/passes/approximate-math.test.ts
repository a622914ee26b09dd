import { describe, expect, test } from 'vitest';
import { parseModule, printOp, runPasses } from '../../ir/index.ts';
import { compileToNative } from '../../runtime/llvm/lowering.ts';
import { requireTools } from '../support/commands.ts';

/** The stated bounds in ULPs, for f32 and f64. The reference for f64 is itself off by up to one, which they include. */
const BOUNDS = {
  exp: [1.5, 1],
  exp2: [1.5, 1],
  expm1: [2, 2],
  log: [1.5, 1],
  log2: [2.5, 2],
  log10: [3, 2],
  log1p: [2, 2],
  powf: [1, 2],
  sin: [2.5, 2],
  cos: [2.5, 2],
  tan: [4.5, 4],
  sinh: [3, 3],
  cosh: [2, 2],
  tanh: [3.5, 4],
  erf: [2, 2],
};
const COUNT = 1 << 17;
const SPECIAL = [
  0,
  -0,
  1,
  -1,
  2,
  0.5,
  -3,
  Infinity,
  -Infinity,
  Number.NaN,
  1e-40,
  1e-310,
  88.7,
  709.7,
  -103,
  -745,
  1e22,
  1e300,
];

/** Runs of eight alike, since one odd lane sends its whole vector to the C library: any bits, then three scales of plain values. */
function samples(Floats, seed) {
  let state = seed;
  const random = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const values = new Floats(COUNT);
  const bytes = new Uint8Array(values.buffer);
  for (let i = 0; i < bytes.length; i++) bytes[i] = random() * 256;
  for (let i = 0; i < COUNT; i++) {
    const [run, sign] = [(i >> 3) % 6, seed === 1 ? ((i >> 3) % 7 < 3 ? -1 : 1) : Math.sign(random() - 0.5)];
    if (run === 1) values[i] = sign * Math.abs(values[i]);
    if (run === 2) values[i] = (sign * Math.round(random() * 80_000) * Math.PI) / 2;
    if (run > 2) values[i] = sign * [2, 12, 760][run - 3] * (random() + random() / 2 ** 31);
  }
  for (let i = 0; i < SPECIAL.length ** 2; i++) {
    values.fill(SPECIAL[seed === 1 ? i % SPECIAL.length : Math.floor(i / SPECIAL.length)], 8 * i, 8 * i + 8);
  }
  return values;
}

/** `op` on vectors of `type`, or on scalars widened to f64 for the C library's answer. */
function run(name, type, inputs, isReference) {
  const [buffer, vector, wide] = [`memref<${COUNT}x${type}>`, `vector<8x${type}>`, 'vector<8xf64>'];
  const widens = isReference && type === 'f32';
  const [work, out] = widens ? [wide, `memref<${COUNT}xf64>`] : [vector, buffer];
  const load = (i) =>
    `%${widens ? 'raw' : 'x'}${i} = vector.load %in${i}[%i] : ${buffer}, ${vector}\n${widens ? `%x${i} = arith.extf %raw${i} : ${vector} to ${wide}` : ''}`;
  const module = parseModule(`func.func @f(%in0: ${buffer}, %in1: ${buffer}, %out: ${out}) {
    affine.for %i = 0 to ${COUNT} step 8 {
      ${load(0)}\n${load(1)}
      %y = math.${name} ${name === 'powf' ? '%x0, %x1' : '%x0'} : ${work}
      vector.store %y, %out[%i] : ${out}, ${work}
    }
    return
  }`);
  if (!isReference) {
    runPasses(module, 'approximate-vector-math');
    expect(printOp(module)).toContain('math.fma');
  }
  const results = new (widens ? Float64Array : inputs[0].constructor)(COUNT);
  const program = compileToNative(module, { optLevel: 1 });
  const descriptor = ['ptr', 'ptr', 'i64', 'i64', 'i64'];
  program.function(
    'f',
    'void',
    [descriptor, descriptor, descriptor].flat(),
  )(...[...inputs, results].flatMap((data) => [data, data, 0, COUNT, 1]));
  program.dispose();
  return results;
}

describe.each([
  ['f32', Float32Array, 23, -126, Math.fround],
  ['f64', Float64Array, 52, -1022, Number],
])('%s', (type, Floats, mantissaBits, leastExponent, round) => {
  const inputs = [samples(Floats, 1), samples(Floats, 2)];
  test.for(Object.keys(BOUNDS))('%s stays within its bound', { timeout: 60_000 }, (name, context) => {
    requireTools(context, 'libllvm');
    const [got, wanted] = [false, true].map((isReference) => run(name, type, inputs, isReference));
    let worst = { error: 0 };
    for (let i = 0; i < COUNT; i++) {
      const isSpecial = wanted[i] === 0 || !Number.isFinite(round(wanted[i])) || !Number.isFinite(got[i]);
      const ulp = 2 ** (Math.max(Math.floor(Math.log2(Math.abs(wanted[i]))), leastExponent) - mantissaBits);
      const error = isSpecial
        ? Object.is(got[i], round(wanted[i]))
          ? 0
          : Infinity
        : Math.abs(got[i] - wanted[i]) / ulp;
      if (error > worst.error) worst = { error, x: inputs[0][i], y: inputs[1][i], got: got[i], wanted: wanted[i] };
    }
    expect(worst.error, JSON.stringify(worst)).toBeLessThanOrEqual(BOUNDS[name][type === 'f32' ? 0 : 1]);
  });
});
