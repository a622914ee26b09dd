/** TOSA's own types, and the tensors that its operators take. */
import {
  type AnyTensorType,
  anyTensor,
  asGrid,
  asInt,
  DenseAttr,
  type DialectType,
  definePlainType,
  defineType,
  FloatType,
  Grid,
  IntegerType,
  i1,
  i8,
  index,
  TensorType,
  type Type,
  type TypeConstraint,
  toDense,
  where,
} from '../../ir/index.ts';
import { storageOf, storageTypeOf } from '../quant/index.ts';

/** Far more than any tensor's rank, and few enough that a list of them costs nothing. */
export const MOST_ENTRIES = 1024;

/** `!tosa.shape<rank>`: a list of sizes, or of other integers that go with dimensions. It runs as a `Grid` of one dimension. */
export const ShapeType = defineType<{ rank: number }>('tosa.shape', {
  summary: 'A list of sizes or offsets, one for each dimension.',
  parse: (p) => p.enclosed('<', () => ({ rank: p.integer() })),
  spell: ({ rank }) => `<${rank}>`,
  verify: ({ rank }) =>
    rank >= 0 && rank <= MOST_ENTRIES ? undefined : `has 0 to ${MOST_ENTRIES} entries, not ${rank}`,
  fromConstant(attr, { rank }) {
    const entries = toDense(attr);
    return entries && Grid.generate([rank], ([i]) => entries.at(i));
  },
  toConstant: (value) => shapeAttr(asGrid(value).data.map(asInt)),
});

/** The `dense<...> : tensor<Nxindex>` that holds a shape. */
export function shapeAttr(entries: readonly (number | bigint)[]): DenseAttr {
  return DenseAttr.get(TensorType.get([entries.length], index), entries.map(BigInt));
}

export const shapeOfRank = (rank: number): typeof anyShape =>
  where(anyShape, `a !tosa.shape<${rank}>`, (type) => type.params.rank === rank);
export const anyShape: TypeConstraint<DialectType<{ rank: number }>> = ShapeType;

/** `!tosa.mxint8`: a byte that stands for its signed value over 64. */
export const mxint8 = definePlainType('tosa.mxint8');

const isQuantized = (type: Type): boolean => [4, 8, 16, 32].includes(storageOf(type)?.width ?? 0);
export const isInteger = (type: Type): type is IntegerType =>
  type instanceof IntegerType && type.signedness !== 'signed';
export const isFloat = (type: Type): type is FloatType => type instanceof FloatType;

/** The type that holds the elements of a tensor: for quantized ones, the signless integer that stores them. */
export function storedType({ type }: { readonly type: AnyTensorType }): Type {
  return storageTypeOf(type.element) ?? (type.element === mxint8 ? i8 : type.element);
}

/** The type whose values the elements have. Unlike `storedType`, it is unsigned where their storage is. */
export function arithmeticType(value: { readonly type: AnyTensorType }): Type {
  const storage = storageOf(value.type.element);
  return storage && !storage.isSigned ? IntegerType.get(storage.width, 'unsigned') : storedType(value);
}

/** A kind of element. `summary` completes "a tensor of ...". */
export interface Elements {
  readonly summary: string;
  test(type: Type): boolean;
}

export const only = (...types: Type[]): Elements => ({
  summary: types.join(' or '),
  test: (type) => types.includes(type),
});

export const numbers: Elements = {
  summary: 'signless or unsigned integers, floats or quantized numbers',
  test: (type) => isInteger(type) || isFloat(type) || isQuantized(type) || type === mxint8,
};
export const floats: Elements = { summary: 'floats', test: isFloat };

export type TensorConstraint = TypeConstraint<AnyTensorType, Type>;

/** TOSA has no empty tensors. An unranked one passes any demand on the shape. */
function shaped(what: string, elements: Elements, test: (shape: readonly number[]) => boolean): TensorConstraint {
  const fits = (type: AnyTensorType): boolean =>
    !(type instanceof TensorType) || (!type.shape.includes(0) && test(type.shape));
  return where(anyTensor, `${what} of ${elements.summary}`, (type) => elements.test(type.element) && fits(type));
}

export const tensorOf = (elements: Elements): TensorConstraint => shaped('a non-empty tensor', elements, () => true);
export const tensorOfRank = (rank: number, elements = numbers): TensorConstraint =>
  shaped(`a non-empty ${rank}-D tensor`, elements, (shape) => shape.length === rank);
export const tensorWithAxes = (elements = numbers): TensorConstraint =>
  shaped('a non-empty tensor, with at least one dimension,', elements, (shape) => shape.length > 0);
export const singleton = (elements = numbers): TensorConstraint =>
  shaped('a tensor<1x...>', elements, (shape) => shape.length === 1 && shape[0] === 1);

export const tensor = tensorOf(numbers);
export const boolTensor = tensorOf(only(i1));
export const zeroPoint = singleton({ summary: 'integers or floats', test: (type) => isInteger(type) || isFloat(type) });
