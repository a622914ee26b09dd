import type { Attribute } from '../attributes/attribute.ts';
import {
  AffineMapAttr,
  DistinctAttr,
  FloatAttr,
  IntegerAttr,
  IntegerSetAttr,
  OpaqueAttr,
  StridedLayoutAttr,
  StringAttr,
  SymbolRefAttr,
  TypeAttr,
  UnitAttr,
} from '../attributes/builtin.ts';
import { ArrayAttr, DenseArrayAttr, DictionaryAttr } from '../attributes/collections.ts';
import { LocationAttr } from '../location.ts';
import { memo } from '../support/interned.ts';
import { didYouMean } from '../support/suggest.ts';
import { DYNAMIC } from '../types/sizes.ts';
import { FloatType, f64, IntegerType, i64, isNumberType, NoneType, type Type } from '../types/type.ts';
import { parseAffineMap, parseIntegerSet } from './parse-affine.ts';
import { parseDialectSymbol, type SymbolKind } from './parse-dialect-symbol.ts';
import { parseDense, parseDenseResource, parseSparse } from './parse-elements.ts';
import { parseLocation } from './parse-location.ts';
import { literalBits, parseNumberLiteral } from './parse-number.ts';
import { atType } from './parse-type.ts';
import type { Parser } from './parser.ts';

function parseTypeSuffix(p: Parser): Type | undefined {
  const type = p.accept(':') ? p.type() : undefined;
  return type instanceof NoneType ? undefined : type;
}

const dialectAttrs: SymbolKind<Attribute> = {
  noun: 'attribute',
  aliases: (p) => p.attrAliases,
  parsers: (dialect) => dialect.attributes,
  opaque: (p, dialect, body) => OpaqueAttr.get(dialect, body, parseTypeSuffix(p)),
};

/** Each reads what follows its keyword. */
const BY_KEYWORD = new Map<string, (p: Parser, type: Type | undefined) => Attribute>([
  ['true', () => IntegerAttr.bool(true)],
  ['false', () => IntegerAttr.bool(false)],
  ['unit', () => UnitAttr.instance],
  ['affine_map', (p) => AffineMapAttr.get(p.enclosed('<', () => parseAffineMap(p)))],
  ['affine_set', (p) => IntegerSetAttr.get(p.enclosed('<', () => parseIntegerSet(p)))],
  ['strided', (p) => p.enclosed('<', () => parseStrided(p))],
  ['array', (p) => p.enclosed('<', () => parseDenseArray(p))],
  ['loc', (p) => LocationAttr.get(p.enclosed('(', () => parseLocation(p)))],
  ['dense', parseDense],
  ['dense_resource', parseDenseResource],
  ['sparse', parseSparse],
  ['distinct', parseDistinct],
]);

export function atAttribute(p: Parser): boolean {
  if (p.kind === 'word') return BY_KEYWORD.has(p.token) || atType(p);
  return p.kind === 'punctuation' ? p.at('[') || p.at('{') || p.at('-') || p.at('(') : !/^[%^]|end/.test(p.kind);
}

export function parseAttribute(p: Parser, type: Type | undefined): Attribute {
  if (p.kind === 'integer' || p.kind === 'float' || p.at('-')) return parseNumber(p, type);
  if (p.kind === '#name') return parseDialectSymbol(p, dialectAttrs);
  if (p.kind === 'string') return StringAttr.get(p.string(), type ? undefined : parseTypeSuffix(p));
  if (p.kind === '@name') return parseSymbolRef(p);
  if (p.at('[')) return p.nested(() => ArrayAttr.get(p.list('[', () => p.attribute())));
  if (p.at('{')) return parseDictionary(p);
  const parseRest = BY_KEYWORD.get(p.token);
  if (!parseRest)
    return atType(p) ? TypeAttr.get(p.type()) : p.expected('an attribute', didYouMean(p.token, BY_KEYWORD.keys()));
  p.advance();
  return p.nested(() => parseRest(p, type));
}

export function parseDictionary(p: Parser): DictionaryAttr {
  const entries = new Map<string, Attribute>();
  const parseEntry = (): void => {
    const start = p.start;
    const name =
      p.kind === 'word' || p.kind === 'string' ? p.keywordOrString() : p.expected('the name of an attribute');
    if (name === '') p.fail('the name of an attribute cannot be empty', start);
    if (entries.has(name)) p.fail(`'${name}' is given twice`, start);
    entries.set(name, p.accept('=') ? p.attribute() : UnitAttr.instance);
  };
  p.nested(() => p.list('{', parseEntry));
  return DictionaryAttr.get(entries);
}

function parseNumber(p: Parser, given: Type | undefined): Attribute {
  const literal = parseNumberLiteral(p);
  const type = given ?? (p.accept(':') ? p.type() : literal.kind === 'float' ? f64 : i64);
  if (!isNumberType(type)) p.fail(`a number cannot have the type ${type}`, literal.start);
  const bits = literalBits(p, literal, type);
  return type instanceof FloatType ? FloatAttr.fromBits(bits, type) : IntegerAttr.get(bits, type);
}

function parseSymbolRef(p: Parser): Attribute {
  const path = [p.symbolName()];
  while (p.text.startsWith('::', p.start)) {
    p.seek(p.start + 2);
    path.push(p.symbolName());
  }
  return SymbolRefAttr.get(...path);
}

function parseStrided(p: Parser): Attribute {
  const size = (): number => (p.accept('?') ? DYNAMIC : p.integer());
  const strides = p.list('[', size);
  if (!p.accept(',')) return StridedLayoutAttr.get(0, strides);
  p.expect('offset');
  p.expect(':');
  return StridedLayoutAttr.get(size(), strides);
}

function parseDenseArray(p: Parser): Attribute {
  const start = p.start;
  const type = p.type();
  if (!(type instanceof IntegerType || type instanceof FloatType) || (type.width % 8 !== 0 && type.width !== 1)) {
    p.fail(`an array holds booleans, or integers or floats of whole bytes, not ${type}`, start);
  }
  return DenseArrayAttr.fromBits(
    p.accept(':') ? p.separated(() => literalBits(p, parseNumberLiteral(p), type)) : [],
    type,
  );
}

function parseDistinct(p: Parser): Attribute {
  const start = p.start;
  const id = p.enclosed('[', () => p.integer());
  const referenced = p.enclosed('<', () => (p.at('>') ? UnitAttr.instance : p.attribute()));
  const attr = memo(p.distinctAttrs, id, () => new DistinctAttr(referenced));
  return attr.referenced === referenced ? attr : p.fail(`distinct[${id}] already stands for ${attr.referenced}`, start);
}
