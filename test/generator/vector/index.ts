/** Random vector programs: a few statements, in loops and branches, that print values and write memory. */
import { range } from '../../../ir/index.ts';
import { gather, load, maskedLoad, maskedStore, scatter, store } from './accesses.ts';
import * as arithmetic from './arithmetic.ts';
import { readCopy, writeCopy } from './copies.ts';
import * as masks from './masks.ts';
import * as moves from './moves.ts';
import { Program } from './program.ts';
import {
  disturb,
  insertWritten,
  near,
  read,
  showRead,
  somePlace,
  transferRows,
  update,
  writeAt,
  writes,
} from './transfers.ts';
import { Type } from './types.ts';

/** Emits the head of a loop that may not run at all, and fills its body. `carried` is the text of its `iter_args`. */
function forLoop(p, fill, carried = '') {
  const [counter, count] = [p.fresh('%i'), p.oneOf([0, 2, 2, 3])];
  const head =
    !carried && p.oneIn(4)
      ? `affine.for ${counter} = 0 to ${p.oneOf([count, p.number(count, true)])} {`
      : `scf.for ${counter} = ${p.number(0)} to ${p.index(count).name} step ${p.number(1)} ${carried} {`;
  const result = carried ? p.op(head) : p.lines.push(head);
  p.region(() => {
    p.pools.counters.push({ name: counter, most: Math.max(count - 1, 0) });
    fill();
  });
  return result;
}

/** A row of the vector, changed and repeated, which the next iteration takes out again. */
function rebroadcast(p, name, type) {
  const depth = 1 + p.below(type.rank);
  const part = type.withAnyDims(type.dims.slice(depth));
  const position = type.dims.slice(0, depth).map((dim) => (dim > 1 ? p.index(p.below(2), 2).name : 0));
  const taken = p.op(`vector.extract ${name}[${position}] : ${part} from ${type}`);
  return p.op(`vector.broadcast ${mixedWith(p, taken, part)} : ${part} to ${type}`);
}

const mixedWith = (p, name, type) =>
  p.op(`arith.${type.isFloat ? 'maximumf' : 'subi'} ${name}, ${p.value(type)} : ${type}`);

function loop(p, wanted) {
  const [name, type] = [p.fresh(), wanted.small];
  const carried = `iter_args(${name} = ${p.value(type)}) -> (${type})`;
  const fill = () => {
    p.pools.values.push({ name, type });
    const next = type.rank > 0 && !p.oneIn(3) ? rebroadcast(p, name, type) : mixedWith(p, name, type);
    p.lines.push(`scf.yield ${next} : ${type}`);
  };
  return forLoop(p, fill, carried);
}

const MAKERS = { ...moves, ...masks, ...arithmetic, read, readCopy, load, maskedLoad, gather, loop };
/**
 * Ops and their sources that meet too seldom by chance, each with the results that it has to have. Shapes, masks and
 * all other operands stay random, so most of these still miss some precondition of the rewrite that looks for them.
 */
const CHAINS = Object.entries({
  'extract bitCast': /^i(2|4|8|16)$/,
  'extract load': /./,
  'extract read': /^\w+$/,
  'extract shapeCast': /./,
  'extract createMask': /xi1>/,
  'extract fromElements': /^vector<\dx\w+>/,
  'slice bitCast': /xi(4|8|16)>/,
  'slice createMask': /xi1>/,
  'shapeCast constantMask': /xi1>/,
  'shapeCast broadcast': /./,
  'transpose contraction transpose': /<\dx\dx[if]/,
  'transpose createMask': /xi1>/,
  'transpose shapeCast': /1x/,
  'binary contraction': /i\d\d/,
  'binary transpose': /./,
  'contraction cast': /[if]32/,
  'contraction broadcast': /./,
  'multiReduction multiply': /./,
  'cast bitCast': /<[248]xi(8|16|32)>/,
  'bitCast cast': /<\dxi(8|16|32)>/,
  'bitCast insertSlice': /xi(16|32|64)>/,
  'fromElements toElements': /<\dx\w\d+>/,
  bitCast: /[48]xi3>|3xi(8|16|32)>/,
  reduction: /f(32|64)/,
  'reduction binary': /f(32|64)/,
  shuffle: /<[12]x/,
  compare: /<\dxi1>/,
  select: /xi1>/,
  slice: /<[12]x\d/,
  loop: /x/,
  insert: /x/,
  createMask: /<(1x)+[^x]*xi1>/,
  gather: /<[^x]*x\w\d+>/,
  load: /i[1248]>?$/,
});

function showValue(p) {
  const [chain, wanted] = p.oneIn(2) ? p.oneOf(CHAINS) : [p.oneOf(Object.keys(MAKERS)), /./];
  p.chain = chain.split(' ');
  for (;;) {
    // One lowering is for this shape alone.
    const isSquare = chain === 'transpose' && p.oneIn(3);
    const dims = isSquare ? p.shuffled([16, 16, 1]) : undefined;
    const type = dims ? new Type(dims, p.element()) : p.type(wanted);
    const made = p.make(p.chain[0], type);
    if (!made) continue;
    p.chain = [];
    return p.show(made, type);
  }
}

const ON_VALUES = [showValue];
const ON_TRANSFERS = [writes, writes, showRead, update, update, disturb];
const OTHERS = [store, store, maskedStore, scatter, insertWritten, insertWritten, writeCopy, transferRows];

function block(p, statements, count) {
  for (const _ of range(count)) {
    const fill = () => block(p, statements, 1 + p.below(2));
    if (p.pools.counters.length > 1 || !p.oneIn(statements === ON_TRANSFERS ? 3 : 10)) {
      p.oneOf(p.oneIn(4) ? OTHERS : statements)(p);
    } else if (p.oneIn(4)) {
      p.lines.push(`scf.if ${p.input(new Type(undefined, 'i1'))} {`);
      p.region(fill);
    } else forLoop(p, fill);
  }
}

/** Overwrites some of the memory that was used last. */
function interrupt(p) {
  const place = p.pools.places.at(-1);
  if (!place || place.array.isTensor) return;
  if (p.oneIn(3)) return disturb(p);
  const target = near(p, place, true);
  writeAt(p, target, p.input(target.type));
}

export function vectorProgram(seed) {
  const p = new Program(seed, MAKERS, interrupt);
  const isOnTransfers = p.oneIn(3);
  // A place from outside every loop can be hoisted.
  if (isOnTransfers) p.pools.places.push(somePlace(p));
  block(p, isOnTransfers ? ON_TRANSFERS : ON_VALUES, 2 + p.below(isOnTransfers ? 3 : 2));
  return p.text();
}
