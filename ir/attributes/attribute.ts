import { Interned, type Speller } from '../support/interned.ts';
import type { Type } from '../types/type.ts';

/** A constant that an op carries. Attributes are interned, so `===` compares them. */
export abstract class Attribute extends Interned {
  /** Tells attributes from types for the type checker. */
  declare readonly category: 'attribute';
  /** Set on attributes that can be the value of a constant. */
  declare readonly type?: Type;

  /** The text inside an array or a memref type, where `: i64` and `: f64` go without saying. */
  spellBriefly(speller: Speller): string {
    return speller.spell(this);
  }
}
