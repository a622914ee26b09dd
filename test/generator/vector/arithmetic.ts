/** Makers of elementwise ops, reductions and products. Integers wrap, and floats are kept small enough to be exact. */

import { range } from '../../../ir/index.ts';
import { loopAttributes } from '../text.ts';
import { isScalable, mostOf, Type, widthOf } from './types.ts';

const MOST_ITERATIONS = 96;

function kindFor(p, { isFloat }) {
  if (p.oneIn(2)) return 'add';
  return p.oneOf(
    (isFloat ? 'add minnumf maxnumf minimumf maximumf' : 'add mul minui minsi maxui maxsi and or xor').split(' '),
  );
}

function combined(p, name, type, operands) {
  return p.op(`arith.${name}${type.isFloat ? 'f' : 'i'} ${operands} : ${type}`);
}

export function binary(p, type) {
  const from = type.operand(2);
  if (!from) return;
  const operands = p.oneOf([
    () => p.alike(() => p.value(from, 'broadcast', 'transpose')),
    () => [p.value(from, 'broadcast', 'transpose'), p.value(from, 'constant')],
    () => [p.value(from, 'contraction', 'binary'), p.value(from)],
  ])();
  const others = type.isFloat ? ['maximum', 'minnum', 'sub'] : ['sub', 'and', 'xor', 'maxs'];
  return combined(p, p.oneIn(3) ? p.oneOf(others) : 'add', type, operands);
}

/** A row in every row of a matrix, or with `isTurned` in every column. */
function repeated(p, type, isTurned) {
  const matrix = isTurned ? type.withDims(type.dims.toReversed()) : type;
  const row = type.withDims([p.oneIn(8) ? 1 : matrix.dims[1]]);
  const rows = p.op(`vector.broadcast ${p.value(row)} : ${row} to ${matrix}`);
  return isTurned ? p.op(`vector.transpose ${rows}, [1, 0] : ${matrix} to ${type}`) : rows;
}

export function multiply(p, type) {
  const from = type.operand(1, 2);
  if (!from) return;
  const isOuter = type.rank === 2 && p.oneIn(2);
  const factors = isOuter
    ? p.shuffled([!p.oneIn(6), p.oneIn(6)]).map((isTurned) => repeated(p, from, isTurned))
    : p.alike(() => p.value(from));
  return combined(p, 'mul', type, factors);
}

export function fma(p, type) {
  const from = type.operand(2, 2);
  if (!from || !type.isVector || !type.isFloat) return;
  return p.op(`vector.fma ${p.alike(() => p.value(from, 'broadcast', 'transpose'))}, ${p.value(from)} : ${type}`);
}

/** An op that has two results. */
export function wideProduct(p, type) {
  if (type.isFloat || type.element === 'index') return;
  return p.oneOf(p.results(2, `arith.mului_extended ${p.alike(() => p.value(type, 'broadcast'))} : ${type}`));
}

function castName(p, from, to) {
  const grows = widthOf(to.element) > widthOf(from.element);
  if (to.isFloat) return from.isFloat ? (grows ? 'extf' : 'truncf') : p.oneOf(['uitofp', 'sitofp']);
  if (from.element === 'index' || to.element === 'index') return 'index_cast';
  return grows ? p.oneOf(['extsi', 'extsi', 'extui']) : 'trunci';
}

export function cast(p, type) {
  const elements = type.isFloat ? 'f16 f16 f32 i1 i2' : 'i1 i2 i3 i4 i4 i8 i8 i16 i32 index';
  const from = type.withElement(p.oneOf(elements.split(' ').filter((element) => element !== type.element)));
  const source = p.value(from, 'bitCast', p.oneOf(['broadcast', 'transpose']));
  return p.op(`arith.${castName(p, from, type)} ${source} : ${from} to ${type}`);
}

/** `(a + 0) + b`, as a sum that was split leaves it. */
function sumWithZero(p, type) {
  const term = type.operand(4);
  if (!term) return p.value(type);
  const padded = combined(p, 'add', type, [p.value(term), p.splat(type, p.oneOf([0, 0, 0, 1]))]);
  return combined(p, 'add', type, [padded, p.value(term)]);
}

/** One reduction, or a chain of two. */
export function reduction(p, type) {
  const dims = p.oneIn(10) ? [] : p.dims(1);
  const from = type.operand(2 * new Type(dims).count + 1)?.withDims(dims);
  if (type.isVector || !from) return;
  const reduce = (kind, acc) => {
    const source = p.oneIn(3) ? sumWithZero(p, from) : p.value(from);
    const text = `vector.reduction <${kind}>, ${acc ? [source, acc] : source} : ${from} into ${type}`;
    // With every lane off, it would give an infinity or a negative zero.
    return !acc && type.isFloat ? p.op(text) : p.maybeMasked(text, dims, type);
  };
  const kind = kindFor(p, type);
  const first = reduce(kind, p.oneIn(3) ? undefined : p.value(from.scalar));
  return p.oneIn(2) ? first : reduce(p.oneIn(4) ? kindFor(p, type) : kind, first);
}

