import { setFlagsFromString } from 'node:v8';
import { isMainThread } from 'node:worker_threads';

/** The bytes of bytecode that a function runs before V8 optimizes it. */
const Budget = { usual: 66 << 10, patient: 1 << 20 };

/** The flag and its default are those of Node 20. All threads share it, and a user's own setting stands. */
const mayChangeBudget =
  isMainThread &&
  process.versions.v8.startsWith('11.3.') &&
  !process.execArgv.some((flag) => /^--interrupt[-_]budget/.test(flag));

let depth = 0;

/**
 * Runs synchronous work with V8 slower to optimize. A compilation runs a thousand functions just long enough to be
 * optimized, and too briefly to gain by it. That takes as much processor time as all the rest, on the cores that LLVM needs.
 */
export function withPatientTiering<Result>(work: () => Result): Result {
  if (!mayChangeBudget) return work();
  if (depth++ === 0) setFlagsFromString(`--interrupt-budget=${Budget.patient}`);
  try {
    return work();
  } finally {
    if (--depth === 0) setFlagsFromString(`--interrupt-budget=${Budget.usual}`);
  }
}
