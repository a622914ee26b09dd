import * as arith from '../../../api/dialects/arith.ts';
import * as math from '../../../api/dialects/math.ts';
import type { Value } from '../../../api/index.ts';
import { type IntPredicate, isAlways, isNever } from '../dialect/code.ts';
import { Overflows } from '../dialect/ops.ts';
import type { Val } from '../emit/arena.ts';
import type { Emitter } from '../emit/emitter.ts';
import { calculateDecimal, type Operation, spellsFloat } from '../host/decimals.ts';
import { NANOSECONDS_IN } from '../host/times.ts';
import { BOOL, type DataType, DECIMAL, F32, F64, I64, NULL, U64 } from '../types.ts';
import {
  cast,
  convert,
  converts,
  difference,
  literalTerm,
  mayRound,
  nearest,
  passOn,
  timestampFor,
  unifiedType,
  unify,
} from './conversions.ts';
import {
  type Builtin,
  type Builtins,
  builtin,
  type Call,
  guarded,
  lanewise,
  type Term,
  term,
  wrongTypes,
} from './terms.ts';

/** The arguments in their common type, which must be a number or a decimal. */
export function numbers(call: Call, wanted: 'numbers' | 'integers' = 'numbers'): Term[] {
  const found = unifiedType(call.args);
  const type = found === NULL ? I64 : found;
  if (!type || !(wanted === 'integers' ? type.kind === 'int' : type.isNumber || type === DECIMAL))
    wrongTypes(call, wanted);
  return call.args.map((arg) => convert(arg, type));
}

const INTEGER_OPS = { add: arith.AddI, sub: arith.SubI, mul: arith.MulI };
const FLOAT_OPS = { add: arith.AddF, sub: arith.SubF, mul: arith.MulF, div: arith.DivF, rem: arith.RemF };

export function calculate(
  e: Emitter,
  operation: Operation,
  type: DataType,
  [lhs, rhs]: readonly Value[],
  valid: Value,
): Value {
  if (type.kind === 'float') return e.binary(FLOAT_OPS[operation], lhs, rhs);
  const overflow = `integer overflow in ${type}`;
  if (operation !== 'div' && operation !== 'rem') {
    if (!isNever(valid))
      e.check(e.and(valid, e.b.fold(Overflows, { operation, unsigned: !type.isSigned, lhs, rhs })), overflow);
    return e.binary(INTEGER_OPS[operation], lhs, rhs);
  }
  const isZero = e.compare(rhs, 'eq', 0);
  const wraps = type.isSigned ? e.and(e.compare(lhs, 'eq', type.min), e.compare(rhs, 'eq', -1)) : e.bool(false);
  e.check(e.and(valid, isZero), 'division by zero');
  if (operation === 'div') e.check(e.and(valid, wraps), overflow);
  const [signed, unsigned] = operation === 'div' ? [arith.DivSI, arith.DivUI] : [arith.RemSI, arith.RemUI];
  return e.binary(type.isSigned ? signed : unsigned, lhs, e.select(e.or(isZero, wraps), 1, rhs));
}

/** Arithmetic on bare literals gives a bare literal, so `1.96 * 1.96` can still become an f32. */
function foldBare(operation: Operation, [{ bare: a }, { bare: b }]: readonly Term[]): Term | undefined {
  if (typeof a === 'bigint' && typeof b === 'bigint') {
    if (b === 0n) return undefined;
    const exact = { add: a + b, sub: a - b, mul: a * b, div: a / b, rem: a % b }[operation];
    return I64.holds(exact) ? literalTerm(exact) : undefined;
  }
  if (![a, b].every((value) => typeof value === 'number' || typeof value === 'bigint')) return undefined;
  const [x, y] = [Number(a), Number(b)];
  return literalTerm({ add: x + y, sub: x - y, mul: x * y, div: x / y, rem: x % y }[operation]);
}

/** Decimals are computed in JavaScript. */
export function exactly({ name }: Call, args: readonly Term[], compute: (...values: string[]) => string): Term {
  const call = (values: unknown[]): string => compute(...values.map(String));
  const host = { name, parameters: args.map(({ type }) => type), result: DECIMAL, call };
  return guarded(DECIMAL, args, (e, data) =>
    e.callHost(
      host,
      data.map((each) => e.present(each)),
    ),
  );
}

