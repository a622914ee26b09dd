import * as affine from '../../dialects/affine/index.ts';
import * as arith from '../../dialects/arith/index.ts';
import {
  type Builder,
  constantExpr,
  definePatternPass,
  dimExpr,
  Loop,
  lowering,
  type Mixed,
  type Operation,
  range,
  symbolExpr,
  type Value,
} from '../../ir/index.ts';

/** The stride of each index but the last, as arith ops. */
function emitStrides(b: Builder, sizes: readonly Mixed[], isNonNegative: boolean): Value[] {
  const times = (lhs: Value | undefined, rhs: Value): Value =>
    lhs ? b.fold(arith.MulI, { lhs, rhs, overflowFlags: isNonNegative ? ['nsw', 'nuw'] : ['nsw'] }) : rhs;
  let staticPart = 1n;
  let dynamicPart: Value | undefined;
  const strides = sizes.toReversed().map((size) => {
    if (typeof size === 'number') staticPart *= BigInt(size);
    else dynamicPart = times(dynamicPart, size);
    return dynamicPart && staticPart === 1n ? dynamicPart : times(dynamicPart, b.index(staticPart));
  });
  return strides.reverse();
}

const expandDelinearize = lowering('expand-delinearize-index', affine.DelinearizeIndex, (op, rw) => {
  const lhs = op.linearIndex;
  if (op.results.length <= 1) return op.results.map(() => lhs);
  const strides = emitStrides(rw, affine.innerBasis(op.basis, op.results.length), true);
  const zero = rw.index(0);
  const outermost = rw.emit(arith.FloorDivSI, { lhs, rhs: strides[0] });
  const inner = strides.map((stride, i) => {
    const remainder = rw.emit(arith.RemSI, { lhs, rhs: stride });
    const condition = rw.emit(arith.CmpI, { predicate: 'slt', lhs: remainder, rhs: zero });
    const raised = rw.emit(arith.AddI, { lhs: remainder, rhs: stride, overflowFlags: ['nsw'] });
    const within = rw.emit(arith.Select, { condition, trueValue: raised, falseValue: remainder });
    return i + 1 < strides.length ? rw.emit(arith.DivSI, { lhs: within, rhs: strides[i + 1] }) : within;
  });
  return [outermost, ...inner];
});

/** How many of the loops around `user` the value stays the same in. */
function invariantDepth(value: Value, user: Operation): number {
  let depth = 0;
  for (let loop = user.enclosing(Loop); loop && !loop.encloses(value); loop = loop.enclosing(Loop)) depth++;
  return depth;
}

const expandLinearize = lowering('expand-linearize-index', affine.LinearizeIndex, (op, rw) => {
  const { multiIndex } = op;
  if (multiIndex.length === 0) return rw.index(0);
  const strides = emitStrides(rw, affine.innerBasis(op.basis, multiIndex.length), op.disjoint);
  const terms = multiIndex.map((lhs, i) => ({
    value: i < strides.length ? rw.emit(arith.MulI, { lhs, rhs: strides[i], overflowFlags: ['nsw'] }) : lhs,
    depth: invariantDepth(lhs, op),
  }));
  // The terms that change least are added first, so that their sum can leave the inner loops.
  terms.sort((a, b) => b.depth - a.depth);
  return terms
    .map((term) => term.value)
    .reduce((lhs, rhs) => rw.emit(arith.AddI, { lhs, rhs, overflowFlags: ['nsw'] }));
});

export const indexOpsToArith = [expandDelinearize, expandLinearize];

definePatternPass('affine-expand-index-ops', {
  summary: 'Turns linearize_index and delinearize_index into arith ops.',
  removes: ['affine.linearize_index', 'affine.delinearize_index'],
  creates: ['arith'],
  patterns: () => indexOpsToArith,
});

/** The stride of each index but the last, as `affine.apply` ops. */
function applyStrides(builder: Builder, sizes: readonly Mixed[]): Mixed[] {
  let stride: Mixed = 1;
  const strides = sizes.toReversed().map((size) => {
    stride = affine.applyFolded(builder, symbolExpr(0).mul(symbolExpr(1)), [size, stride]);
    return stride;
  });
  return strides.reverse();
}

const delinearizeAsApplies = lowering('delinearize-index-as-applies', affine.DelinearizeIndex, (op, rw) => {
  const position = dimExpr(0);
  let rest: Value = op.linearIndex;
  const outer = applyStrides(rw, affine.innerBasis(op.basis, op.results.length)).map((divisor) => {
    // Composing makes a symbol of each dim that can be one.
    const stride = typeof divisor === 'number' || affine.isValidSymbol(divisor) ? dimExpr(1) : symbolExpr(0);
    const quotient = affine.applyComposed(rw, position.floorDiv(stride), [rest, divisor]);
    rest = affine.applyComposed(rw, position.mod(stride), [rest, divisor]);
    return quotient;
  });
  return [...outer, rest].slice(0, op.results.length);
});

const linearizeAsApply = lowering('linearize-index-as-apply', affine.LinearizeIndex, (op, rw) => {
  const { multiIndex } = op;
  const strides = [...applyStrides(rw, affine.innerBasis(op.basis, multiIndex.length)), 1];
  const terms = range(multiIndex.length).map((i) => symbolExpr(2 * i).mul(symbolExpr(2 * i + 1)));
  const sum = terms.reduce((total, term) => total.add(term), constantExpr(0));
  return rw.index(
    affine.applyFolded(
      rw,
      sum,
      multiIndex.flatMap((value, i) => [value, strides[i]]),
    ),
  );
});

definePatternPass('affine-expand-index-ops-as-affine', {
  summary: 'Turns linearize_index and delinearize_index into affine.apply ops.',
  removes: ['affine.linearize_index', 'affine.delinearize_index'],
  creates: ['affine.apply', 'arith'],
  patterns: () => [delinearizeAsApplies, linearizeAsApply],
});