export function multiReduction(p, type) {
  if (type.isVector && type.rank === 0) return;
  const summed = p.dims(p.oneOf([type.isVector ? 0 : 1, 1, 1, 2]));
  const reduced = p.shuffled(range(type.rank + summed.length)).slice(0, summed.length);
  const kept = [...(type.dims ?? [])];
  const dims = range(type.rank + summed.length).map((dim) => summed[reduced.indexOf(dim)] ?? kept.shift());
  const from = type.operand(new Type(summed).count + 1)?.withDims(dims);
  if (!from || from.count > MOST_ITERATIONS) return;
  const operands = [p.value(from, 'multiply'), p.value(from.withDims(type.dims))];
  return p.maybeMasked(
    `vector.multi_reduction <${kindFor(p, type)}>, ${operands} [${reduced.toSorted()}] : ${from} to ${type}`,
    dims,
    type,
  );
}

export function scan(p, type) {
  if (!type.isVector) return;
  const givesLast = type.rank === 0 || p.oneIn(3);
  const dim = p.below(type.rank + Number(givesLast));
  const dims = givesLast ? type.dims.toSpliced(dim, 0, p.dim()) : type.dims;
  const from = type.operand(mostOf(dims[dim]) + 1)?.withDims(dims);
  if (!from || from.count > MOST_ITERATIONS) return;
  const rest = from.withDims(dims.toSpliced(dim, 1));
  const attrs = `inclusive = ${p.oneIn(2)}, reduction_dim = ${dim}`;
  const text = `vector.scan <${kindFor(p, type)}>, ${p.value(from)}, ${p.value(rest)} {${attrs}} : ${from}, ${rest}`;
  return p.results(2, text)[Number(givesLast)];
}

export function outerProduct(p, type) {
  const from = type.operand(2, 2);
  if (!from || type.rank === 0 || type.rank > 2) return;
  if (type.rank === 2 && isScalable(type.dims[0]) && !isScalable(type.dims[1])) return;
  const [lhs, rhs] = [from.withDims(type.dims.slice(0, 1)), from.withAnyDims(type.dims.slice(1))];
  const factors = [p.value(lhs), p.value(rhs)];
  if (p.oneIn(4)) return p.op(`vector.outerproduct ${factors} : ${lhs}, ${rhs}`);
  const kind = `{kind = #vector.kind<${kindFor(p, type)}>}`;
  return p.maybeMasked(`vector.outerproduct ${factors}, ${p.value(from)} ${kind} : ${lhs}, ${rhs}`, type.dims, type);
}

/** The loops of a contraction. Each has a size, and the operands that use it: `l`, `r` and `a` for the accumulator. */
function loopsFor(p, type) {
  const isMatrix = type.rank === 2 && !p.oneIn(3);
  const users = isMatrix ? p.shuffled(['la', 'ra']) : range(type.rank).map(() => p.oneOf(['la', 'ra', 'lra']));
  const parallel = users.map((uses, dim) => ({ uses, size: type.dims[dim] }));
  const extra = p.oneIn(4) ? [p.oneOf(type.isVector ? ['lr', 'l', 'r'] : ['lr'])] : [];
  return { parallel, summed: ['lr', ...extra].map((uses) => ({ uses, size: p.dim() })) };
}

export function contraction(p, type) {
  if (type.isVector && type.rank === 0) return;
  const { parallel, summed } = loopsFor(p, type);
  const loops = p.oneIn(3) ? p.shuffled([...parallel, ...summed]) : [...p.shuffled(parallel), ...summed];
  const sizesOf = (used) => used.map(({ size }) => size);
  const term = type.operand(new Type(sizesOf(summed)).count + 1, 2);
  if (!term || new Type(sizesOf(loops)).count > MOST_ITERATIONS) return;
  const narrower = { i32: 'i8', i16: 'i4', f32: 'f16' }[type.element];
  const factor = narrower && p.oneIn(5) ? term.withElement(narrower) : term;
  const used = [...'lr'].map((operand) => p.shuffled(loops.filter(({ uses }) => uses.includes(operand))));
  const types = used.map((own) => factor.withDims(sizesOf(own)));
  const factors = p.alike((side) => p.value(types[side], 'transpose', 'broadcast', 'cast'));
  const acc = p.oneIn(p.depth > 1 ? 2 : 4) ? p.splat(type, 0) : p.value(term, 'transpose');
  const numbered = [...used, parallel].map((own) => own.map((loop) => loops.indexOf(loop)));
  const attrs = `${loopAttributes(range(loops.length), numbered)}, kind = #vector.kind<${kindFor(p, type)}>`;
  return p.maybeMasked(`vector.contract {${attrs}} ${factors}, ${acc} : ${types} into ${type}`, sizesOf(loops), type);
}
