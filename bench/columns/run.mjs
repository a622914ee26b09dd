// usage: node bench/columns/run.mjs [--small]
// Times the reference formulas against scalar C at -O2, a JavaScript loop and DuckDB, all on one thread.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DuckDBInstance } from '@duckdb/node-api';
import koffi from 'koffi';
import { compile } from 'terrace-ir/columns';

const { cos, sin, log10, sqrt, PI } = Math;
const FORMULAS = {
  trigonometry: {
    source: 'x + (cos(y - sin(2 / x * pi)) - sin(x - cos(2 * y / pi))) - y',
    Class: Float64Array,
    types: { x: 'f64[]', y: 'f64[]' },
    sql: 'SELECT (1 + i % 997 / 10)::DOUBLE AS x, (1 + i % 991 / 10)::DOUBLE AS y',
    columns: [(i) => 1 + (i % 997) / 10, (i) => 1 + (i % 991) / 10],
    loop(x, y, out) {
      for (let i = 0; i < out.length; i++)
        out[i] = x[i] + (cos(y[i] - sin((2 / x[i]) * PI)) - sin(x[i] - cos((2 * y[i]) / PI))) - y[i];
    },
  },
  wilson: {
    source: 'log10(e) * (c/e + 1.96*1.96/(2*e) - 1.96/(2*e) * sqrt(4*e*(1 - c/e)*c/e + 1.96*1.96)) / (1 + 1.96*1.96/e)',
    Class: Float32Array,
    types: { c: 'f32[]', e: 'f32[]' },
    sql: 'SELECT (1 + i % 97)::FLOAT AS c, (100 + i % 991)::FLOAT AS e',
    columns: [(i) => 1 + (i % 97), (i) => 100 + (i % 991)],
    loop(cs, es, out) {
      const z = 1.96;
      for (let i = 0; i < out.length; i++) {
        const c = cs[i];
        const e = es[i];
        out[i] =
          (log10(e) * (c / e + (z * z) / (2 * e) - (z / (2 * e)) * sqrt((4 * e * (1 - c / e) * c) / e + z * z))) /
          (1 + (z * z) / e);
      }
    },
  },
};

/** The least time of some runs, in microseconds. A long run counts its processor time, which leaves out other programs. */
async function least(repeats, work) {
  let best = Infinity;
  for (let i = 0; i < repeats; i++) {
    const [usage, start] = [process.cpuUsage(), performance.now()];
    const pending = work();
    if (pending instanceof Promise) await pending;
    const elapsed = (performance.now() - start) * 1e3;
    const { user, system } = process.cpuUsage(usage);
    best = Math.min(best, elapsed > 1e3 ? Math.min(elapsed, user + system) : elapsed);
  }
  return best;
}

/** Reading the clock takes a third of a microsecond, so short calls are timed twenty at a time. */
async function leastPerCall(repeats, work) {
  const calls = repeats < 100 ? 1 : 20;
  const batch = () => {
    for (let call = 0; call < calls; call++) work();
  };
  return (await least(repeats, batch)) / calls;
}

function processorTime(work) {
  const start = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(start);
  return user + system;
}

function loadPeers() {
  const folder = mkdtempSync(join(tmpdir(), 'terrace-bench-'));
  try {
    const [source, library] = [fileURLToPath(new URL('peers.c', import.meta.url)), join(folder, 'peers.so')];
    execFileSync(process.env.CC ?? 'cc', [
      '-O2',
      '-fno-tree-vectorize',
      '-shared',
      '-fPIC',
      source,
      '-o',
      library,
      '-lm',
    ]);
    return koffi.load(library);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const round = (value) => Number(value.toPrecision(3));
compile('0');
const peers = loadPeers();
const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
const rows = [];
for (const [name, { source, Class, types, sql, columns, loop }] of Object.entries(FORMULAS)) {
  const compiling = Math.min(...[1, 2, 3, 4, 5].map((n) => processorTime(() => compile(`${source} // ${n}`, types))));
  const finding = await leastPerCall(1000, () => compile(source, types));
  console.log(
    `${name}: compiled in ${round(compiling / 1e3)} ms of processor time, found in the cache in ${round(finding)} µs`,
  );
  const inC = peers.func(name, 'void', ['void *', 'void *', 'void *', 'int64_t']);
  for (const count of process.argv.includes('--small') ? [4099] : [4099, 10_000_000]) {
    const repeats = count < 1e6 ? 200 : 4;
    const [a, b] = columns.map((column) => new Class(count).map((_, i) => column(i)));
    const [expected, into] = [new Class(count), new Class(count)];
    const data = Object.fromEntries(Object.keys(types).map((input, i) => [input, [a, b][i]]));
    const c = await leastPerCall(repeats, () => inC(a, b, expected, count));
    const js = await leastPerCall(repeats, () => loop(a, b, into));
    await duckdb.run(`CREATE OR REPLACE TABLE t AS ${sql} FROM range(${count}) r(i)`);
    // The sum keeps DuckDB from paying to hand its rows over.
    const query = await duckdb.prepare(`SELECT sum(${source.replaceAll('pi', 'pi()')}) FROM t`);
    const duck = await least(Math.min(repeats, 50), () => query.run());
    for (const fast of [false, true]) {
      const formula = compile(source, types, { fast });
      into.fill(Number.NaN);
      const ours = await leastPerCall(repeats * 4, () => formula.run(data, { into }));
      const tolerance = Class === Float32Array ? 1e-5 : 1e-11;
      if (!into.every((value, i) => Math.abs(value - expected[i]) <= tolerance))
        throw new Error(`${name} differs from C`);
      rows.push({
        formula: fast ? `${name}, fast` : name,
        rows: count,
        µs: round(ours),
        '× C': round(c / ours),
        '× JavaScript': round(js / ours),
        '× DuckDB': round(duck / ours),
      });
    }
  }
}

const fib = compile('int fib(int n) { if (n <= 1) { return n; } return fib(n - 1) + fib(n - 2); }', { n: 'i32' });
const fibInC = peers.func('int fib(int)');
const fibInJs = (n) => (n <= 1 ? n : fibInJs(n - 1) + fibInJs(n - 2));
if (fib.run({ n: 28 }) !== fibInC(28)) throw new Error('fib differs from C');
const [ours, c, js] = [
  await least(50, () => fib.run({ n: 28 })),
  await least(50, () => fibInC(28)),
  await least(20, () => fibInJs(28)),
];
rows.push({ formula: 'fib(28)', µs: round(ours), '× C': round(c / ours), '× JavaScript': round(js / ours) });
console.table(rows);
