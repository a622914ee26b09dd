/** What a shared library says of itself, as JSON in a C string. Libraries outlive releases, so its form has a version. */
import type { Target } from '../../../passes/target/target.ts';

export const MANIFEST_SYMBOL = 'terrace.manifest';
/** `void (ptr failure, ptr entry, ptr frame)` calls an entry, and stores the message if it fails. */
export const CALL_SYMBOL = 'terrace_guarded_call';
/** It covers the manifest, the surface and the layout of frames. */
export const FORMAT = 1;

export interface Manifest extends Pick<Target, 'vectorBits' | 'hasFma'> {
  readonly format: number;
  /** As `spellSurface` gives it. */
  readonly surface: string;
  readonly threads: number;
  /** The globals in which arenas wait between calls. */
  readonly arenaSlots: readonly string[];
}
