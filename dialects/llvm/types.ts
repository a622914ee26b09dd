import {
  anyOf,
  constraint,
  DYNAMIC,
  definePlainType,
  defineType,
  ensureDialect,
  FloatType,
  IntegerType,
  i1,
  isDynamic,
  type Parser,
  parseDimensions,
  quote,
  type Speller,
  spellInteger,
  type Type,
  type TypeConstraint,
  VectorType,
  where,
} from '../../ir/index.ts';

/** Within another LLVM type, an LLVM type goes without `!llvm.`. */
function spellInner(type: Type, speller: Speller): string {
  return speller.spell(type).replace(/^!llvm\./, '');
}

function parseInner(p: Parser, isAllowed: (type: Type) => boolean = isValueType): Type {
  const start = p.start;
  const parseOwn = p.kind === 'word' ? ensureDialect('llvm').types.get(p.token) : undefined;
  if (parseOwn) p.advance();
  const type = parseOwn ? p.nested(() => parseOwn(p)) : p.type();
  return isAllowed(type) ? type : p.fail(`${type} cannot be a part of this LLVM type`, start);
}

/** `!llvm.void`, the result of a function that gives nothing. */
export const voidType = definePlainType('llvm.void', { containers: [] });

/** Its parameter is the address space. */
export const PointerType = defineType<number>('llvm.ptr', {
  summary: 'An address.',
  parse(p) {
    const space = p.at('<') ? p.enclosed('<', () => p.integer()) : 0;
    return space >= 0 && space < 2 ** 32 ? space : p.fail(`${space} is no address space`, p.previousEnd - 1);
  },
  spell: (space) => (space === 0 ? '' : `<${space}>`),
});
/** `!llvm.ptr`, in the default address space. */
export const ptr = PointerType.get(0);

export const FixedArrayType = defineType<{ readonly length: number; readonly element: Type }>('llvm.array', {
  summary: 'A fixed number of values of one type.',
  containers: ['tensor', 'memref'],
  parse: (p) =>
    p.enclosed('<', () => {
      const start = p.start;
      const sizes = parseDimensions(p, (size, isScalable) => (isScalable ? DYNAMIC : size));
      if (sizes.length !== 1 || isDynamic(sizes[0])) p.fail('an array needs one static length', start);
      return { length: sizes[0], element: parseInner(p) };
    }),
  verify: ({ length }) => (Number.isInteger(length) && length >= 0 ? undefined : `cannot have the length ${length}`),
  spell: ({ length, element }, speller) => `<${spellInteger(length)} x ${spellInner(element, speller)}>`,
});

export interface StructParams {
  readonly members: readonly Type[];
  readonly isPacked?: boolean;
  readonly name?: string;
  readonly isOpaque?: boolean;
}

export const StructType = defineType<StructParams>('llvm.struct', {
  summary: 'A sequence of values of any types.',
  containers: ['tensor', 'memref'],
  parse: (p) =>
    p.enclosed('<', () => {
      const name = p.kind === 'string' ? p.string() : undefined;
      if (name !== undefined) p.expect(',');
      if (name !== undefined && p.accept('opaque')) return { name, members: [], isOpaque: true };
      return { name, isPacked: p.accept('packed'), members: p.list('(', () => parseInner(p)) };
    }),
  spell({ name, isPacked, isOpaque, members }, speller) {
    const body = `${isPacked ? 'packed ' : ''}(${members.map((member) => spellInner(member, speller)).join(', ')})`;
    return `<${name === undefined ? '' : `${quote(name)}, `}${isOpaque ? 'opaque' : body}>`;
  },
});

export interface SignatureParams {
  readonly result: Type;
  readonly inputs: readonly Type[];
  readonly isVariadic?: boolean;
}

