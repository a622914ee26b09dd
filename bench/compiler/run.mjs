// usage: node bench/compiler/run.mjs [FUNCTIONS]
// Times whole runs of `terrace opt` beside mlir-opt-22 on a generated module, and on one of ten times the size.
// Needs mlir-22-tools and GNU time.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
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
const [input, output, peak] = ['input.mlir', 'output.mlir', 'peak'].map((name) => join(folder, name));
const JOBS = {
  'parse, verify, print': [],
  'canonicalize, cse': ['--canonicalize', '--cse'],
  'lower to llvm': ['--lower-affine', '--convert-scf-to-cf', '--convert-to-llvm', '--reconcile-unrealized-casts'],
};

function measure(command) {
  // Extra certificates, which nothing here uses, slow Node's start.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const start = performance.now();
  execFileSync('/usr/bin/time', ['-f', '%M', '-o', peak, ...command, input, '-o', output], { env });
  return { seconds: (performance.now() - start) / 1000, megabytes: Number(readFileSync(peak, 'utf8')) / 1024 };
}

/** The two tools run in turns, and the quickest run of each counts. */
function compare(job, functions, flags, rounds) {
  writeFileSync(input, Array.from({ length: functions }, (_, number) => hashing(number)).join('\n'));
  const tools = [['mlir-opt-22'], [process.execPath, terrace, 'opt']];
  const runs = Array.from({ length: rounds }, () => tools.map((tool) => measure([...tool, ...flags])));
  const [theirs, ours] = [0, 1].map((side) => runs.map((run) => run[side]).sort((a, b) => a.seconds - b.seconds)[0]);
  const round = (value) => Number(value.toPrecision(3));
  return {
    job,
    'input, MB': round(statSync(input).size / 1e6),
    'mlir-opt, s': round(theirs.seconds),
    'Terrace, s': round(ours.seconds),
    ratio: round(theirs.seconds / ours.seconds),
    'mlir-opt, MB': round(theirs.megabytes),
    'Terrace, MB': round(ours.megabytes),
  };
}

try {
  const jobs = Object.entries(JOBS);
  console.table([
    compare('start up', 0, [], 30),
    ...jobs.map(([job, flags]) => compare(job, count, flags, 5)),
    ...jobs.map(([job, flags]) => compare(job, 10 * count, flags, 1)),
  ]);
} finally {
  rmSync(folder, { recursive: true });
}
