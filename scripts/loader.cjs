#!/usr/bin/env node
// The `terrace` executable: runs the bundle beside it, from V8's code cache when the build made one.
const fs = require('node:fs');
const vm = require('node:vm');

const bundle = `${__dirname}/bundle.cjs`;
const cache = `${__dirname}/bundle.cache`;

/** V8 rejects a cache from another version of itself, but checks only the source's length: the build's id does the rest. */
function readCache(buildId) {
  if (!fs.existsSync(cache)) return undefined;
  const data = fs.readFileSync(cache);
  return data.latin1Slice(0, buildId.length) === buildId ? data.subarray(buildId.length) : undefined;
}

/** The bundle's `start`, and a way to save the code that has been compiled so far. */
function load() {
  if (process.env.TERRACE_DEBUG === '1') {
    process.setSourceMapsEnabled(true);
    Error.stackTraceLimit = 40;
    return require(bundle);
  }
  // The build makes sure that the bundle is ASCII and that its first line is its id.
  const source = fs.readFileSync(bundle).latin1Slice();
  const buildId = source.slice(0, source.indexOf('\n') + 1);
  const script = new vm.Script(`(function (module, require, __dirname, __filename) {${source}\n})`, {
    filename: bundle,
    cachedData: readCache(buildId),
  });
  const loaded = { exports: {} };
  script.runInThisContext()(loaded, require, __dirname, bundle);
  const saveCache = () => fs.writeFileSync(cache, Buffer.concat([Buffer.from(buildId), script.createCachedData()]));
  return { start: loaded.exports.start, saveCache };
}

/** From this size of input, tuning the heap gains more than the milliseconds that it takes. */
const LARGE_INPUT = 500_000;
/** From this size, the IR may not fit under Node's default heap limit. */
const HUGE_INPUT = 30_000_000;

function largestFileAmong(args) {
  const sizes = args.map((arg) => (!arg.startsWith('-') && fs.existsSync(arg) ? fs.statSync(arg).size : 0));
  return Math.max(0, ...sizes);
}

/**
 * Most of what a compiler allocates stays alive, so collecting early is wasted. The heap's sizes are fixed by now, but
 * how fast it grows is not. This must follow `load`: V8 rejects a code cache that was made under other flags.
 */
function growHeapEagerly() {
  require('node:v8').setFlagsFromString('--semi-space-growth-factor=16 --heap-growing-percent=300');
}

/** A new thread can have a larger heap than this one, and running out of it is an error rather than an abort. */
function runWithAllMemory(args) {
  const { Worker } = require('node:worker_threads');
  const memory = Math.min(require('node:os').totalmem(), process.constrainedMemory() || Infinity);
  const resourceLimits = { maxOldGenerationSizeMb: (0.75 * memory) / 2 ** 20, maxYoungGenerationSizeMb: 192 };
  const code = `require(${JSON.stringify(__filename)}).runHere(process.argv.slice(2), true)`;
  new Worker(code, { eval: true, argv: args, resourceLimits }).on('exit', process.exit).on('error', (error) => {
    if (error.code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
    fs.writeSync(2, 'terrace: error: the input needs more memory than this machine has\n');
    process.exit(1);
  });
}

function runHere(args, inputIsLarge) {
  const { start } = load();
  if (inputIsLarge) growHeapEagerly();
  // All output is written synchronously, so nothing is lost by skipping the heap's teardown.
  start(args).then(process.exit);
}

function run(args) {
  const inputSize = largestFileAmong(args);
  // `run` stays on the main thread, where native code expects to be.
  if (inputSize >= HUGE_INPUT && args[0] !== 'run') runWithAllMemory(args);
  else runHere(args, inputSize >= LARGE_INPUT);
}

module.exports = { load, run, runHere };
if (require.main === module) run(process.argv.slice(2));
