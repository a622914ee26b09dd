import fc from 'fast-check';
import { expect, test } from 'vitest';
import { observePatterns, parseModule, printOp, runPasses } from '../../../ir/index.ts';
import '../../../passes/index.ts';
import { execute } from '../../../runtime/execute.ts';
import { LARGEST_VSCALE, transferProgram } from '../../generator/transfers.ts';
import { requireTools } from '../../support/commands.ts';
import { chooser, outputOf } from '../../support/generated.ts';

const programs = fc
  .sample(fc.array(fc.nat(719), { minLength: 400, maxLength: 400 }), { seed: 6, numRuns: 150, unbiased: true })
  .map((numbers, i) => ({ text: transferProgram(chooser(numbers)), vscale: 1 + (i % LARGEST_VSCALE) }))
  .map((program) => ({ ...program, output: outputOf(parseModule(program.text), program.vscale) }));

/** Each pipeline, and the patterns that must fire for its test to mean anything. */
const PIPELINES = {
  'lower-vector-mask': ['transfer-takes-mask'],
  'lower-vector-transfers{max-transfer-rank=3}': ['transfer-to-load-or-store'],
  'lower-vector-permutation-maps': [
    'transpose-outside-transfer',
    'broadcast-outside-read',
    'fill-skipped-dims-of-write',
  ],
  'convert-vector-to-scf': ['transfer-in-memory-order', 'loop-over-rows', 'loop-over-lanes', 'loop-over-printed-lanes'],
  'convert-vector-to-scf{full-unroll lower-scalable target-rank=2}': ['unroll-transfer-to-rows'],
  'prepare-vectors-for-llvm': ['unroll-transfer-to-rows', 'row-to-memory-access'],
  'lower-vector-create-mask,vector-materialize-masks,lower-vector-transfers,vector-emulate-masked-load-store': [
    'unroll-create-mask',
    'compare-lane-numbers',
    'bounds-to-mask',
    'emulate-masked-access',
  ],
  'vector-eliminate-masks,vector-infer-in-bounds': ['prove-mask-all-true', 'infer-in-bounds'],
  'vector-drop-unit-dims': ['drop-unit-dims-of-buffer', 'drop-unit-dims-of-elementwise'],
  'vector-drop-innermost-unit-dims': ['drop-innermost-unit-dims'],
  'vector-simplify': ['peel-unit-dims-of-transfer', 'peel-unit-dims-of-elementwise'],
  'vector-flatten-transfers': ['flatten-contiguous-transfer'],
  'vector-scalarize-transfers': ['load-extracted-element', 'store-single-element'],
  'vector-split-transfers': ['split-full-and-partial'],
  'vector-split-transfers{strategy=vector-transfer}': ['split-full-and-partial'],
  'vector-forward-transfers': [],
  'hoist-transfers': [],
};

/** Where the transfers stand, by their indentation. */
const transfersIn = (module) => `${printOp(module).match(/^ *(?=.*vector\.transfer_)/gm)}`;

test.for(Object.entries(PIPELINES))('%s keeps what programs print', { timeout: 60_000 }, ([pipeline, patterns]) => {
  const fired = new Set();
  const observer = {
    firing({ name }, _op, _rewriter, rewrite) {
      fired.add(name);
      rewrite();
    },
  };
  let moved = 0;
  for (const { text, vscale, output } of programs) {
    const module = parseModule(text);
    const before = transfersIn(module);
    observePatterns(observer, () => runPasses(module, pipeline));
    expect(outputOf(module, vscale), text).toBe(output);
    if (transfersIn(module) !== before) moved++;
  }
  expect([...fired]).toEqual(expect.arrayContaining(patterns));
  if (patterns.length === 0) expect(moved).toBeGreaterThanOrEqual(5);
});

test('native code prints what the interpreter does', { timeout: 60_000 }, (context) => {
  requireTools(context, 'libllvm');
  for (const { text, vscale, output } of programs.slice(0, 60)) {
    let printed = '';
    execute(parseModule(text), 'main', { engine: 'native', optLevel: 0, vscale, output: (part) => (printed += part) });
    expect(printed, text).toBe(output);
  }
});
