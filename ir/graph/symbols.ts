import type { Attribute } from '../attributes/attribute.ts';
import { StringAttr, SymbolRefAttr } from '../attributes/builtin.ts';
import { ArrayAttr, DictionaryAttr } from '../attributes/collections.ts';
import { SymbolTable } from '../define/traits.ts';
import type { Block } from './block.ts';
import type { Operation } from './operation.ts';

/** The symbol that the op defines, if any. */
export function symbolNameOf(op: Operation): string | undefined {
  const name = op.getAttr('sym_name');
  return name instanceof StringAttr ? name.value : undefined;
}

/** `public`, `private` or `nested`. */
export function visibilityOf(op: Operation): string {
  const visibility = op.getAttr('sym_visibility');
  return visibility instanceof StringAttr ? visibility.value : 'public';
}

/** `op` itself if it is a symbol table, else the nearest one around it. */
export function symbolTableOf(op: Operation): Operation | undefined {
  let table: Operation | undefined = op;
  while (table && !table.has(SymbolTable)) table = table.parentOp;
  return table;
}

/** Nobody has to keep these up to date: a hit is checked before it is trusted, and a miss rebuilds the index. */
const indexes = new WeakMap<Block, Map<string, Operation>>();

function lookupIn(table: Operation | undefined, name: string): Operation | undefined {
  const block = table?.has(SymbolTable) ? table.regions[0].first : undefined;
  if (!block) return undefined;
  const known = indexes.get(block)?.get(name);
  if (known?.block === block && symbolNameOf(known) === name) return known;
  const index = new Map<string, Operation>();
  for (let op = block.last; op; op = op.previous) {
    const symbol = symbolNameOf(op);
    if (symbol !== undefined) index.set(symbol, op);
  }
  indexes.set(block, index);
  return index.get(name);
}

/** @internal Tells the verifier whether a check looked beyond the op's own function. */
export const symbolLookups = { count: 0 };

/** The op that a reference in `from` stands for. */
export function lookupSymbol(from: Operation, reference: string | SymbolRefAttr): Operation | undefined {
  symbolLookups.count++;
  const path = typeof reference === 'string' ? [reference] : reference.path;
  return path.reduce(lookupIn, symbolTableOf(from));
}

/** `stem`, or `stem_0`, `stem_1`... if the symbol table at `near` has it already. */
export function freshSymbolName(near: Operation, stem: string): string {
  const taken = new Set(symbolTableOf(near)?.regions[0].first?.ops.map(symbolNameOf));
  let name = stem;
  for (let suffix = 0; taken.has(name); suffix++) name = `${stem}_${suffix}`;
  return name;
}

/** Rewrites the symbol references among the op's own attributes. */
export function mapSymbolRefs(op: Operation, map: (reference: SymbolRefAttr) => SymbolRefAttr): void {
  const mapEntries = (dictionary: DictionaryAttr): DictionaryAttr =>
    DictionaryAttr.get(dictionary.entries.map(([name, value]) => [name, mapAttr(value)]));
  const mapAttr = (attr: Attribute): Attribute => {
    if (attr instanceof SymbolRefAttr) return map(attr);
    if (attr instanceof ArrayAttr) return ArrayAttr.get(attr.items.map(mapAttr));
    return attr instanceof DictionaryAttr ? mapEntries(attr) : attr;
  };
  if (op.props.length > 0) op.props = op.props.map((prop) => prop && mapAttr(prop));
  if (op.attrs.size > 0) op.attrs = mapEntries(op.attrs);
}

/** The symbol references among the op's own attributes. */
export function symbolRefsOf(op: Operation): SymbolRefAttr[] {
  const found: SymbolRefAttr[] = [];
  for (const prop of op.props) collectRefs(prop, found);
  collectRefs(op.attrs, found);
  return found;
}

function collectRefs(attr: Attribute | undefined, found: SymbolRefAttr[]): void {
  if (attr instanceof SymbolRefAttr) found.push(attr);
  else if (attr instanceof ArrayAttr) for (const item of attr.items) collectRefs(item, found);
  else if (attr instanceof DictionaryAttr) for (const [, value] of attr.entries) collectRefs(value, found);
}