function arithmetic(operation: Operation, isChecked = true): Builtin {
  return builtin(2, 2, (call) => {
    const args = numbers(call);
    const { type } = args[0];
    if (type === DECIMAL) return exactly(call, args, (a, b) => calculateDecimal(operation, a, b));
    return (
      foldBare(operation, call.args) ??
      lanewise(type, args, (e, data, valid) => calculate(e, operation, type, data, isChecked ? valid : e.bool(false)))
    );
  });
}

/** A remainder depends on the last digits, so an integer is never rounded on its way to one. */
function remainder(call: Call): Term {
  const { type } = numbers(call)[0];
  if (!call.args.some((arg) => mayRound(arg, type))) return arithmetic('rem').check(call);
  const [dividend, { bare }] = call.args;
  const divisor = typeof bare === 'number' && Number.isInteger(bare) ? BigInt(Math.abs(bare)) : 0n;
  if (divisor === 0n || dividend.type.kind !== 'int' || !dividend.type.holds(divisor))
    return arithmetic('rem').check({ ...call, args: call.args.map((arg) => passOn(arg, type)) });
  const rest = call.apply('%', dividend, literalTerm(divisor));
  const float = divisor <= Number.MAX_SAFE_INTEGER ? convert(rest, type) : passOn(rest, type);
  // As a float, a remainder of zero has the dividend's sign.
  return lanewise(type, [float, convert(dividend, type)], (e, [lhs, rhs]) => e.b.fold(math.CopySign, { lhs, rhs }));
}

/** The quotient of integers or decimals is an f64, but dividing them by zero is still an error. */
function fraction(call: Call): Term {
  if (numbers(call)[0].type.kind === 'float') return call.apply('typed /', ...call.args);
  const [{ bare: a }, { bare: b }] = call.args;
  if (typeof a === 'bigint' && typeof b === 'bigint' && b !== 0n) return literalTerm(Number(a) / Number(b));
  const args = call.args.map((arg) => convert(arg, F64));
  return lanewise(F64, args, (e, [lhs, rhs], valid) => {
    e.check(e.and(valid, relate(e, F64, rhs, 'eq', e.like(0, rhs.type))), 'division by zero');
    return e.binary(arith.DivF, lhs, rhs);
  });
}

function bitwise(operation: 'and' | 'or' | 'xor'): Builtin {
  return builtin(2, 2, (call) => {
    const args = unifiedType(call.args) === BOOL ? unify(call.args, 'the operands') : numbers(call, 'integers');
    return lanewise(args[0].type, args, (e, [a, b]) => e[operation](a, b));
  });
}

/** Bits that leave the type are dropped, and zeros come in from either side. */
function shift(direction: 'shiftLeft' | 'shiftRight'): Builtin {
  return builtin(2, 2, (call) => {
    numbers(call, 'integers');
    const [value] = numbers({ ...call, args: [call.args[0]] });
    const { bits } = value.type;
    return lanewise(value.type, [value, convert(call.args[1], I64)], (e, [data, count], valid) => {
      e.check(e.and(valid, e.compare(count, 'slt', 0)), 'a shift by a negative count');
      return e.select(e.compare(count, 'uge', bits), 0, e[direction](data, e.resize(e.and(count, bits - 1), bits)));
    });
  });
}

export type Relation = 'eq' | 'ne' | 'lt' | 'le' | 'gt' | 'ge';

function relate(e: Emitter, type: DataType, lhs: Value, relation: Relation, rhs: Value): Value {
  if (type.kind === 'float')
    return e.b.fold(arith.CmpF, { predicate: relation === 'ne' ? 'une' : `o${relation}`, lhs, rhs });
  const predicate: IntPredicate =
    relation === 'eq' || relation === 'ne' ? relation : `${type.isSigned ? 's' : 'u'}${relation}`;
  return e.compare(lhs, predicate, rhs);
}

/** Joins many terms by an operator, in a tree that is only as deep as it must be. */
export function joinAll(call: Call, operator: string, terms: readonly Term[]): Term {
  if (terms.length === 1) return terms[0];
  const half = terms.length >> 1;
  return call.apply(
    operator,
    joinAll(call, operator, terms.slice(0, half)),
    joinAll(call, operator, terms.slice(half)),
  );
}

