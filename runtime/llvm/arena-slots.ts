import { memo } from '../../ir/index.ts';
import { ARENA_SLOT_PREFIX } from '../../passes/lowering/verification/runtime-names.ts';
import { memoryAt, type Pointer } from './ffi.ts';
import { libc } from './libc.ts';

/** The words in which one program's arenas wait between calls; see `support/arenas.ts`. */
export class ArenaSlots {
  private readonly slots = new Map<string, Pointer>();

  addressOf(name: string): Pointer | undefined {
    return name.startsWith(ARENA_SLOT_PREFIX) ? memo(this.slots, name, () => libc().calloc(1, 8)) : undefined;
  }

  dispose(): void {
    for (const slot of this.slots.values()) {
      libc().free(memoryAt(slot, 8).getBigUint64(0, true));
      libc().free(slot);
    }
    this.slots.clear();
  }
}
