import * as vector from '../../../dialects/vector/index.ts';
import {
  Commutative,
  convert,
  definePass,
  foldOp,
  IndexType,
  type Operation,
  option,
  TypeConverter,
  VectorType,
  withTraits,
} from '../../../ir/index.ts';
import { scfTypePatterns } from '../../conversion/structural.ts';
import { flatType, linearizePatterns } from './patterns.ts';

const flatVectors = new TypeConverter({
  convert: flatType,
  materialize: (builder, [value], [type]) =>
    type instanceof VectorType ? [vector.shapeCast(builder, value, type)] : undefined,
});

/** Rows that fill a register gain nothing from being joined. A row that is inserted may just fill one. */
function hasShortRows(op: Operation, bits: number): boolean {
  const isInsert = op.is(vector.Insert);
  return (isInsert ? [op.valueToStore] : op.results).every(
    ({ type }) =>
      type instanceof VectorType &&
      !(type.element instanceof IndexType) &&
      vector.rowBits(type) < (isInsert ? bits + 1 : bits),
  );
}

definePass('vector-linearize', {
  summary: 'Turns ops on vectors of several dimensions into ops on flat ones, between shape casts.',
  options: {
    targetVectorBitwidth: option.integer('Only take ops whose rows have fewer bits than this; -1 for all', -1),
  },
  run(root, { targetVectorBitwidth: bits }) {
    function isLeftAlone(op: Operation): boolean {
      const types = [...op.operands, ...op.results].map(({ type }) => type);
      if (types.every((type) => flatType(type) === type)) return true;
      return bits >= 0 && op.regions.length === 0 && !hasShortRows(op, bits);
    }
    // Constants go to the right while they can still be seen: afterwards they stand behind shape casts.
    for (const op of root.findAll(withTraits(Commutative))) if (!isLeftAlone(op)) foldOp(op);
    convert(root, {
      patterns: [...linearizePatterns, ...(bits < 0 ? scfTypePatterns(flatVectors) : [])],
      types: flatVectors,
      legality: (op) => (isLeftAlone(op) ? 'legal' : undefined),
      fold: true,
    });
  },
});
