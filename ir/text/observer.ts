import type { Block } from '../graph/block.ts';
import type { Operation } from '../graph/operation.ts';
import type { Value } from '../graph/value.ts';

/** Hears what the parser makes of each place in the text, for editors. The numbers are offsets. */
export interface ParseObserver {
  /** A name is defined as `group`, or with `used`, picks one of them. */
  valuesNamed(start: number, group: readonly Value[], used?: Value): void;
  blockNamed(start: number, block: Block, isDefinition: boolean): void;
  opRead(op: Operation, start: number, end: number): void;
  /** All is read, and the verifier is about to run. */
  finished(module: Operation): void;
}
