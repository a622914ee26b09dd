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

function run(args) {
  // All output is written synchronously, so nothing is lost by skipping the heap's teardown.
  load().start(args).then(process.exit);
}

module.exports = { load, run };
if (require.main === module) run(process.argv.slice(2));