/** Compares a float with a whole literal that its type lacks. Only the nearest float could be taken for the literal. */
function compareWithWhole(args: readonly Term[], relation: Relation): Term | undefined {
  const side = args.findIndex(({ type, bare }) => type.kind === 'float' && bare === undefined);
  if (side < 0) return undefined;
  const [{ type }, { bare, digits }] = [args[side], args[1 - side]];
  const whole = type === F32 && digits && /^-?\d+\.0*$/.test(digits) ? BigInt(digits.split('.')[0]) : bare;
  if (typeof whole !== 'bigint' || !mayRound(literalTerm(whole), type)) return undefined;
  const near = nearest(whole, type);
  const isLess = side === 0 ? near < whole : whole < near;
  const atNearest = { eq: false, ne: true, lt: isLess, le: isLess, gt: !isLess, ge: !isLess }[relation];
  return lanewise(BOOL, [args[side]], (e, [float]) => {
    const sides = [float, e.like(near, float.type)];
    const elsewhere = relate(e, type, sides[side], relation, sides[1 - side]);
    return e.select(relate(e, type, float, 'eq', sides[1]), e.bool(atNearest), elsewhere);
  });
}

/** Compares values whose common type would not hold both. */
function compareUnlike({ name, args, apply }: Call, common: DataType, relation: Relation): Term | undefined {
  const types = args.map(({ type }) => type);
  if (types.includes(NULL) || types[0] === types[1]) return undefined;
  if (common === I64 && types.includes(U64))
    return lanewise(BOOL, args, (e, data) => {
      const [a, b] = data.map((value, i) => e.resize(value, 128, types[i].isSigned));
      return relate(e, I64, a, relation, b);
    });
  const long = args.findIndex(
    ({ type, bare }) => type.kind === 'int' && type.bits === 64 && !Number.isSafeInteger(Number(bare)),
  );
  const digits = long >= 0 && common === F64 && args[1 - long].digits;
  if (digits && !spellsFloat(digits)) return apply(name, ...args.map((arg) => cast(arg, DECIMAL)));
  if (common === F64 && long >= 0)
    return lanewise(BOOL, [args[long], convert(args[1 - long], F64)], (e, [whole, float]) => {
      const sides = [difference(e, whole, types[long], float), e.like(0, float.type)];
      return relate(e, F64, sides[long], relation, sides[1 - long]);
    });
  if (common.kind !== 'timestamp' || common.unit !== 'ns') return undefined;
  const times = args.map((arg) => convert(arg, timestampFor(arg, common.zone)));
  return lanewise(BOOL, times, (e, data) => {
    const [a, b] = data.map((ticks, i) => e.mul(e.resize(ticks, 128, true), NANOSECONDS_IN[times[i].type.unit]));
    return relate(e, I64, a, relation, b);
  });
}

function comparison(relation: Relation): Builtin {
  return builtin(2, 2, (call) => {
    const type = unifiedType(call.args);
    const isEquality = relation === 'eq' || relation === 'ne';
    if (!type || type.kind === 'list' || (type.kind === 'struct' && !isEquality))
      wrongTypes(call, 'two values that can be compared');
    const unlike = compareWithWhole(call.args, relation) ?? compareUnlike(call, type, relation);
    if (unlike) return unlike;
    // Structs keep their own types, so that each pair of fields is compared exactly.
    const args = call.args.map((arg) => (arg.type.kind === 'struct' ? arg : convert(arg, type)));
    if (type.isText)
      return lanewise(BOOL, [call.apply('_compare', ...args)], (e, [order]) =>
        relate(e, I64, order, relation, e.like(0)),
      );
    if (type.kind !== 'struct') return lanewise(BOOL, args, (e, [a, b]) => relate(e, type, a, relation, b));
    const fields = type.fields.map((_, i) =>
      call.apply(call.name, ...args.map((arg) => call.apply('_field', arg, literalTerm(arg.type.fields[i].name)))),
    );
    return joinAll(call, relation === 'eq' ? 'and' : 'or', [literalTerm(relation === 'eq'), ...fields]);
  });
}

function conditions(call: Call): Term[] {
  if (!call.args.every((arg) => converts(arg, BOOL))) wrongTypes(call, 'bool');
  return call.args.map((arg) => convert(arg, BOOL));
}

/** `decisive` settles the result, NULL or not on the other side. The right side runs only if the left did not settle it. */
function logic(decisive: boolean): Builtin {
  return builtin(2, 2, (call) => {
    const [left, right] = conditions(call);
    return term(BOOL, [left, right], (e) => {
      const settles = ({ data, valid }: Val): Value => e.and(valid, decisive ? data : e.not(data));
      const a = e.value(left);
      const rest = (): Val[] => {
        const b = e.value(right);
        return [isAlways(a.valid) ? b : { data: b.data, valid: e.or(settles(b), e.and(a.valid, b.valid)) }];
      };
      return e.branch(settles(a), () => [e.present(e.bool(decisive))], rest)[0];
    });
  });
}

