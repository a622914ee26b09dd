import { Module } from '../builtin.ts';
import { ImpliedRegions } from '../define/traits.ts';
import type { Region } from '../graph/block.ts';
import type { Operation } from '../graph/operation.ts';
import type { Value } from '../graph/value.ts';
import { memoized } from '../support/caches.ts';
import { memo } from '../support/interned.ts';
import { stringToBytes } from '../support/strings.ts';

function sanitize(name: string): string {
  if (/^[A-Za-z_$.-][\w$.-]*$/.test(name)) return name;
  const toHex = (char: string): string =>
    [...stringToBytes(char)].map((byte) => byte.toString(16).toUpperCase()).join('');
  return name
    .replaceAll(' ', '_')
    .replace(/[^\w$.-]/gu, toHex)
    .replace(/^\d/, '_$&');
}

const NUMBERED: string[] = [];

/** Every function counts from zero again, so the low numbers are spelled once. */
function numbered(number: number): string {
  if (number === NUMBERED.length && number < 4096) NUMBERED.push(`%${number}`);
  return number < NUMBERED.length ? NUMBERED[number] : `%${number}`;
}

const argumentHint = memoized((number: number) => `arg${number}`);

interface Name {
  readonly text: string;
  /** A name is taken while the region that took it is being named. */
  takenIn: { readonly isOpen: boolean };
  /** `text_0`, `text_1`..., which every function asks for again. */
  suffixed: Map<number, Name> | undefined;
}

const NOWHERE = { isOpen: false };

export interface NamingOptions {
  /** Uses the generic form, which can show invalid IR too. */
  readonly generic?: boolean;
  /** Uses no number twice, even in different functions. */
  readonly uniqueNames?: boolean;
  /** Names a value whose location is `loc("sum")` `%sum`. */
  readonly namesFromLocations?: boolean;
  /** Says in comments which ops use each value. */
  readonly showUsers?: boolean;
}

/**
 * Gives each value and block its printed name. A region's own values are numbered before those of the regions within
 * it. In the custom form sibling regions reuse numbers; in the generic form no number repeats, and the last sibling goes first.
 */
export class Namer {
  private nextValue = 0;
  private nextArgument = 0;
  private nextSuffix = 0;
  /** By hint, and by text. */
  private readonly stems = new Map<string, Name>();
  private readonly names = new Map<string, Name>();
  private scope = { isOpen: true };
  private outlined: Region | undefined = undefined;

  private readonly isGeneric: boolean;
  private readonly isUnique: boolean;
  private readonly usesLocations: boolean;
  /** Numbers for the ops with no result, where comments refer to them. */
  readonly opLabels: Map<Operation, string> | undefined;

  constructor({ generic = false, uniqueNames = false, namesFromLocations = false, showUsers }: NamingOptions) {
    this.isGeneric = generic;
    this.isUnique = generic || uniqueNames;
    this.usesLocations = namesFromLocations;
    this.opLabels = showUsers ? new Map() : undefined;
  }

  nameAll(root: Operation): void {
    this.nameResults(root);
    for (const region of root.regions.toReversed()) this.nameRegion(region);
  }

  /**
   * Like `nameAll`, but may leave what lies within the root's own ops for `nameWithin`. A large module does not fit in
   * the processor's cache, and so each function is best named just before it is printed.
   */
  nameOutline(root: Operation): void {
    if (this.isUnique || this.opLabels || !root.is(Module)) this.nameAll(root);
    else {
      this.outlined = root.body;
      this.nameOwnValues(root.body);
    }
  }

  nameWithin(op: Operation): void {
    if (!this.outlined || op.parentRegion !== this.outlined) return;
    for (let i = op.regions.length - 1; i >= 0; i--) this.nameRegion(op.regions[i]);
  }

  /** Gives the regions of its ops. */
  private nameOwnValues(region: Region): Region[] {
    const hints = this.isGeneric ? undefined : region.op?.def.spec.argumentNames?.(region.op, region);
    const nested: Region[] = [];
    let blockNumber = 0;
    for (let block = region.first; block; block = block.next) {
      const isEntry = blockNumber === 0;
      block.label = blockNumber++;
      const { args } = block;
      for (let i = 0; i < args.length; i++)
        args[i].label = this.fresh(args[i], isEntry ? hints?.[i] || argumentHint(this.nextArgument++) : '');
      for (let op = block.first; op; op = op.next) {
        this.nameResults(op);
        for (let i = 0; i < op.regions.length; i++)
          if (!this.mayStayUnnamed(op, op.regions[i])) nested.push(op.regions[i]);
      }
    }
    return nested;
  }

  /** A region that is not shown still counts where no number repeats, and is needed to print an op within it. */
  private mayStayUnnamed(op: Operation, region: Region): boolean {
    const isHidden = op.has(ImpliedRegions) && (op.def.spec.syntax ?? op.def.spec.format) !== undefined;
    return isHidden && region.isDeferred && !this.isUnique && !this.opLabels;
  }

  private nameRegion(region: Region): void {
    const { nextValue, nextArgument, nextSuffix, scope } = this;
    this.scope = { isOpen: true };
    const nested = this.nameOwnValues(region);
    for (let i = nested.length - 1; i >= 0; i--) this.nameRegion(nested[i]);
    this.scope.isOpen = false;
    this.scope = scope;
    if (this.isUnique) return;
    this.nextValue = nextValue;
    this.nextArgument = nextArgument;
    this.nextSuffix = nextSuffix;
  }

  private nameResults(op: Operation): void {
    const { results } = op;
    if (results.length === 0) {
      if (op.block) this.opLabels?.set(op, numbered(this.nextValue++));
      return;
    }
    const hint = this.isGeneric ? undefined : op.def.spec.resultNames?.(op);
    if (results.length === 1)
      results[0].label = this.fresh(results[0], (typeof hint === 'string' ? hint : hint?.[0]) ?? '');
    else this.nameGroups(results, typeof hint === 'string' ? [hint] : (hint ?? []));
  }

  private nameGroups(results: readonly Value[], hints: readonly (string | undefined)[]): void {
    const starts = results.map((_, i) => i).filter((i) => hints[i] !== undefined);
    // A first group with no name is numbered after the named ones.
    if (starts[0] !== 0) starts.push(0);
    for (const start of starts) {
      const name = this.fresh(results[start], hints[start] ?? '');
      const group = results.slice(
        start,
        starts.find((other) => other > start),
      );
      for (const [i, result] of group.entries()) result.label = group.length > 1 ? `${name}#${i}` : name;
    }
  }

  private fresh(value: Value, ownHint: string): string {
    const hint = (this.usesLocations && value.loc.label) || ownHint;
    if (hint === '') return numbered(this.nextValue++);
    const stem = this.stems.get(hint) ?? this.addStem(hint);
    let name = stem;
    while (name.takenIn.isOpen) {
      const suffix = this.nextSuffix++;
      name = stem.suffixed?.get(suffix) ?? this.addSuffix(stem, suffix);
    }
    name.takenIn = this.scope;
    return name.text;
  }

  private addStem(hint: string): Name {
    return memo(this.stems, hint, () => this.nameOf(`%${sanitize(hint)}`));
  }

  private addSuffix(stem: Name, suffix: number): Name {
    stem.suffixed ??= new Map();
    return memo(stem.suffixed, suffix, () => this.nameOf(`${stem.text}_${suffix}`));
  }

  private nameOf(text: string): Name {
    return memo(this.names, text, () => ({ text, takenIn: NOWHERE, suffixed: undefined }));
  }
}
