import fc from 'fast-check';
import { expect, test } from 'vitest';
import { observePatterns, parseModule, printOp, range, runPasses } from '../../../ir/index.ts';
import '../../../passes/index.ts';
import * as programs from '../../generator/vectors.ts';
import { requireTools, terrace } from '../../support/commands.ts';
import { chooser, outputOf } from '../../support/generated.ts';

const RUNS = Number(process.env.TERRACE_TEST_RUNS ?? 40);

function programText(generate, seed, name, mayScale) {
  const [numbers] = fc.sample(fc.noBias(fc.array(fc.nat(5039), { minLength: 99, maxLength: 99 })), {
    seed,
    numRuns: 1,
  });
  const program = new programs.Program(chooser(numbers), mayScale, name);
  generate(program);
  return program.text();
}

const { contraction, multiReduction, outerProduct, reductions, transpose, slices, lanes, elements, elementwise } =
  programs;
const { broadcast, shapeCast, scan, memory, gathers, narrowMemory, narrowCasts } = programs;

/** A pipeline, the programs that it is run on, and the patterns that those must reach. */
const CASES = [
  ...['dot', 'outerproduct', 'parallelarith'].map((way) => [
    `lower-vector-contract{lowering-strategy=${way}}`,
    [contraction],
    `contraction-to-${way}`,
  ]),
  ...['inner-parallel', 'inner-reduction'].map((way) => [
    `lower-vector-multi-reduction{lowering-strategy=${way}}`,
    [multiReduction],
    `multi-reduction-to-${way}`,
  ]),
  ['lower-vector-outerproduct', [outerProduct], 'outer-product-to-rows'],
  ['lower-vector-scan', [scan], 'scan-to-slices'],
  ['lower-vector-transpose', [transpose], 'transpose-to-moves'],
  [
    'lower-vector-transpose{lowering-strategy=shuffle16x16}',
    [transpose],
    'transpose-to-shuffle transpose-to-row-shuffles',
  ],
  ['lower-vector-shape-cast', [shapeCast], 'shape-cast-to-moves'],
  ['lower-vector-broadcast', [broadcast], 'broadcast-to-rows'],
  ['vector-slices-to-elements,lower-vector-bitcast', [slices], 'extract-slice-to-elements bitcast-to-rows'],
  ['lower-vector-strided-slices', [slices], 'extract-slice-to-rows insert-slice-to-rows'],
  [
    'lower-vector-interleave,vector-interleave-to-shuffle,lower-vector-fma,lower-vector-step',
    [lanes],
    'interleave-to-rows interleave-to-shuffle fma-to-rows step-to-constant',
  ],
  [
    'unroll-vector-to-elements,unroll-vector-from-elements,lower-vector-to-from-elements-to-shuffle-tree,lower-vector-shuffle',
    [elements],
    'to-elements-by-rows from-elements-by-rows elements-to-shuffle-tree equalize-shuffle',
  ],
  [
    'lower-vector-gather,lower-vector-scatter',
    [gathers],
    'gather-to-rows gather-to-loads gather-from-whole-buffer scatter-to-rows scatter-to-stores',
  ],
  ['vector-unroll{shapes=vector.contract:...1 order=2,0,1}', [contraction], 'unroll-contraction'],
  [
    'vector-unroll{shapes=vector.reduction:2,vector.multi_reduction:...1}',
    [reductions, multiReduction],
    'unroll-reduction unroll-multi-reduction',
  ],
  [
    'vector-unroll{shapes=*:...1x2 reverse}',
    [elementwise, lanes, shapeCast, memory, gathers],
    'unroll-elementwise unroll-transpose unroll-broadcast unroll-shape-cast unroll-step unroll-mask unroll-transfer unroll-access unroll-gather',
  ],
  ['vector-sink', [elementwise, memory], 'sink-broadcasts sink-transposes hoist-extract narrow-load narrow-store'],
  [
    'vector-reduction-to-contract,vector-fold-extensions',
    [contraction, contraction, contraction, multiReduction],
    'sum-of-products-to-contraction absorb-transposes absorb-broadcasts absorb-result-transpose absorb-extensions',
  ],
  [
    'vector-contract-to-mmt,vector-elementwise-to-outerproduct',
    [contraction, outerProduct],
    'contraction-to-rows-by-rows product-to-outer-product',
  ],
  [
    'vector-merge-reductions,vector-break-down-reductions',
    [reductions],
    'merge-sums drop-zero-addend reduction-to-scalars',
  ],
  [
    'vector-bubble-bitcasts,vector-break-down-bitcasts',
    [slices],
    'extract-before-cast slice-before-cast cast-before-insert cast-before-insert-slice bitcast-to-slices',
  ],
  [
    'vector-linearize',
    [elementwise, slices, lanes, elements, memory],
    'elementwise shape-cast constant broadcast extract insert extract-slice insert-slice shuffle create-mask access'.replace(
      /\S+/g,
      'linearize-$&',
    ),
  ],
  [
    'vector-rewrite-narrow-types',
    [narrowCasts],
    'extend-from-bytes truncate-to-bytes transpose-as-bytes pack-without-truncating unpack-without-narrowing',
  ],
  ...['', 'memref-load-bitwidth=32 disable-atomic-rmw'].map((options) => [
    `emulate-narrow-types{${options}}`,
    [narrowMemory],
    'load-from-word store-in-word access-words pack-global',
  ]),
];

test.each(CASES)('%s keeps results', (pipeline, generators, patterns) => {
  const fired = new Set();
  const firing = ({ name }, _op, _rewriter, rewrite) => {
    fired.add(name);
    rewrite();
  };
  for (const [i, generate] of generators.entries()) {
    for (const seed of range(i * RUNS, (i + 1) * RUNS)) {
      const text = programText(generate, seed, 'main', true);
      const module = parseModule(text);
      const before = [1, 2].map((vscale) => outputOf(module, vscale));
      observePatterns({ firing }, () => runPasses(module, pipeline));
      expect(
        [1, 2].map((vscale) => outputOf(module, vscale)),
        text,
      ).toEqual(before);
    }
  }
  expect(patterns.split(' ').filter((name) => !fired.has(name))).toEqual([]);
});

/** One program that runs several from each generator. */
function allInOne(generators) {
  const texts = generators.flatMap((generate, i) =>
    range(RUNS / 8).map((seed) => programText(generate, seed, `f${i}_${seed}`, false)),
  );
  const calls = texts.map((text) => `call ${/@\w+(?=_body)/.exec(text)[0]}() : () -> ()`);
  return `${texts.join('\n')}\nfunc.func @main() {\n${calls.join('\n')}\nreturn\n}`;
}

test.for([
  ['cse', [contraction, outerProduct, multiReduction, scan, transpose, shapeCast, slices, memory, narrowCasts]],
  [
    'lower-vector-contract{lowering-strategy=llvmintr},lower-vector-transpose{lowering-strategy=llvmintr}',
    [contraction, transpose],
  ],
  ['emulate-narrow-types', [narrowMemory]],
])(
  'native code after %s prints what the interpreter does',
  { timeout: 60_000 },
  async ([pipeline, generators], context) => {
    requireTools(context, 'libllvm');
    const text = allInOne(generators);
    const module = parseModule(text);
    const expected = outputOf(module, 1);
    runPasses(module, pipeline);
    for (const level of ['-O0', '-O3']) {
      const { stdout, stderr } = await terrace(['run', level], { input: printOp(module) });
      expect({ stdout, stderr }, level).toEqual({ stdout: expected, stderr: '' });
    }
  },
);
