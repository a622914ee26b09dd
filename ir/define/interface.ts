import type { Operation } from '../graph/operation.ts';
import { isDeclaringShipped, noteDeclaration } from './declarations.ts';
import type { AnyOpDef, OpMatcher } from './op-def.ts';

/** Narrower than `Operation` for the type checker alone, or it would take an op without the interface for `never`. */
export type Implementer = Operation & { readonly hasInterface: true };

/** Something that ops of many kinds can do. Any file may implement it for any op. */
export class Interface<View> implements OpMatcher<Implementer> {
  private readonly implementations: [OpMatcher<unknown>, (op: Operation) => View | undefined][] = [];
  /** By the id of an op's definition; null where there is none. */
  private found: (((op: Operation) => View | undefined) | null | undefined)[] = [];
  /** No shipped pass asks for any other. */
  private readonly isShipped = isDeclaringShipped();

  constructor(readonly name: string) {}

  /** Of two implementations for one op, the later counts. `view` may decline for a single op. */
  implement<O>(kind: OpMatcher<O>, view: (op: O & Operation) => View | undefined): void {
    this.implementations.push([kind, (op) => (op.is(kind) ? view(op) : undefined)]);
    this.found = [];
    if (this.isShipped) noteDeclaration();
  }

  /** The op through this interface, if it has it. */
  of(op: Operation | undefined): View | undefined {
    return op && this.implementationFor(op.def)?.(op);
  }

  covers(def: AnyOpDef): boolean {
    return this.implementationFor(def) !== null;
  }

  matches(op: Operation): op is Implementer {
    return this.covers(op.def);
  }

  private implementationFor(def: AnyOpDef): ((op: Operation) => View | undefined) | null {
    let view = this.found[def.id];
    if (view === undefined) {
      view = this.implementations.findLast(([kind]) => kind.covers(def))?.[1] ?? null;
      while (this.found.length < def.id) this.found.push(undefined);
      this.found[def.id] = view;
    }
    return view;
  }
}

/** Declares something that ops of many kinds can do. `View` is what an implementation gives for one op. */
export function defineInterface<View>(name: string): Interface<View> {
  return new Interface(name);
}
