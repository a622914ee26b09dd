// Runs typical commands and saves the code that V8 compiled for them, so that later runs start without compiling it.
const { devNull } = require('node:os');
const { load, saveCache } = require('../dist/terrace.cjs');

const sample = `${__dirname}/warm-up.mlir`;
const RUNS = [[], ['--canonicalize', '--cse'], ['--lower-to-llvm'], ['--optimize', '--lower-to-llvm']].map((passes) => [
  'opt',
  sample,
  ...passes,
  '-o',
  devNull,
]);

async function warmUp() {
  delete process.env.TERRACE_DEBUG;
  const { start } = load();
  for (const args of RUNS) {
    if ((await start(args)) !== 0) console.warn(`warning: the warm-up run 'terrace ${args.join(' ')}' failed`);
  }
  saveCache();
}

warmUp();
