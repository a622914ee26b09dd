import type { Region } from '../graph/block.ts';
import type { Operation } from '../graph/operation.ts';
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

/**
 * Gives each value and block its printed name. A region's own values are numbered before those of the regions within
 * it. In the custom form sibling regions reuse numbers; in the generic form no number repeats, and the last sibling goes first.
 */
export class Namer {
  private nextValue = 0;
  private nextArgument = 0;
  private nextSuffix = 0;
  private readonly taken = new Set<string>();
  private readonly takenInOrder: string[] = [];

  constructor(private readonly isGeneric: boolean) {}

  nameAll(root: Operation): void {
    this.nameResults(root);
    for (const region of root.regions.toReversed()) this.nameRegion(region);
  }

  private nameRegion(region: Region): void {
    const { nextValue, nextArgument, nextSuffix } = this;
    const takenBefore = this.takenInOrder.length;
    const hints = this.isGeneric ? undefined : region.op?.def.spec.argumentNames?.(region.op, region);
    const nested: Region[] = [];
    let blockNumber = 0;
    for (let block = region.first; block; block = block.next) {
      const isEntry = blockNumber === 0;
      block.label = blockNumber++;
      for (const arg of block.args)
        arg.label = this.fresh(isEntry ? hints?.[arg.index] || `arg${this.nextArgument++}` : '');
      for (let op = block.first; op; op = op.next) {
        this.nameResults(op);
        for (let i = 0; i < op.regions.length; i++) nested.push(op.regions[i]);
      }
    }
    for (let i = nested.length - 1; i >= 0; i--) this.nameRegion(nested[i]);
    for (const name of this.takenInOrder.splice(takenBefore)) this.taken.delete(name);
    if (this.isGeneric) return;
    this.nextValue = nextValue;
    this.nextArgument = nextArgument;
    this.nextSuffix = nextSuffix;
  }

  private nameResults(op: Operation): void {
    const { results } = op;
    if (results.length === 0) return;
    const hint = this.isGeneric ? undefined : op.def.spec.resultNames?.(op);
    if (results.length === 1) {
      results[0].label = this.fresh((typeof hint === 'string' ? hint : hint?.[0]) ?? '');
      return;
    }
    const hints = typeof hint === 'string' ? [hint] : (hint ?? []);
    const starts = results.map((_, i) => i).filter((i) => hints[i] !== undefined);
    // A first group with no name is numbered after the named ones.
    if (starts[0] !== 0) starts.push(0);
    for (const start of starts) {
      const name = this.fresh(hints[start] ?? '');
      const group = results.slice(
        start,
        starts.find((other) => other > start),
      );
      for (const [i, result] of group.entries()) result.label = group.length > 1 ? `${name}#${i}` : name;
    }
  }

  private fresh(hint: string): string {
    if (hint === '') return `%${this.nextValue++}`;
    const stem = `%${sanitize(hint)}`;
    let name = stem;
    while (this.taken.has(name)) name = `${stem}_${this.nextSuffix++}`;
    this.taken.add(name);
    this.takenInOrder.push(name);
    return name;
  }
}