/** Takes a test and a value for each arm, and then the value for none. */
function choice({ args }: Call): Term {
  const tests = args.filter((_, i) => i % 2 === 0 && i < args.length - 1).map((test) => convert(test, BOOL));
  const values = unify(
    args.filter((_, i) => i % 2 === 1 || i === args.length - 1),
    'the branches',
  );
  const from = (e: Emitter, i: number): Val[] =>
    i === tests.length
      ? [e.value(values[i])]
      : e.branch(
          e.isTrue(e.value(tests[i])),
          () => [e.value(values[i])],
          () => from(e, i + 1),
        );
  return term(values[0].type, [...tests, ...values], (e) => from(e, 0)[0]);
}

function coalesce(call: Call): Term {
  const args = unify(call.args, `the arguments of '${call.name}'`);
  const from = (e: Emitter, i: number): Val[] => {
    const val = e.value(args[i]);
    return i === args.length - 1
      ? [val]
      : e.branch(
          val.valid,
          () => [e.present(val.data)],
          () => from(e, i + 1),
        );
  };
  return term(args[0].type, args, (e) => from(e, 0)[0]);
}

export const OPERATORS: Builtins = {
  '+': arithmetic('add'),
  '-': arithmetic('sub'),
  '*': arithmetic('mul'),
  '/': builtin(2, 2, fraction),
  'typed /': builtin(2, 2, (call) => (unifiedType(call.args) === DECIMAL ? fraction : arithmetic('div').check)(call)),
  '%': builtin(2, 2, remainder),
  // The library's own arithmetic is on sizes and positions, which cannot overflow.
  '_+': arithmetic('add', false),
  '_-': arithmetic('sub', false),
  '_*': arithmetic('mul', false),
  _checked_product: arithmetic('mul'),
  mod: builtin(2, 2, remainder),
  div: builtin(2, 2, (call) =>
    arithmetic('div').check(unifiedType(call.args) === DECIMAL ? call : { ...call, args: numbers(call, 'integers') }),
  ),
  'unary +': builtin(1, 1, (call) => (call.args[0].type.isNumber ? call.args[0] : numbers(call)[0])),
  'unary -': builtin(1, 1, (call) => {
    const [value] = numbers(call);
    const { bare, digits } = call.args[0];
    if (typeof bare === 'number') return literalTerm(-bare, digits && `-${digits}`.replace('--', ''));
    if (value.type.kind !== 'float') return call.apply('-', literalTerm(0n), call.args[0]);
    return lanewise(value.type, [value], (e, [operand]) => e.b.fold(arith.NegF, { operand }));
  }),
  'unary ~': builtin(1, 1, (call) => {
    const args = numbers(call, 'integers');
    return lanewise(args[0].type, args, (e, [data]) => e.not(data));
  }),
  '&': bitwise('and'),
  '|': bitwise('or'),
  '^': bitwise('xor'),
  '<<': shift('shiftLeft'),
  '>>': shift('shiftRight'),
  '==': comparison('eq'),
  '!=': comparison('ne'),
  '<': comparison('lt'),
  '<=': comparison('le'),
  '>': comparison('gt'),
  '>=': comparison('ge'),
  and: logic(false),
  or: logic(true),
  '||': builtin(2, 2, (call) => {
    const has = (kind: DataType['kind']): boolean => call.args.some(({ type }) => type.kind === kind);
    if (!has('list') && !has('string')) wrongTypes(call, 'strings, lists or conditions');
    return call.apply(has('list') ? 'array_concat' : 'concat', ...call.args);
  }),
  not: builtin(1, 1, (call) => lanewise(BOOL, conditions(call), (e, [data]) => e.not(data))),
  in: builtin(2, Infinity, (call) =>
    joinAll(
      call,
      'or',
      call.args.slice(1).map((item) => call.apply('==', call.args[0], item)),
    ),
  ),
  if: builtin(3, 3, choice),
  case: builtin(3, Infinity, choice),
  'is null': builtin(1, 1, ({ args }) => term(BOOL, args, (e) => e.present(e.not(e.value(args[0]).valid)))),
  coalesce: builtin(1, Infinity, coalesce),
  ifnull: builtin(2, 2, coalesce),
  nullif: builtin(2, 2, (call) => call.apply('if', call.apply('==', ...call.args), literalTerm(null), call.args[0])),
  nullifzero: builtin(1, 1, (call) => call.apply('nullif', numbers(call)[0], literalTerm(0n))),
  zeroifnull: builtin(1, 1, (call) => call.apply('ifnull', numbers(call)[0], literalTerm(0n))),
};
