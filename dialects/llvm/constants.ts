import {
  ArrayAttr,
  type Attribute,
  anyAttrProp,
  CachedChecks,
  counted,
  DenseAttr,
  defineAttr,
  defineDialect,
  defineOp,
  ElementsAttr,
  FloatAttr,
  FloatType,
  IntegerAttr,
  IntegerType,
  i8,
  literalCount,
  PoisonAttr,
  Pure,
  StringAttr,
  stringToBytes,
  type Type,
  type TypeConstraint,
  VectorType,
} from '../../ir/index.ts';
import type { DefOf } from './arithmetic.ts';
import { anyValue, arrayOf, FixedArrayType, memberType } from './types.ts';

/** The type of the scalars in nested arrays and vectors, and how many there are at vscale 1. */
export function flatElements(type: Type): { element: Type; count: number } {
  if (type instanceof VectorType) return { element: type.element, count: literalCount(type) };
  if (!FixedArrayType.test(type)) return { element: type, count: 1 };
  const { element, count } = flatElements(type.params.element);
  return { element, count: count * type.params.length };
}

function checkElement(given: Type, wanted: Type): string | undefined {
  const fits =
    given instanceof FloatType
      ? given === wanted || (wanted instanceof IntegerType && wanted.width === given.width)
      : wanted instanceof IntegerType;
  return fits ? undefined : `cannot give a value of ${given} the type ${wanted}`;
}

/** Says why `value` is no constant of `type`. */
function checkConstant(value: Attribute, type: Type): string | undefined {
  if (value instanceof IntegerAttr || value instanceof FloatAttr) return checkElement(value.type, type);
  if (value instanceof StringAttr) {
    const wanted = arrayOf(stringToBytes(value.value).length, i8);
    return type === wanted ? undefined : `needs the type ${wanted} for this string, not ${type}`;
  }
  if (value instanceof ArrayAttr) {
    const { length } = value.items;
    const fits = memberType(type, [length - 1]) && !memberType(type, [length]);
    return fits ? undefined : `has ${counted(length, 'value')}, which is not what ${type} holds`;
  }
  if (!(value instanceof ElementsAttr)) return 'needs a number, a string, a list or a constant of many elements';
  const { element, count } = flatElements(type);
  if (element === type) return `needs a vector or an array type for many elements, not ${type}`;
  const isSplat = value instanceof DenseAttr && value.isSplat;
  if (type instanceof VectorType && type.isScalable && !isSplat)
    return 'can give a scalable vector only one value for all its elements';
  const given = literalCount(value.type);
  return given === count
    ? checkElement(value.type.element, element)
    : `has ${counted(given, 'element')}, but ${type} has ${count}`;
}

export const Constant = defineOp('llvm.mlir.constant', {
  summary: 'A number, a string or an aggregate of numbers.',
  results: { res: anyValue },
  props: { value: anyAttrProp },
  traits: Pure | CachedChecks,
  format: '`(` $value `)` attr-dict `:` type($res)',
  verify: (op) => checkConstant(op.value, op.res.type),
  constant: (op) => op.value,
});

function special(
  name: string,
  summary: string,
): { def: DefOf<{ results: { res: TypeConstraint } }>; value: Attribute } {
  const value = defineAttr<void>(`llvm.${name}`, { parse: () => undefined, spell: () => '' }).get();
  const def = defineOp(`llvm.mlir.${name}`, {
    summary,
    results: { res: anyValue },
    traits: Pure,
    format: 'attr-dict `:` type($res)',
    constant: () => value,
  });
  return { def, value };
}

const SPECIALS = [
  special('undef', 'A value whose bits may be anything.'),
  special('poison', 'A value that must not be depended on.'),
  special('zero', 'A value whose bits are all zero.'),
];
export const Undef = SPECIALS[0].def;
export const PoisonValue = SPECIALS[1].def;
export const Zero = SPECIALS[2].def;

defineDialect('llvm', {
  summary: 'The instructions and types of LLVM IR: the last stop before native code.',
  materialize(builder, value, res) {
    if (!anyValue.test(res)) return undefined;
    const def = value === PoisonAttr.instance ? PoisonValue : SPECIALS.find((known) => known.value === value)?.def;
    if (def) return builder.create(def, { res });
    return checkConstant(value, res) ? undefined : builder.create(Constant, { value, res });
  },
});
