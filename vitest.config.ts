import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Only a guard against hangs: speed is for the benchmarks to judge.
    testTimeout: 120_000,
  },
});
