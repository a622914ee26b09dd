import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { signatures, WINOGRAD_SCHEMES } from '../../dialects/linalg/index.ts';
import { allocateMemRef, Grid, lookupSymbol, parseModule, printOp, runPasses } from '../../ir/index.ts';
import '../../passes/index.ts';
import { Interpreter } from '../../runtime/interpreter/interpreter.ts';
import { requireTools } from '../support/commands.ts';
import { programFor } from '../support/named-ops.ts';

/** Small, repeatable and not all alike. */
const sample = (position, seed) => ((position * 7 + seed * 3) % 11) - 4;

function transformed(text, pipeline) {
  const module = parseModule(text);
  if (pipeline) runPasses(module, pipeline);
  return module;
}

function outputOf(module) {
  const interpreter = new Interpreter();
  const callee = lookupSymbol(module, 'f');
  const args = callee.regions[0].args.map(({ type }, seed) => {
    if (!type.shape) return `${type}` === 'f64' ? 100 * seed : BigInt(seed);
    const buffer = allocateMemRef(interpreter, type.element, type.shape, 'heap');
    buffer.assign(
      new Grid(
        type.shape,
        Array.from({ length: type.count }, (_, i) => BigInt(sample(i, seed))),
      ),
    );
    return buffer;
  });
  interpreter.invoke(callee, args);
  return args.at(-1).toGrid().data;
}

describe('the table of named ops', () => {
  const rows = [...signatures].map(([def, signature]) => ({
    name: def.name,
    signature,
    text: programFor(def, signature),
  }));

  test('has the maps and bodies that MLIR has', (context) => {
    requireTools(context, 'mlir-opt-22');
    const input = rows.map(({ text }, i) => text.replace('@f', `@f${i}`)).join('\n');
    const reference = execFileSync('mlir-opt-22', ['--mlir-print-op-generic'], { input, encoding: 'utf8' });
    const ours = printOp(parseModule(input), { generic: true });
    expect(ours.trim()).toBe(reference.trim());
  });

  test.each(rows)('$name means the same as its loops', ({ text }) => {
    const expected = outputOf(transformed(text));
    for (const style of ['loops', 'affine-loops', 'parallel-loops']) {
      const lowered = transformed(text, `convert-linalg-to-${style}`);
      expect(printOp(lowered)).not.toContain('linalg.');
      expect(outputOf(lowered)).toEqual(expected);
    }
  });

  test.each(rows.filter(({ signature }) => signature.windowed.length > 0))(
    '$name is recognized in generic form',
    ({ text }) => {
      const roundTrip = transformed(text, 'linalg-generalize-named-ops,linalg-specialize-generic-ops');
      expect(printOp(roundTrip)).toBe(printOp(transformed(text)));
    },
  );
});

describe.each(Object.entries(WINOGRAD_SCHEMES))('Winograd %s', (fmr, { m, r }) => {
  test.each([
    [true, true],
    [true, false],
    [false, true],
  ])('gives the convolution (along the height: %s, the width: %s)', (...isTransformed) => {
    const along = (used, unused) => isTransformed.map((isUsed) => (isUsed ? used : unused)).join('x');
    const image = `tensor<1x${along(2 * m + r - 1, 2)}x2xf64>`;
    const filter = `tensor<3x${along(r, 1)}x2xf64>`;
    const out = `tensor<1x${along(2 * m, 2)}x3xf64>`;
    const [taps, tiles, products] = ['2x3', '2x2x1x2', '2x2x1x3'].map(
      (rest) => `tensor<${along(m + r - 1, 1)}x${rest}xf64>`,
    );
    const maps = ['a, b, y, x, n, c', 'a, b, c, f', 'a, b, y, x, n, f'].map(
      (results) => `affine_map<(a, b, y, x, n, f, c) -> (${results})>`,
    );
    const module = parseModule(`func.func @f(%image: ${image}, %filter: ${filter}, %out: ${out}) -> (${out}, ${out}) {
      %e0 = tensor.empty() : ${taps}
      %e1 = tensor.empty() : ${tiles}
      %zero = arith.constant dense<0.0> : ${products}
      %taps = linalg.winograd_filter_transform fmr(${fmr}) ins(%filter : ${filter}) outs(%e0 : ${taps}) -> ${taps}
      %tiles = linalg.winograd_input_transform fmr(${fmr}) ins(%image : ${image}) outs(%e1 : ${tiles}) -> ${tiles}
      %products = linalg.contract indexing_maps = [${maps}] ins(%tiles, %taps : ${tiles}, ${taps}) outs(%zero : ${products}) -> ${products}
      %fast = linalg.winograd_output_transform fmr(${fmr}) ins(%products : ${products}) outs(%out : ${out}) -> ${out}
      %plain = linalg.conv_2d_nhwc_fhwc ins(%image, %filter : ${image}, ${filter}) outs(%out : ${out}) -> ${out}
      return %fast, %plain : ${out}, ${out}
    }`);
    const callee = lookupSymbol(module, 'f');
    const args = callee.regions[0].args.map(
      ({ type }, seed) =>
        new Grid(
          type.shape,
          Array.from({ length: type.count }, (_, i) => sample(i, seed)),
        ),
    );
    const [fast, plain] = new Interpreter().invoke(callee, args);
    expect(fast.data).toEqual(plain.data.map((element) => expect.closeTo(element, 9)));
  });
});
