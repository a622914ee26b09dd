// One schedule for a matmul, written twice: as a transform script and in TypeScript. Both give the same IR.
import { type NdArray, parseModule, printOp, Rewriter, runPasses } from 'terrace-ir';
import * as func from 'terrace-ir/dialects/func';
import * as linalg from 'terrace-ir/dialects/linalg';
import { compile } from 'terrace-ir/jit';
import { tile, vectorize } from 'terrace-ir/passes';

const matrix = 'tensor<32x32xf32>';
const payload = `
  func.func @matmul(%a: ${matrix}, %b: ${matrix}, %c: ${matrix}) -> ${matrix} {
    %d = linalg.matmul ins(%a, %b : ${matrix}, ${matrix}) outs(%c : ${matrix}) -> ${matrix}
    return %d : ${matrix}
  }`;

const scripted = parseModule(`module attributes {transform.with_named_sequence} {
  ${payload}
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %matmul = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> !transform.any_op
    %tiled, %loops:3 = transform.structured.tile_using_for %matmul tile_sizes [4, 16, 1]
      : (!transform.any_op) -> (!transform.any_op, !transform.any_op, !transform.any_op, !transform.any_op)
    transform.structured.vectorize %tiled : !transform.any_op
    transform.yield
  }
}`);
runPasses(scripted, 'transform-interpreter,canonicalize,cse');

/** A transformation gives its result, or says why it declines. */
function orThrow<Result>(outcome: Result | string): Result {
  if (typeof outcome === 'string') throw new Error(outcome);
  return outcome;
}

const direct = parseModule(payload);
const rw = new Rewriter();
for (const matmul of direct.findAll(linalg.Matmul)) {
  const { tiled } = orThrow(tile(rw, matmul, { sizes: [4, 16, 1] }));
  orThrow(vectorize(rw, tiled));
}
runPasses(direct, 'canonicalize,cse');

const [first, second] = [scripted, direct].map((module) => printOp(module.findAll(func.Func)[0]));
console.log(second);
if (first !== second) throw new Error(`the script gives other IR:\n${first}`);
console.log('the script and the TypeScript give the same IR');

const program = compile(direct);
const filled = (value: number): Float32Array => new Float32Array(32 * 32).fill(value);
const { data } = program.function<NdArray<Float32Array>>('matmul')(filled(2), filled(3), filled(1));
console.log(`32 * 2 * 3 + 1 = ${[...new Set(data)]}`);
program.dispose();
