/** Makers of masks, and of what picks between values. */
import { isScalable, leastOf, mostOf, Type } from './types.ts';

const isMask = (type) => type.isVector && type.element === 'i1';

/** A bound within the dim, at its end or outside it. For a scalable dim it may follow vscale. */
function bound(p, dim) {
  const size = p.oneOf([leastOf(dim), mostOf(dim), mostOf(dim) + 1, 1 + p.below(mostOf(dim)), p.below(4) - 1]);
  if (p.oneIn(20)) return p.index(p.oneOf([-1, 1]) * 2 ** 40 + 1).name;
  if (!p.oneIn(isScalable(dim) ? 2 : 12)) return p.index(size, size < 0 ? 0 : Infinity).name;
  return p.op(`arith.muli ${p.op('vector.vscale')}, ${p.number(p.oneOf([leastOf(dim), size]))} : index`);
}

export function createMask(p, type) {
  if (!isMask(type)) return;
  return p.op(`vector.create_mask ${(type.rank > 0 ? type.dims : [1]).map((dim) => bound(p, dim))} : ${type}`);
}

export function constantMask(p, type) {
  if (!isMask(type)) return;
  const isEmpty = p.oneIn(6);
  const sizes = (type.rank > 0 ? type.dims : [1]).map((dim) =>
    isScalable(dim) || p.oneIn(2) ? leastOf(dim) : 1 + p.below(dim),
  );
  return p.op(`vector.constant_mask [${sizes.map((size) => (isEmpty ? 0 : size))}] : ${type}`);
}

export function compare(p, type) {
  if (type.element !== 'i1') return;
  const isStep = type.rank === 1 && p.oneIn(2);
  const from = new Type(type.dims, isStep ? 'index' : p.element());
  const operands = isStep
    ? [p.value(from, 'step'), p.splat(from, leastOf(type.dims[0]) - 1 + p.below(3))]
    : p.alike(() => p.value(from, 'broadcast', 'transpose'));
  const test = from.isFloat
    ? `cmpf ${p.oneOf(['olt', 'oeq', 'uge'])}`
    : `cmpi ${p.oneOf(['eq', 'ne', 'slt', 'sge', 'ult', 'ule', 'ugt', 'uge'])}`;
  return p.op(`arith.${test}, ${operands} : ${from}`);
}

export function select(p, type) {
  const isUniform = isMask(type) && p.oneIn(2);
  const test = type.isVector && !isUniform && p.oneIn(2) ? type.mask : type.mask.scalar;
  const operands = isUniform
    ? p.shuffled([0, -1]).map((lane) => p.splat(type, lane))
    : p.alike(() => p.value(type, 'broadcast', 'transpose'));
  return p.op(`arith.select ${p.value(test)}, ${operands} : ${test.isVector ? `${test}, ` : ''}${type}`);
}

export function emptyMask(p, type) {
  if (type.rank === 0) return;
  const operands = [p.mask(type.dims), ...(p.oneIn(4) ? [] : [p.value(type)])];
  return p.op(`vector.mask ${operands} { vector.yield ${p.value(type)} : ${type} } : ${type.mask} -> ${type}`);
}
