import { note } from '../diagnostics.ts';
import { Block } from '../graph/block.ts';
import { Value } from '../graph/value.ts';
import { memo } from '../support/interned.ts';
import { counted } from '../support/strings.ts';
import { didYouMean } from '../support/suggest.ts';
import type { Type } from '../types/type.ts';
import type { Lexer } from './lexer.ts';
import type { ParseObserver } from './observer.ts';
import type { Word } from './words.ts';

/** `%name#2` as written, before its type is known. */
export interface ValueRef {
  readonly name: Word;
  readonly index: number;
  readonly start: number;
}

interface Scope {
  readonly names: Word[];
  blocks: Map<string, { block: Block; start: number; isDefined: boolean }> | undefined;
}

/** The names of values and blocks that are in sight, and those used ahead of their definition. */
export class Scopes {
  private readonly awaited = new Map<Word, { ref: ValueRef; placeholder: Value }[]>();
  private readonly outer: Scope[] = [];
  private scope: Scope = { names: [], blocks: undefined };

  constructor(
    private readonly lexer: Lexer,
    private readonly observer?: ParseObserver,
  ) {}

  enter(): void {
    this.outer.push(this.scope);
    this.scope = { names: [], blocks: undefined };
  }

  /** Uses at or after `sealedFrom` can no longer be defined by anything later. */
  leave(sealedFrom = Infinity): void {
    const { names, blocks } = this.scope;
    if (blocks || this.awaited.size > 0) this.checkDefined(sealedFrom);
    for (let i = 0; i < names.length; i++) names[i].values = undefined;
    this.scope = this.outer.pop() ?? this.scope;
  }

  private checkDefined(sealedFrom: number): void {
    for (const [name, { start, isDefined }] of this.scope.blocks ?? []) {
      if (!isDefined) this.lexer.fail(`the block '${name}' is not defined in this region`, start);
    }
    for (const uses of this.awaited.values()) {
      const use = uses.find(({ ref }) => ref.start >= sealedFrom);
      if (use) this.rejectUndefined(use.ref);
    }
  }

  private rejectUndefined({ name: { text }, start }: ValueRef): never {
    const inSight = [...this.outer, this.scope].flatMap(({ names }) => names.map((name) => name.text));
    return this.lexer.fail(`'${text}' is not defined${didYouMean(text, inSight)}`, start);
  }

  resolve(ref: ValueRef, type: Type): Value {
    const group = ref.name.values;
    if (group) return this.pick(ref, type, group);
    const placeholder = new Value(type, undefined, undefined, 0, undefined);
    memo(this.awaited, ref.name, () => []).push({ ref, placeholder });
    return placeholder;
  }

  private pick({ name, index, start }: ValueRef, type: Type, group: readonly Value[]): Value {
    const value = group[index] ?? this.lexer.fail(`'${name.text}' has only ${counted(group.length, 'value')}`, start);
    this.observer?.valuesNamed(start, group, value);
    if (value.type === type) return value;
    return this.lexer.fail(
      `'${name.text}' is used as ${type}, but its type is ${value.type}`,
      start,
      note(value, 'it is defined here'),
    );
  }

  define(name: Word, group: readonly Value[], start: number): void {
    const earlier = name.values;
    if (earlier)
      this.lexer.fail(`'${name.text}' is defined twice`, start, note(earlier[0], 'it is first defined here'));
    name.values = group;
    this.observer?.valuesNamed(start, group);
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
    this.observer?.blockNamed(start, entry.block, isDefinition);
    return entry.block;
  }
}
