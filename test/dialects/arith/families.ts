/** Families of functions that between them set off every fold and canonical form of the integer ops. */
import { range } from '../../../ir/index.ts';
import { apply, argument, cast, combinations, compare, constant, type Expr, op, select } from './expressions.ts';

const [x, y, flag] = [argument('i4'), argument('i4'), argument('i1')];
const constants = range(-8, 8).map((value) => constant(value));
const [zero, one, allOnes] = [0, 1, -1].map((value) => constant(value));
const bools = [0, 1].map((value) => constant(value, 'i1'));

const PROMISES = ['', ' overflow<nsw>', ' overflow<nuw>'];
const promising = (...names: string[]) => names.flatMap((name) => PROMISES.map((promise) => name + promise));
const BITWISE = ['andi', 'ori', 'xori'];
const BINARY = [
  ...promising('addi', 'subi', 'muli', 'shli'),
  ...['divsi', 'divui', 'shrsi', 'shrui'].flatMap((name) => [name, `${name} exact`]),
  ...'ceildivsi ceildivui floordivsi remsi remui maxsi maxui minsi minui'.split(' '),
  ...BITWISE,
];
const PREDICATES = 'eq ne slt sle sgt sge ult ule ugt uge'.split(' ');
const FLOAT_PREDICATES = 'false oeq ogt oge olt ole one ord ueq ugt uge ult ule une uno true'.split(' ');
const EXTENSIONS = ['extsi', 'extui'];

const bothOrders = (name: string, a: Expr, b: Expr) => [apply(name, a, b), apply(name, b, a)];

function extended(name: string, a: Expr, b: Expr): Expr[] {
  const isSum = name === 'addui_extended';
  const spell = (p: string, q: string) => `arith.${name} ${p}, ${q} : ${a.type}${isSum ? ', i1' : ''}`;
  return [0, 1].map((picked) => ({ ...op(isSum && picked ? 'i1' : a.type, [a, b], spell), resultCount: 2, picked }));
}

function castsOf(source: Expr): Expr[] {
  const width = Number(source.type.slice(1));
  return [1, 2, 4, 6].flatMap((to) =>
    (to > width ? EXTENSIONS : to < width ? promising('trunci') : ['bitcast']).map((name) =>
      cast(name, source, `i${to}`),
    ),
  );
}

const wide = (name: string, source: Expr) => cast(name, source, 'i6');

export const FAMILIES: Record<string, () => Expr[]> = {
  'one op with a constant or a repeated operand': () =>
    BINARY.flatMap((name) => [
      ...[x, ...constants].flatMap((other) => bothOrders(name, x, other)),
      ...[flag, ...bools].flatMap((other) => bothOrders(name, flag, other)),
    ]),
  'constants under a promise': () =>
    combinations(promising('addi', 'subi', 'muli', 'shli'), constants, constants).map(([name, a, b]) =>
      apply(name, a, b),
    ),
  'two ops that share an operand': () =>
    combinations(BINARY, [...promising('addi', 'subi', 'muli'), ...BITWISE], [y, allOnes], [x, y]).flatMap(
      ([outer, inner, other, shared]) => bothOrders(outer, apply(inner, x, other), shared),
    ),
  'two constant offsets': () =>
    combinations(PROMISES, constants, constants).flatMap(([promise, a, b]) => {
      const offsets = (base: Expr, by: Expr) => [
        apply(`addi${promise}`, base, by),
        ...bothOrders(`subi${promise}`, base, by),
      ];
      return offsets(x, a).flatMap((inner) => offsets(inner, b));
    }),
  'two constant factors': () =>
    combinations(promising('muli'), constants, constants).map(([name, a, b]) => apply(name, apply(name, x, a), b)),
  'extended ops': () =>
    ['addui_extended', 'mulsi_extended', 'mului_extended'].flatMap((name) => [
      ...[y, ...constants].flatMap((other) => extended(name, x, other)),
      ...bools.flatMap((other) => extended(name, flag, other)),
    ]),
  'chains of casts': () => [x, flag].flatMap(castsOf).flatMap(castsOf),
  'casts through index': () =>
    combinations(
      ['index_cast', 'index_castui'],
      ['index_cast', 'index_castui'],
      [x, ...EXTENSIONS.map((name) => wide(name, x))],
      ['i4', 'i6'],
    ).map(([outer, inner, source, type]) => cast(outer, cast(inner, source, 'index'), type)),
  'truncated shifts': () =>
    combinations(promising('trunci'), ['shrsi', 'shrsi exact'], constants, ['i1', 'i2', 'i3']).map(
      ([name, shift, amount, type]) => cast(name, apply(shift, x, amount), type),
    ),
  'ops on extensions': () =>
    combinations(EXTENSIONS, EXTENSIONS).flatMap(([left, right]) => [
      ...BITWISE.map((name) => apply(name, wide(left, x), wide(right, y))),
      ...PREDICATES.map((predicate) => compare(predicate, wide(left, x), wide(right, y))),
    ]),
  comparisons: () =>
    PREDICATES.flatMap((predicate) => [
      ...[x, ...constants].map((other) => compare(predicate, other, x)),
      ...bools.flatMap((bool) => [compare(predicate, flag, bool), apply('xori', compare(predicate, x, y), bool)]),
      ...combinations(EXTENSIONS, [zero, one, allOnes]).map(([name, other]) =>
        compare(predicate, cast(name, flag, 'i4'), other),
      ),
    ]),
  'comparisons after conversion to a float': () =>
    combinations(
      FLOAT_PREDICATES,
      ['sitofp', 'uitofp'],
      ['f32', 'f8E5M2'],
      [-10, -8, -2.5, -0.5, 0, 0.5, 3, 7, 8, 12, 16, 20],
    ).map(([predicate, name, type, bound]) =>
      compare(predicate, cast(name, x, type), constant(bound.toFixed(1), type)),
    ),
  selects: () => {
    const conditions = [
      flag,
      ...bools,
      apply('xori', flag, bools[1]),
      ...['eq', 'ne', 'slt'].map((predicate) => compare(predicate, x, y)),
    ];
    const values = [x, y, zero, one, op('i4', [], () => 'ub.poison : i4'), select(flag, x, y)];
    return [...combinations(conditions, values, values), ...combinations([flag], bools, bools)].map(([c, a, b]) =>
      select(c, a, b),
    );
  },
};