export const SignatureType = defineType<SignatureParams>('llvm.func', {
  summary: 'What a function takes and gives.',
  containers: [],
  parse: (p) =>
    p.enclosed('<', () => {
      const result = parseInner(p, (type) => type === voidType || isValueType(type));
      const inputs: Type[] = [];
      let isVariadic = false;
      p.list('(', () => {
        if (isVariadic) p.fail(`'...' must come last`);
        isVariadic = p.accept('...');
        if (!isVariadic) inputs.push(parseInner(p));
      });
      return { result, inputs, isVariadic };
    }),
  spell({ result, inputs, isVariadic }, speller) {
    const list = [...inputs.map((input) => spellInner(input, speller)), ...(isVariadic ? ['...'] : [])];
    return `<${spellInner(result, speller)} (${list.join(', ')})>`;
  },
});

function isValueType(type: Type): boolean {
  return type !== voidType && !SignatureType.test(type);
}

/** `!llvm.array<length x element>`. */
export const arrayOf = (length: number, element: Type): Type => FixedArrayType.get({ length, element });
/** `!llvm.struct<(members)>`. */
export const structOf = (members: readonly Type[]): Type => StructType.get({ members });

/** The results of a function that returns `type`. */
export const resultsOf = (type: Type): Type[] => (type === voidType ? [] : [type]);

/** The type of an aggregate's member, or undefined if there is none at this position. */
export function memberType(type: Type, position: readonly number[]): Type | undefined {
  let member: Type | undefined = type;
  for (const step of position) {
    if (StructType.test(member)) member = member.params.members[step];
    else if (FixedArrayType.test(member) && step >= 0 && step < member.params.length) member = member.params.element;
    else return undefined;
  }
  return member;
}

const FLOAT_NAMES = new Map([
  ['f16', 'half'],
  ['bf16', 'bfloat'],
  ['f32', 'float'],
  ['f64', 'double'],
  ['f80', 'x86_fp80'],
  ['f128', 'fp128'],
]);

/** What LLVM IR calls a float type, if it has it. */
export const floatName = (type: FloatType): string | undefined => FLOAT_NAMES.get(type.spell());

const isInteger = (type: Type): type is IntegerType => type instanceof IntegerType && type.signedness === 'signless';
const isFloat = (type: Type): type is FloatType => type instanceof FloatType && floatName(type) !== undefined;
const isScalar = (type: Type): boolean => isInteger(type) || isFloat(type) || PointerType.test(type);
const isVector = (type: Type): type is VectorType =>
  type instanceof VectorType && type.rank === 1 && isScalar(type.element);

/** The types that have a counterpart in LLVM IR. */
export function isCompatible(type: Type): boolean {
  if (isScalar(type) || isVector(type) || type === voidType) return true;
  if (FixedArrayType.test(type)) return isCompatible(type.params.element);
  if (StructType.test(type)) return type.params.members.every(isCompatible);
  return SignatureType.test(type) && [type.params.result, ...type.params.inputs].every(isCompatible);
}

function scalarOrVector<T extends Type>(summary: string, test: (type: Type) => type is T): TypeConstraint<Type, T> {
  return { summary: `${summary} or a 1-D vector of them`, test: (type) => test(isVector(type) ? type.element : type) };
}

export const anyValue: TypeConstraint = {
  summary: 'a type that LLVM has values of',
  test: (type) => isValueType(type) && isCompatible(type),
};
export const oneDimVector = constraint<VectorType, Type>('a 1-D vector of a type that LLVM has', isVector);
export const aggregate = anyOf(StructType, FixedArrayType);
export const nonAggregate = where(
  anyValue,
  'an LLVM type other than a struct or an array',
  (type) => !aggregate.test(type),
);
export const integers = scalarOrVector('a signless integer', isInteger);
export const booleans = scalarOrVector('an i1', (type): type is IntegerType => type === i1);
export const floats = scalarOrVector('a float that LLVM has', isFloat);
export const pointers = scalarOrVector('a pointer', (type) => PointerType.test(type));
