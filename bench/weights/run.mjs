// usage: node bench/weights/run.mjs [megabytes]   (after `npm run build`)
// The time and peak memory that a model's weights cost. Each row is a process of its own, on a chain of matmuls.
// The linker's memory is not counted.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ConstantData, DenseAttr, f32, parseModule, printOp, TensorType, update } from 'terrace-ir';
import * as arith from 'terrace-ir/dialects/arith';
import { compile, loadWeights, saveWeights } from 'terrace-ir/jit';

const WIDTH = 2048;
const WEIGHT = TensorType.get([WIDTH, WIDTH], f32);
const WEIGHT_BYTES = 4 * WEIGHT.count;
const TOKENS = 32;

const [megabytes = '1024', row, folder] = process.argv.slice(2);
const layers = Math.ceil((Number(megabytes) * 2 ** 20) / WEIGHT_BYTES);

/** Layer n moves each column n + 1 places to the right. */
function writeWeight(layer, into) {
  const elements = new Float32Array(into.buffer, into.byteOffset, WEIGHT.count);
  for (let i = 0; i < WIDTH; i++) elements[i * WIDTH + ((i + layer + 1) % WIDTH)] = 1;
}

function modelOf(weightOf, tokens = TOKENS) {
  const type = `tensor<${tokens}x${WIDTH}xf32>`;
  const layer = (_, n) => `
    %w${n} = arith.constant dense<0.0> : ${WEIGHT}
    %x${n + 1} = linalg.matmul ins(%x${n}, %w${n} : ${type}, ${WEIGHT}) outs(%zero : ${type}) -> ${type}`;
  const module = parseModule(`func.func @forward(%x0: ${type}) -> ${type} {
    %zero = arith.constant dense<0.0> : ${type}${Array.from({ length: layers }, layer).join('')}
    return %x${layers} : ${type}
  }`);
  for (const [n, op] of module.findAll(arith.Constant).slice(1).entries()) update(op, { value: weightOf(n) });
  return module;
}

function run(module, tokens = TOKENS) {
  const input = Float32Array.from({ length: tokens * WIDTH }, (_, i) => i % WIDTH);
  const { data } = compile(module, { cache: false }).function('forward')(input);
  const shift = (layers * (layers + 1)) / 2;
  if (!input.every((column, i) => data[i - column + ((column + shift) % WIDTH)] === column))
    throw new Error('the result is wrong');
}

function opened() {
  const module = parseModule(readFileSync(join(folder, 'model.mlir'), 'utf8'));
  loadWeights(module, folder);
  return module;
}

function compileTo(name) {
  const terrace = createRequire(import.meta.url)('../../dist/terrace.cjs');
  return terrace.run(['compile', '-O3', join(folder, 'model.mlir'), '-o', join(folder, name)]);
}

const ROWS = {
  'save to a file'() {
    const dataOf = (n) => ConstantData.deferred(WEIGHT_BYTES, (into) => writeWeight(n, into));
    const module = modelOf((n) => DenseAttr.fromData(WEIGHT, dataOf(n)));
    saveWeights(module, join(folder, 'model.safetensors'));
    writeFileSync(join(folder, 'model.mlir'), printOp(module));
  },
  'load it and run': () => run(opened()),
  'the same for three shapes'() {
    const [, ...weights] = opened().findAll(arith.Constant);
    for (const tokens of [TOKENS, 2 * TOKENS, 3 * TOKENS])
      run(
        modelOf((n) => weights[n].value, tokens),
        tokens,
      );
  },
  'run from bytes in memory'() {
    const bytes = readFileSync(join(folder, 'model.safetensors')).subarray(-layers * WEIGHT_BYTES);
    run(modelOf((n) => DenseAttr.fromBytes(WEIGHT, bytes.subarray(n * WEIGHT_BYTES, (n + 1) * WEIGHT_BYTES))));
  },
  'compile to an object': () => compileTo('model.o'),
  'compile to a shared library': () => compileTo('model.so'),
};

if (row) {
  process.on('exit', () => {
    const peak = process.resourceUsage().maxRSS * 1024;
    const figures = [
      `${process.uptime().toFixed(1)} s`,
      `${Math.round(peak / 2 ** 20)} MB`,
      `${(peak / (layers * WEIGHT_BYTES)).toFixed(2)}x`,
    ];
    console.log(row.padEnd(30) + figures.map((figure) => figure.padStart(10)).join(''));
  });
  await ROWS[row]();
} else {
  console.log(`${(layers * WEIGHT_BYTES) / 2 ** 20} MB of weights: time, peak memory, and its ratio to the weights`);
  const scratch = mkdtempSync(join(tmpdir(), 'terrace-bench-'));
  for (const name of Object.keys(ROWS)) {
    const args = [fileURLToPath(import.meta.url), megabytes, name, scratch];
    if (spawnSync(process.execPath, args, { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
  }
  rmSync(scratch, { recursive: true });
}
