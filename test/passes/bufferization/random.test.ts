import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lookupSymbol, type Operation, parseModule, runPasses } from '../../../ir/index.ts';
import '../../../passes/index.ts';
import { Interpreter } from '../../../runtime/interpreter/interpreter.ts';
import { randomProgram } from '../../generator/tensors.ts';

function run(module: Operation) {
  let output = '';
  const machine = new Interpreter({ write: (text) => (output += text) });
  machine.call(lookupSymbol(module, 'main') ?? module, []);
  return { output, leaks: machine.leaks.length };
}

const programs = fc.gen().map((generate) => randomProgram((count) => generate(() => fc.noBias(fc.nat(count - 1)))));
const oneShot = (options = '') =>
  `one-shot-bufferize{bufferize-function-boundaries allow-return-allocs-from-loops ${options}}`;
const free = 'buffer-deallocation-pipeline,convert-bufferization-to-memref';

test.each([
  'bufferize',
  'bufferize{analysis-fuzzer-seed=7}',
  'bufferize{function-boundary-type-conversion=identity-layout-map}',
  'canonicalize,cse,bufferize',
  `${oneShot('analysis-heuristic=top-down')},buffer-hoisting,promote-buffers-to-stack,${free}`,
  `${oneShot('no-analysis-func-filter=f')},buffer-deallocation-pipeline{private-function-dynamic-ownership}`,
  `${oneShot('copy-before-write')},convert-scf-to-cf,${free},optimize-allocation-liveness`,
])('random programs print the same and leak nothing after %s', { timeout: 600_000 }, (pipeline) => {
  const property = fc.property(programs, (text) => {
    const module = parseModule(text);
    const { output } = run(module);
    runPasses(module, pipeline);
    expect(run(module)).toEqual({ output, leaks: 0 });
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});
