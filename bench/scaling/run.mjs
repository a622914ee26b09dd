// usage: node bench/scaling/run.mjs [NAME-REGEX] [OPS...]
// How the time to compile grows with the program. Growth is the exponent between the last two sizes, so 1 is linear.
import { parseModule, runPasses } from 'terrace-ir';
import { compile } from 'terrace-ir/jit';
import * as graphs from './graphs.mjs';

const [filter = '', ...given] = process.argv.slice(2);
const sizes = given.length > 0 ? given.map(Number) : [100, 300, 1000, 3000, 9000];
// A cached program would not be compiled.
process.env.TERRACE_CACHE = 'none';

const native = (module) => compile(module, { cache: false }).dispose();
const passes = (pipeline) => (module) => runPasses(module, pipeline);
const JOBS = {
  'transformer, -O3': [graphs.transformer, native],
  'residual network, -O3': [graphs.residual, native],
  'dynamic sizes, -O3': [graphs.dynamic, native],
  'shared operand, -O3': [graphs.chain, native],
  'shared results, -O3': [graphs.ladder, native],
  'tensor arithmetic, -O3': [graphs.arithmetic, native],
  'one shared init, buffers': [graphs.chain, passes('cse,bufferize')],
  'shared operand, fusion': [graphs.chain, passes('linalg-fuse-elementwise-ops')],
  'checked loads, lowering': [graphs.loads, passes('lower-to-llvm{check-bounds},llvm-contain-failures')],
  'chain of calls, inlining': [graphs.calls, passes('inline')],
  'affine loops, fusion': [graphs.loops, passes('affine-loop-fusion')],
};

function cpuSeconds(generate, work, ops) {
  const module = parseModule(generate(ops));
  const start = process.cpuUsage();
  work(module);
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

const row = (name, cells) => console.log(name.padEnd(28) + cells.map((cell) => `${cell}`.padStart(8)).join(''));
row('CPU seconds for ops', [...sizes, 'growth']);
for (const [name, [generate, work]] of Object.entries(JOBS)) {
  if (!new RegExp(filter).test(name)) continue;
  cpuSeconds(generate, work, sizes[0]);
  const times = sizes.map((ops) => cpuSeconds(generate, work, ops));
  const growth = Math.log(times.at(-1) / times.at(-2)) / Math.log(sizes.at(-1) / sizes.at(-2));
  const cells = [...times, growth].map((number) => number.toFixed(2));
  row(name, cells);
}
