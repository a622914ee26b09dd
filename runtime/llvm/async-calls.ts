import type { ForeignFunction, NativeValue } from './ffi.ts';

/** koffi sets a stack aside for each call that it is given, and refuses too many. Twice the pool's threads keep it busy. */
const MOST_STARTED = Math.min(128, 2 * (Number(process.env.UV_THREADPOOL_SIZE) || 4));

interface Waiting {
  readonly start: () => void;
  next?: Waiting;
}

let started = 0;
let first: Waiting | undefined;
let last: Waiting | undefined;

function takeTurn(): Promise<void> | undefined {
  if (started++ < MOST_STARTED) return undefined;
  return new Promise((start) => {
    const waiting: Waiting = { start };
    if (first && last) last.next = waiting;
    else first = waiting;
    last = waiting;
  });
}

function endTurn(): void {
  started--;
  first?.start();
  first = first?.next;
}

/** Runs a function on a thread of Node's pool. Any number of calls may be pending; they start in order. */
export async function callOnPool(native: ForeignFunction, args: readonly NativeValue[]): Promise<NativeValue> {
  const turn = takeTurn();
  if (turn) await turn;
  try {
    return await new Promise((resolve, reject) => {
      native.async(...args, (error, result) => (error ? reject(error) : resolve(result)));
    });
  } finally {
    endTurn();
  }
}
