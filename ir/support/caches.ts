/**
 * The tables that outlive a module. While a task runs they are plain maps, which is fastest. Once it has ended, caches
 * are emptied and interned items are held weakly, so that nothing here keeps a discarded module's constants alive.
 */

/** `enabled` is false in the test mode that does all work afresh. The output must be the same either way. */
export const caches = { enabled: true };

/** Runs `work` with every cache off. If its outcome differs, an op has `CachedSyntax` or `CachedChecks` and should not. */
export function withoutCaches<Result>(work: () => Result): Result {
  const { enabled } = caches;
  caches.enabled = false;
  try {
    return work();
  } finally {
    caches.enabled = enabled;
  }
}

const filled = new Set<{ release(): void }>();

function releaseAll(): void {
  for (const table of filled) table.release();
  filled.clear();
}

/** Has `table.release` called once the running task has ended. */
export function releaseAfterTask(table: { release(): void }): void {
  // A process that is about to end need not wait for this. A browser's timer is a number.
  if (filled.size === 0) setTimeout(releaseAll).unref?.();
  filled.add(table);
}

/** Answers that only save work, and may be forgotten at any time. */
export class Cache<Key, Item> {
  private readonly items = new Map<Key, Item>();

  constructor(private readonly capacity = 1 << 16) {}

  get(key: Key): Item | undefined {
    return caches.enabled ? this.items.get(key) : undefined;
  }

  set(key: Key, item: Item): Item {
    if (this.items.size === 0) releaseAfterTask(this);
    else if (this.items.size >= this.capacity) this.release();
    this.items.set(key, item);
    return item;
  }

  release(): void {
    this.items.clear();
  }
}

/** `compute`, which must depend on its argument alone, with its answers cached. */
export function memoized<Key, Item>(compute: (key: Key) => Item): (key: Key) => Item {
  const cache = new Cache<Key, Item>();
  return (key) => cache.get(key) ?? cache.set(key, compute(key));
}

/** One item for each key, for as long as anyone holds that item. */
export class InternTable<Key, Item extends object> {
  private readonly recent = new Map<Key, Item>();
  private readonly earlier = new Map<Key, WeakRef<Item>>();
  private collected: FinalizationRegistry<Key> | undefined = undefined;

  get(key: Key): Item | undefined {
    return this.recent.get(key) ?? (this.earlier.size > 0 ? this.earlier.get(key)?.deref() : undefined);
  }

  set(key: Key, item: Item): void {
    if (this.recent.size === 0) releaseAfterTask(this);
    this.recent.set(key, item);
  }

  release(): void {
    this.collected ??= new FinalizationRegistry((key) => {
      if (!this.earlier.get(key)?.deref()) this.earlier.delete(key);
    });
    for (const [key, item] of this.recent) {
      this.earlier.set(key, new WeakRef(item));
      this.collected.register(item, key);
    }
    this.recent.clear();
  }
}
