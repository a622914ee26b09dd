import {
  type Block,
  type ConstantData,
  DenseAttr,
  DenseResourceAttr,
  type Interned,
  type Location,
  type ModuleOp,
  memo,
  type Operation,
  type Source,
  type Speller,
  toDense,
  type Value,
} from '../../ir/index.ts';
import type { Key } from './store.ts';

/**
 * Tells modules apart by all that can show in their code. Printing would not do: it spells out weights, and leaves out
 * the lines of source that failed checks show.
 */
export function keyOfModule(module: ModuleOp): Key {
  const numbers = new Map<Value | Block | Interned | Source, number>();
  const numberOf = (item: Value | Block | Interned | Source): number => memo(numbers, item, () => numbers.size);
  const [spellings, sources] = [new Map<Interned, string>(), new Set<Source>()];
  const [lines, weights]: [string[], ConstantData[]] = [[], []];
  const describe = (item: Interned): string => {
    const dense = item instanceof DenseResourceAttr ? toDense(item) : item instanceof DenseAttr && item.isLarge && item;
    return dense ? `weight ${weights.push(dense.data)} : ${speller.spell(dense.type)}` : item.spell(speller);
  };
  const define = (item: Interned): string => `#${lines.push(JSON.stringify(describe(item)))}`;
  const speller: Speller = {
    spell: (item) => memo(spellings, item, () => define(item)),
    distinctId: numberOf,
    elementLimit: Infinity,
  };
  const place = (loc: Location): string => {
    const source = loc.position?.source;
    if (source) sources.add(source);
    return `${loc.spell(place, speller)} in ${source && numberOf(source)}`;
  };
  const result = (value: Value): unknown => [numberOf(value), speller.spell(value.type)];
  const outline = (block: Block): unknown => [numberOf(block), block.args.map((arg) => [result(arg), place(arg.loc)])];
  module.walk((op: Operation) => {
    const attributes = [...op.props, op.attrs].map((attr) => attr && speller.spell(attr));
    const regions = op.regions.map(({ blocks }) => blocks.map(outline));
    const links = [op.block ? [op.block] : [], op.operands, op.successors].map((items) => items.map(numberOf));
    lines.push(JSON.stringify([op.name, links, op.results.map(result), attributes, regions, place(op.loc)]));
  });
  return [lines.join('\n'), ...weights, ...[...sources].flatMap(({ firstLine, text }) => [`${firstLine}`, text])];
}
