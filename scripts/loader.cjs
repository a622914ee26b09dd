#!/usr/bin/env node
// The `terrace` executable: runs the chunks in command/ as they are asked for, from V8's code cache.
const fs = require('node:fs');
const vm = require('node:vm');

const folder = `${__dirname}/command`;
const first = 'FIRST_CHUNK';
/** A build that is for editing has no code cache. */
const isQuick = IS_QUICK;
const scripts = new Map();

/**
 * V8's settings for a large input, each with its default. Most of what a compiler allocates stays alive, so collecting
 * early is wasted: the heap's limits are fixed by now, but how fast it grows is not. And with deep inlining, V8's
 * optimizer falls so far behind that much of the work is done before its code arrives. Its threads keep their priority:
 * a lower one gains 5% on an idle machine, and makes a run several times slower on a busy one.
 */
const TUNING = {
  '--semi-space-growth-factor': [16, 2],
  '--heap-growing-percent': [300, 0],
  '--max-inlined-bytecode-size-cumulative': [150, 920],
};
// Node 20 has no quick optimizer, and its thorough one would spend a core on code that is only lukewarm.
if (process.version.startsWith('v20.')) TUNING['--interrupt-budget'] = [150_000, 67_584];
let isTuned = false;

function tune(isOn) {
  const flags = Object.entries(TUNING).map(([flag, [on, off]]) => `${flag}=${isOn ? on : off}`);
  require('node:v8').setFlagsFromString(flags.join(' '));
}

/** Newer Nodes would take the young generation to four times this, whose fresh pages cost more than they save. */
const YOUNG_BYTES = 16 * 2 ** 20;

/** It grows only when objects survive, so some are made to. After that it is held where it is. */
function settleYoungGeneration() {
  const { getHeapSpaceStatistics } = require('node:v8');
  const size = () => getHeapSpaceStatistics().find((space) => space.space_name === 'new_space').space_size;
  tune(true);
  const survivors = [];
  while (size() < YOUNG_BYTES && survivors.length < 256) survivors.push(new Array(8192));
  TUNING['--semi-space-growth-factor'][0] = 1;
}

/** Each Node has a cache of its own. The first chunk's name holds a hash of all the code, so a cache is never stale. */
const CACHE_NAME = `terrace-code-${first.slice(4, -4)}-${process.version}-${process.arch}`;

function findCache() {
  if (fs.existsSync(`${folder}/${CACHE_NAME}`)) return `${folder}/${CACHE_NAME}`;
  return isQuick ? undefined : require('./code-cache.cjs').codeCache(folder, CACHE_NAME);
}

function evaluate(name, cache, wrap) {
  const filename = `${folder}/${name}`;
  const source = wrap(fs.readFileSync(filename).latin1Slice());
  const cachedData = cache && fs.existsSync(`${cache}/${name}`) ? fs.readFileSync(`${cache}/${name}`) : undefined;
  // V8 rejects a cache that was made under other settings.
  if (isTuned) tune(false);
  const script = new vm.Script(source, { filename, cachedData });
  if (isTuned) tune(true);
  scripts.set(name, script);
  return script.runInThisContext();
}

/** Saves the code that has been compiled so far. */
function saveCache(cache) {
  for (const [name, script] of scripts) fs.writeFileSync(`${cache}/${name}`, script.createCachedData());
}

/** Gives the command's `start`. */
function load(cache) {
  if (process.env.TERRACE_DEBUG === '1') {
    process.setSourceMapsEnabled(true);
    Error.stackTraceLimit = 40;
    return require(`${folder}/${first}`);
  }
  const pack = evaluate(first.replace('cli', 'pack'), cache, (source) => source);
  const chunks = new Map();
  function requireChunk(path) {
    if (!path.startsWith('./')) return require(path);
    if (!chunks.has(path)) {
      const run =
        pack[path] ??
        evaluate(path.slice(2), cache, (source) => `(function (module, require, __dirname, __filename) {${source}})`);
      chunks.set(path, { exports: {} });
      run(chunks.get(path), requireChunk, folder, folder + path.slice(1));
    }
    return chunks.get(path).exports;
  }
  return requireChunk(`./${first}`);
}

/** From this size of input, tuning the heap gains more than the milliseconds that it takes. */
const LARGE_INPUT = 500_000;
/** From this size, the IR may not fit under Node's default heap limit. */
const HUGE_INPUT = 30_000_000;

/** A table lies outside the heap, but for its decimals, so it counts as much as IR of this share of its size. */
const TABLE_SHARE = 1 / 16;

function largestFileAmong(args) {
  const sizes = args.map((arg) => (!arg.startsWith('-') && fs.existsSync(arg) ? fs.statSync(arg).size : 0));
  return Math.max(0, ...sizes);
}

/** A new thread can have a larger heap and stack than this one, and running out of heap is an error rather than an abort. */
function runWithAllMemory(args) {
  const { Worker } = require('node:worker_threads');
  const memory = Math.min(require('node:os').totalmem(), process.constrainedMemory() || Infinity);
  const resourceLimits = {
    maxOldGenerationSizeMb: (0.75 * memory) / 2 ** 20,
    maxYoungGenerationSizeMb: 192,
    stackSizeMb: 128,
  };
  const code = `require(${JSON.stringify(__filename)}).runHere(process.argv.slice(2), true)`;
  new Worker(code, { eval: true, argv: args, resourceLimits }).on('exit', process.exit).on('error', (error) => {
    if (error.code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
    fs.writeSync(2, 'terrace: error: the input needs more memory than this machine has\n');
    process.exit(1);
  });
}

function runHere(args, inputIsLarge) {
  isTuned = inputIsLarge;
  const { start } = load(findCache());
  // All output is written synchronously, so nothing is lost by skipping the heap's teardown.
  start(args).then(process.exit);
}

function run(args) {
  const isTable = args[0] === 'eval';
  const inputSize = largestFileAmong(args) * (isTable ? TABLE_SHARE : 1);
  // Native code expects to be on the main thread. An interpreted program may recurse deeply.
  const interprets = / --?engine[= ]interpret\b/.test(args.join(' '));
  if (args[0] === 'run' ? interprets : inputSize >= HUGE_INPUT) runWithAllMemory(args);
  else {
    const isLargeIr = !isTable && inputSize >= LARGE_INPUT;
    if (isLargeIr) settleYoungGeneration();
    runHere(args, isLargeIr);
  }
}

module.exports = { CACHE_NAME, load, run, runHere, saveCache };
if (require.main === module) run(process.argv.slice(2));
