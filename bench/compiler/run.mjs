// usage: node bench/compiler/run.mjs [FUNCTIONS]
// Times whole runs of `terrace opt` beside mlir-opt-22 on a generated module. Needs mlir-22-tools.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const count = Number(process.argv[2] ?? 3000);
const terrace = fileURLToPath(new URL('../../dist/terrace.cjs', import.meta.url));

/** A loop that hashes a buffer, with something to fold and something to share in every few lines. */
function hashing(number) {
  const buffer = `memref<${16 + (number % 200)}xi64>`;
  const rounds = Array.from(
    { length: 8 },
    (_, round) => `
    %k${round} = arith.constant ${(number + round) % 5} : i64
    %m${round} = arith.muli %h${round}, %k${round} : i64
    %s${round} = arith.shrui %x, %k${round} : i64
    %h${round + 1} = arith.xori %m${round}, %s${round} : i64`,
  );
  return `func.func @hash${number}(%data: ${buffer}, %seed: i64) -> i64 {
  %hash = affine.for %i = 0 to 16 iter_args(%h0 = %seed) -> i64 {
    %x = affine.load %data[%i] : ${buffer}${rounds.join('')}
    affine.yield %h8 : i64
  }
  return %hash : i64
}`;
}

const folder = mkdtempSync(join(tmpdir(), 'terrace-bench-'));
const [input, empty, output] = ['input', 'empty', 'output'].map((name) => join(folder, `${name}.mlir`));
writeFileSync(input, Array.from({ length: count }, (_, number) => hashing(number)).join('\n'));
writeFileSync(empty, '');
const JOBS = {
  'start up': [empty],
  'parse, verify, print': [input],
  'canonicalize, cse': [input, '--canonicalize', '--cse'],
  'lower to llvm': [
    input,
    '--lower-affine',
    '--convert-scf-to-cf',
    '--convert-to-llvm',
    '--reconcile-unrealized-casts',
  ],
};

function seconds(program, args) {
  const start = performance.now();
  // Extra certificates, which nothing here uses, slow Node's start.
  execFileSync(program, [...args, '-o', output], { env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined } });
  return (performance.now() - start) / 1000;
}

console.log(`${count} functions, ${(statSync(input).size / 1e6).toFixed(1)} MB`);
for (const [name, args] of Object.entries(JOBS)) {
  const runs = Array.from({ length: 3 }, () => [
    seconds('mlir-opt-22', args),
    seconds(process.execPath, [terrace, 'opt', ...args]),
  ]);
  const [theirs, ours] = [0, 1].map((side) => Math.min(...runs.map((run) => run[side])));
  console.log(
    `${name.padEnd(22)} mlir-opt ${theirs.toFixed(2)} s  ours ${ours.toFixed(2)} s  ${(theirs / ours).toFixed(2)}x`,
  );
}
rmSync(folder, { recursive: true });
