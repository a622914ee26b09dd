import { defineConfig } from 'vitest/config';
import { wasmHost } from './scripts/wasm-host.mjs';

/** These go through all registered ops or passes, so they must not see those that other tests declare. */
const INVENTORIES = ['test/inventory/*.test.ts', 'test/tools/on-demand.test.ts'];
/** This needs nearly all of WebAssembly's memory in one piece, which the programs of a thread share. */
const ISOLATED = [...INVENTORIES, 'test/runtime/wasm/memory.test.ts'];
// Only a guard against hangs: speed is for the benchmarks to judge.
const testTimeout = 120_000;

const define = { TERRACE_WASM_HOST: wasmHost() };

// Neither the tests nor the processes that they start may use the user's cache.
process.env.TERRACE_CACHE = 'none';

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      // Loading every dialect and pass takes seconds, so test files share their modules.
      {
        define,
        test: { name: 'shared', include: ['test/**/*.test.ts'], exclude: ISOLATED, isolate: false, testTimeout },
      },
      { define, test: { name: 'isolated', include: ISOLATED, testTimeout } },
    ],
  },
});
