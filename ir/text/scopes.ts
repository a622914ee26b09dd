import { note } from '../diagnostics.ts';
import { Block } from '../graph/block.ts';
import { Value } from '../graph/value.ts';
import { memo } from '../support/interned.ts';
import { counted } from '../support/strings.ts';
import { didYouMean } from '../support/suggest.ts';
import type { Type } from '../types/type.ts';
import type { Lexer } from './lexer.ts';

/** `%name#2` as written, before its type is known. */
export interface ValueRef {
  readonly name: string;
  readonly index: number;
  readonly start: number;
}

interface Scope {
  readonly names: string[];
  blocks: Map<string, { block: Block; start: number; isDefined: boolean }> | undefined;
}

/** The names of values and blocks that are in sight, and those used ahead of their definition. */
export class Scopes {
  private readonly values = new Map<string, readonly Value[]>();
  private readonly awaited = new Map<string, { ref: ValueRef; placeholder: Value }[]>();
  private readonly outer: Scope[] = [];
  private scope: Scope = { names: [], blocks: undefined };

  constructor(private readonly lexer: Lexer) {}

  enter(): void {
    this.outer.push(this.scope);
    this.scope = { names: [], blocks: undefined };
  }

  /** Uses at or after `sealedFrom` can no longer be defined by anything later. */
  leave(sealedFrom = Infinity): void {
    for (const [name, { start, isDefined }] of this.scope.blocks ?? []) {
      if (!isDefined) this.lexer.fail(`the block '${name}' is not defined in this region`, start);
    }
    if (sealedFrom !== Infinity) {
      for (const [name, uses] of this.awaited) {
        const use = uses.find(({ ref }) => ref.start >= sealedFrom);
        if (use) this.lexer.fail(`'${name}' is not defined${didYouMean(name, this.values.keys())}`, use.ref.start);
      }
    }
    for (const name of this.scope.names) this.values.delete(name);
    this.scope = this.outer.pop() ?? this.scope;
  }

  resolve(ref: ValueRef, type: Type): Value {
    const group = this.values.get(ref.name);
    if (group) return this.pick(ref, type, group);
    const placeholder = new Value(type, undefined, undefined, 0, undefined);
    memo(this.awaited, ref.name, () => []).push({ ref, placeholder });
    return placeholder;
  }

  private pick({ name, index, start }: ValueRef, type: Type, group: readonly Value[]): Value {
    const value = group[index] ?? this.lexer.fail(`'${name}' has only ${counted(group.length, 'value')}`, start);
    if (value.type === type) return value;
    return this.lexer.fail(
      `'${name}' is used as ${type}, but its type is ${value.type}`,
      start,
      note(value, 'it is defined here'),
    );
  }

  define(name: string, group: readonly Value[], start: number): void {
    const earlier = this.values.get(name);
    if (earlier) this.lexer.fail(`'${name}' is defined twice`, start, note(earlier[0], 'it is first defined here'));
    this.values.set(name, group);
    this.scope.names.push(name);
    if (this.awaited.size === 0) return;
    for (const { ref, placeholder } of this.awaited.get(name) ?? [])
      placeholder.replaceUsesWith(this.pick(ref, placeholder.type, group));
    this.awaited.delete(name);
  }

  block(name: string, start: number, isDefinition = false): Block {
    this.scope.blocks ??= new Map();
    const entry = memo(this.scope.blocks, name, () => ({ block: new Block(), start, isDefined: false }));
    if (isDefinition) {
      if (entry.isDefined)
        this.lexer.fail(
          `the block '${name}' is defined twice`,
          start,
          note(this.lexer.locationAt(entry.start), 'it is first defined here'),
        );
      entry.isDefined = true;
      entry.start = start;
    }
    return entry.block;
  }
}
