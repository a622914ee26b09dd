import type { Attribute } from '../attributes/attribute.ts';
import { DenseArrayAttr } from '../attributes/collections.ts';
import { Parts } from '../define/assemble.ts';
import type { Slot } from '../define/layout.ts';
import type { AnyOpDef } from '../define/op-def.ts';
import { ImplicitTerminator, Terminator } from '../define/traits.ts';
import { Block, type Region } from '../graph/block.ts';
import { NONE } from '../graph/lists.ts';
import { Operation } from '../graph/operation.ts';
import type { Value } from '../graph/value.ts';
import { counted } from '../support/strings.ts';
import { DYNAMIC } from '../types/sizes.ts';
import { type FunctionType, Type } from '../types/type.ts';
import { checkInputFields } from '../verify/structure.ts';
import type { OpParser } from './op-parser.ts';
import type { ValueRef } from './scopes.ts';

/**
 * An op that is being read in its custom form. Give it fields with `set`, as you would a builder. Operands whose
 * types come later, or follow from the declaration, go through `refer`.
 */
export class Draft extends Parts {
  /** By slot id. */
  readonly refs: (readonly ValueRef[] | undefined)[];

  /** Older releases wrote the same text with other fields, so the op is offered for an upgrade before it is verified. */
  mayBeOld = false;
  private lists: { operands: readonly Value[]; results: readonly Type[] } | undefined = undefined;

  constructor(
    def: AnyOpDef,
    private readonly parser: OpParser,
    /** The offset of the op's name. */
    readonly start: number,
  ) {
    super(def, parser.locationAt(start));
    this.refs = new Array(this.values.length);
  }

  /** Stops with an error at the op's name, which the message follows. */
  fail(message: string): never {
    return this.parser.fail(`'${this.def.name}' ${message}`, this.start);
  }

  /** Notes the operands of a field. Numbers are for a mixed list. */
  refer(field: string | Slot, refs: ValueRef | readonly (ValueRef | number)[], types?: Type | readonly Type[]): void {
    const slot = typeof field === 'string' ? this.def.layout.slot(field) : field;
    const items = 'name' in refs ? [refs] : refs;
    if (slot.statics)
      this.setProp(
        slot.statics,
        DenseArrayAttr.ofIntegers(items.map((item) => (typeof item === 'number' ? item : DYNAMIC))),
      );
    this.refs[slot.id] = items.filter((item) => typeof item !== 'number');
    if (types) this.setTypes(slot, types);
  }

  /** Takes all operands and result types in order, as the generic form does. The verifier counts them. */
  referAll(refs: readonly ValueRef[], { inputs, results }: FunctionType): void {
    this.lists = { operands: this.parser.resolveAll(refs, inputs), results };
  }

  /** The types of a field of operands or results. */
  setTypes(field: string | Slot, types: Type | readonly Type[]): void {
    const slot = typeof field === 'string' ? this.def.layout.slot(field) : field;
    this.types[slot.id] = types instanceof Type ? [types] : types;
  }

  /** A property or attribute read so far, by its name in the text. */
  getAttr(name: string): Attribute | undefined {
    const field = this.def.layout.propsByName.get(name);
    return field ? this.props[field.index] : this.attrs.get(name);
  }

  /** @internal */
  finish(): Operation {
    if (this.lists) {
      const op = new Operation(this.def, this.loc, this.lists.operands, this.props, this.attrs, NONE);
      op.createResults(this.lists.results);
      return op;
    }
    const { slots } = this.def.layout.operands;
    for (let position = 0; position < slots.length; position++) {
      const slot = slots[position];
      const refs = this.refs[slot.id];
      if (!refs) continue;
      const types = refs.length === 0 ? (this.types[slot.id] ?? []) : this.typesOf(slot, refs.length);
      if (!types) this.fail(`cannot tell the type of '${slot.name}', which must be ${slot.constraint.summary}`);
      if (types.length !== refs.length)
        this.fail(`has ${counted(refs.length, 'value')} but ${counted(types.length, 'type')} for '${slot.name}'`);
      const values = new Array<Value>(refs.length);
      for (let i = 0; i < refs.length; i++) values[i] = this.parser.resolve(refs[i], types[i]);
      this.values[slot.id] = values;
    }
    if (this.def.spec.endsWith && (this.def.traits & ImplicitTerminator) === ImplicitTerminator) {
      for (const regions of this.regions)
        for (const region of regions ?? []) this.ensureTerminator(region, this.def.spec.endsWith);
    }
    const op = this.assemble(checkInputFields);
    return typeof op === 'string' ? this.fail(op) : op;
  }

  /** Ends the region with a bare `terminator`, unless the text gave one. */
  ensureTerminator(region: Region, terminator: AnyOpDef): void {
    const block = region.last ?? region.insert(new Block());
    if (!block.last?.has(Terminator)) block.insert(new Parts(terminator, this.loc).build());
  }
}
