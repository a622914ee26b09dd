// usage: node bench/kernels/run.mjs [NAME-REGEX] [--threads N] [--plot FILE.svg]
// Times -O3 code beside OpenBLAS and clang, in turns, in one process and on the same arrays. Needs clang-22 and libopenblas-dev.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import koffi from 'koffi';
import { compile } from 'terrace-ir/jit';
import { CASES } from './cases.mjs';
import { plot } from './plot.mjs';

const options = { threads: { type: 'string', default: '1' }, plot: { type: 'string' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const ROUNDS = 30;
const ARRAYS = { f32: Float32Array, f64: Float64Array, i8: Int8Array, i32: Int32Array };

function loadPeers() {
  // OpenBLAS falls back to slow kernels on processors newer than itself, unless it is told what to use.
  process.env.OPENBLAS_CORETYPE = readFileSync('/proc/cpuinfo', 'utf8').includes('avx512vl') ? 'SkylakeX' : 'Haswell';
  process.env.OPENBLAS_NUM_THREADS = values.threads;
  const folder = mkdtempSync(join(tmpdir(), 'terrace-bench-'));
  const [source, built] = [fileURLToPath(new URL('peers.c', import.meta.url)), join(folder, 'peers.so')];
  execFileSync('clang-22', [
    '-O3',
    '-march=native',
    '-ffast-math',
    '-fveclib=libmvec',
    '-shared',
    '-fPIC',
    source,
    '-o',
    built,
    '-lopenblas',
    '-lm',
  ]);
  const library = koffi.load(built);
  rmSync(folder, { recursive: true });
  const letters = { i: 'int', p: 'void *', f: 'float', d: 'double' };
  const bind = (name, signature) =>
    library.func(
      name,
      'void',
      [...signature].map((letter) => letters[letter]),
    );
  const own = {
    matmul_bytes: 'ippp',
    batch_matmul: 'iippp',
    dense_layer: 'ipppp',
    convolve: 'iippp',
    softmax_rows: 'iipp',
    damped: 'ipp',
  };
  const blas = { sgemm: 'iiiiiifpipifpi', dgemm: 'iiiiiidpipidpi', sgemv: 'iiiifpipifpi', somatcopy: 'iiiifpipi' };
  return Object.fromEntries([
    ...Object.entries(own).map(([name, signature]) => [name, bind(name, signature)]),
    ...Object.entries(blas).map(([name, signature]) => [name, bind(`cblas_${name}`, signature)]),
  ]);
}

/** Small whole numbers, starting on a cache line. */
function arrayOf(shape, element, seed) {
  const [Kind, length] = [ARRAYS[element], shape.reduce((a, b) => a * b)];
  const bytes = new Uint8Array(length * Kind.BYTES_PER_ELEMENT + 64);
  const array = new Kind(bytes.buffer, Number(-koffi.address(bytes) & 63n), length);
  for (let i = 0; i < length; i++) array[i] = ((i * 5 + seed + (i >> 4)) % 7) - 2;
  return array;
}

function millisecondsFor(work) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

const peers = loadPeers();
const rows = [];
for (const [name, { shapes, elements, source, peer }] of Object.entries(CASES)) {
  if (!new RegExp(positionals[0] ?? '').test(name)) continue;
  const arrays = shapes.map((shape, i) => arrayOf(shape, elements[i], i));
  const args = arrays.map((data, i) => ({ data, shape: shapes[i] }));
  let program;
  const compiling = millisecondsFor(() => {
    program = compile(source, { engine: 'native', cache: false, threads: Number(values.threads) });
  });
  const kernel = program.function('kernel');
  const contenders = [() => peer(peers, arrays), () => kernel(...args)];
  const [wanted, got] = contenders.map((work) => {
    arrays.at(-1).fill(1);
    work();
    return arrays.at(-1).slice();
  });
  if (!wanted.every((value, i) => Math.abs(value - got[i]) <= 1e-4 * Math.abs(value)))
    throw new Error(`${name}: the results differ`);
  const best = [Infinity, Infinity];
  for (let round = 0; round < 2 * ROUNDS; round++) {
    const turn = Math.floor(round / 10) % 2;
    best[turn] = Math.min(best[turn], millisecondsFor(contenders[turn]));
  }
  program.dispose();
  rows.push({ name, ratio: best[0] / best[1] });
  const [theirs, ours] = best.map((time) => time.toFixed(3).padStart(7));
  console.log(
    `${name.padEnd(26)} peer ${theirs} ms  ours ${ours} ms  ${rows.at(-1).ratio.toFixed(2)}x  compiled in ${compiling.toFixed(0)} ms`,
  );
}
console.log(
  `geometric mean ${Math.exp(rows.reduce((sum, { ratio }) => sum + Math.log(ratio), 0) / rows.length).toFixed(2)}x`,
);
if (values.plot) writeFileSync(values.plot, plot(rows));
