/** The ops that make a tensor out of nothing but sizes and scalars. */
import {
  type Attribute,
  anyType,
  type Builder,
  counted,
  DenseAttr,
  defineOp,
  dynamicPart,
  elementOf,
  FloatAttr,
  FoldsConstants,
  Grid,
  IntegerAttr,
  index,
  type Mixed,
  mergeSizes,
  type OpOf,
  Pure,
  RecursiveEffects,
  type Region,
  ResultShapes,
  ReturnLike,
  rankedTensor,
  staticPart,
  TensorType,
  type Type,
  toIndex,
  typesOf,
  UNSET,
  type Value,
  variadic,
  where,
} from '../../ir/index.ts';
import { checkDynamicSizes, isSurelySize, runtimeShape } from './shapes.ts';

export const Empty = defineOp('tensor.empty', {
  summary: 'A tensor of some shape whose elements are not set.',
  operands: { dynamicSizes: variadic(index) },
  results: { result: rankedTensor },
  traits: Pure,
  speculatable: (op) => op.dynamicSizes.every(isSurelySize),
  format: '`(` $dynamicSizes `)` attr-dict `:` type($result)',
  verify: (op) => checkDynamicSizes(op.result.type, op.dynamicSizes),
  evaluate: ({ dynamicSizes }, op) => Grid.filled(runtimeShape(op.result.type, dynamicSizes), UNSET),
});
export type EmptyOp = OpOf<typeof Empty>;

/** A tensor of these sizes with no elements set. */
export function empty(
  builder: Builder,
  sizes: readonly Mixed[],
  element: Type,
  encoding?: Attribute,
): Value<TensorType> {
  return builder.emit(Empty, {
    dynamicSizes: dynamicPart(sizes),
    result: TensorType.get(staticPart(sizes), element, encoding),
  });
}

export const Splat = defineOp('tensor.splat', {
  summary: 'A tensor with one value in every element.',
  operands: { input: elementOf('aggregate'), dynamicSizes: variadic(index) },
  results: { aggregate: rankedTensor },
  traits: Pure,
  speculatable: (op) => op.dynamicSizes.every(isSurelySize),
  format: '$input (`[` $dynamicSizes^ `]`)? attr-dict `:` type($aggregate)',
  resultNames: () => 'splat',
  verify: (op) => checkDynamicSizes(op.aggregate.type, op.dynamicSizes),
  fold({ input: { constant }, aggregate: { type } }) {
    const isNumber = constant instanceof IntegerAttr || constant instanceof FloatAttr;
    return isNumber && type.isStatic ? DenseAttr.splat(type, constant) : undefined;
  },
  evaluate: ({ input, dynamicSizes }, op) => Grid.filled(runtimeShape(op.aggregate.type, dynamicSizes), input),
});
export type SplatOp = OpOf<typeof Splat>;

export const FromElements = defineOp('tensor.from_elements', {
  summary: 'A tensor of the given scalars, in row-major order.',
  operands: { elements: variadic(elementOf('result')) },
  results: { result: where(rankedTensor, 'a tensor of static shape', (type) => type.isStatic) },
  traits: Pure | FoldsConstants,
  format: '$elements attr-dict `:` type($result)',
  resultNames: () => 'from_elements',
  verify: ({ elements, result: { type } }) =>
    elements.length === type.count
      ? undefined
      : `needs ${counted(type.count, 'element')} for ${type}, but has ${elements.length}`,
  evaluate: ({ elements }, op) => new Grid(op.result.type.shape, elements),
});
export type FromElementsOp = OpOf<typeof FromElements>;

export const Yield = defineOp('tensor.yield', {
  summary: 'Gives the element that the body of a generate or a pad has computed.',
  operands: { value: anyType },
  traits: Pure | ReturnLike,
  parents: ['tensor.generate', 'tensor.pad'],
  format: '$value attr-dict `:` type($value)',
});
export type YieldOp = OpOf<typeof Yield>;

/** Checks a region that computes an element of `type` from its indices. */
export function checkElementBody(body: Region, type: TensorType): string | undefined {
  const args = typesOf(body.args);
  if (args.length !== type.rank || args.some((arg) => arg !== index)) {
    return `needs a body with ${counted(type.rank, 'index argument')}, not (${args.join(', ')})`;
  }
  const yielded = typesOf(body.entry.terminator.operands);
  return yielded[0] === type.element ? undefined : `needs its body to yield ${type.element}, not ${yielded.join(', ')}`;
}

export const Generate = defineOp('tensor.generate', {
  summary: 'A tensor whose elements a region computes from their indices.',
  operands: { dynamicExtents: variadic(index) },
  results: { result: rankedTensor },
  regions: { body: 'block' },
  traits: RecursiveEffects,
  speculatable: (op) => op.dynamicExtents.every(isSurelySize),
  endsWith: Yield,
  format: '$dynamicExtents $body attr-dict `:` type($result)',
  resultNames: () => 'generated',
  verify: (op) => checkDynamicSizes(op.result.type, op.dynamicExtents) ?? checkElementBody(op.body, op.result.type),
  evaluate: ({ dynamicExtents }, op, machine) =>
    Grid.generate(
      runtimeShape(op.result.type, dynamicExtents),
      (indices) => machine.run(op.body, indices.map(toIndex))[0],
    ),
});
export type GenerateOp = OpOf<typeof Generate>;

ResultShapes.implement(Empty, (op) => ({ sizesOf: () => mergeSizes(op.result.type.shape, op.dynamicSizes) }));
ResultShapes.implement(Splat, (op) => ({ sizesOf: () => mergeSizes(op.aggregate.type.shape, op.dynamicSizes) }));
ResultShapes.implement(Generate, (op) => ({ sizesOf: () => mergeSizes(op.result.type.shape, op.dynamicExtents) }));
