// Times the loop vectorizer against clang, against scalar code, and against each forced factor.
// usage: node bench/loops/run.mjs [NAME-REGEX]    Build first. CC names another C compiler than clang-22.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const FACTORS = [1, 2, 4, 8, 16, 32];
const TYPE_LETTERS = { f32: 'f', f64: 'd', i32: 'i', i8: 'b' };
/** Two runs of the same code differ by up to this much. */
const NOISE = 0.05;

const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
const source = readFileSync(beside('loops.mlir'), 'utf8');

function run(program, args) {
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: 'utf8' });
  if (status !== 0) throw new Error(`${program} failed: ${error?.message ?? stderr}`);
  return { stdout, stderr };
}

/** Gives the timer, the libraries in its order, and the remarks on the one whose factors were chosen. */
function build(folder) {
  const cc = process.env.CC ?? 'clang-22';
  const [timer, inC, chosen] = ['timer', 'c.so', 'chosen.so'].map((name) => join(folder, name));
  run(cc, ['-O2', beside('timer.c'), '-o', timer, '-ldl']);
  const rules = ['-ffp-contract=off', '-fno-math-errno'];
  run(cc, ['-O3', '-march=native', ...rules, '-shared', '-fPIC', beside('loops.c'), '-o', inC]);
  const command = [
    beside('../../dist/terrace.cjs'),
    'compile',
    beside('loops.mlir'),
    '-O3',
    '--strict-fp',
    '--no-llvm-vectorize',
  ];
  const compile = (library, flag) => run(process.execPath, [...command, flag, '-o', library]).stderr;
  const remarks = compile(chosen, '--explain-loops');
  const forced = FACTORS.map((factor) => join(folder, `factor-${factor}.so`));
  for (const [i, library] of forced.entries()) compile(library, `--loop-factor=${FACTORS[i]}`);
  return { timer, libraries: [inC, chosen, ...forced], remarks };
}

function measure(folder, wanted) {
  const { timer, libraries, remarks } = build(folder);
  const factors = [...remarks.matchAll(/remark: (?:vectorized: factor (\d+)|stays scalar)/g)].map(
    ([, factor]) => factor ?? '1',
  );
  return [...source.matchAll(/func\.func @(\w+)\((.*)\)/g)].flatMap(([, name, parameters], position) => {
    if (!wanted.test(name)) return [];
    const types = [...parameters.matchAll(/x(\w+)>/g)].map(([, type]) => TYPE_LETTERS[type]).join('');
    const [inC, time, ...forced] = run(timer, [name, types, ...libraries])
      .stdout.trim()
      .split('\n')
      .map(Number);
    const best = Math.min(...forced);
    const bestFactor = FACTORS[forced.indexOf(best)];
    return {
      name,
      time,
      factor: factors[position],
      bestFactor,
      toC: inC / time,
      toScalar: forced[0] / time,
      toBest: best / time,
    };
  });
}

function print(rows) {
  const line = (name, ...cells) => console.log(name.padEnd(16) + cells.map((cell) => `${cell}`.padStart(11)).join(''));
  const mean = (key) => Math.exp(rows.reduce((sum, row) => sum + Math.log(row[key]), 0) / rows.length).toFixed(2);
  line('loop', 'ns', 'vs clang', 'vs scalar', 'vs best', 'factor', 'best');
  for (const { name, time, toC, toScalar, toBest, factor, bestFactor } of rows)
    line(name, time.toFixed(0), ...[toC, toScalar, toBest].map((ratio) => ratio.toFixed(2)), factor, bestFactor);
  const slower = rows.filter(({ toScalar }) => toScalar < 1 - NOISE).map(({ name }) => name);
  console.log(`\nRatios are of speed. Geometric mean: ${mean('toC')} of clang, ${mean('toScalar')} of scalar code.`);
  console.log(`Slower than scalar code by over ${100 * NOISE}%: ${slower.join(', ') || 'none'}.`);
  console.log(
    `Within 15% of the best forced factor: ${rows.filter(({ toBest }) => 1 / toBest <= 1.15).length} of ${rows.length}.`,
  );
}

const folder = mkdtempSync(join(tmpdir(), 'terrace-loops-'));
try {
  print(measure(folder, new RegExp(process.argv[2] ?? '')));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
