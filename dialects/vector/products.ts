/** The ops that multiply and accumulate. */
import {
  ArrayAttr,
  affineMapProp,
  allIndices,
  anyFloat,
  anyType,
  anyVector,
  CachedChecks,
  CachedSyntax,
  counted,
  DictionaryAttr,
  Dim,
  defineOp,
  elementTypeOf,
  FloatType,
  fault,
  fitToType,
  fusedMultiplyAdd,
  Grid,
  IntegerType,
  i1,
  like,
  listProp,
  type NamedAttr,
  type OpOf,
  of,
  optional,
  Pure,
  type RuntimeValue,
  StringAttr,
  type Syntax,
  type Type,
  VectorType,
} from '../../ir/index.ts';
import { CombiningKindAttr, checkKind, IteratorTypeAttr, scalarCombiner } from './kinds.ts';
import { enclosingLanes, Maskable } from './masking.ts';
import { Totals } from './reductions.ts';
import {
  checkElements,
  checkSizes,
  checkType,
  dimsOf,
  flatVector,
  requireShape,
  runtimeShape,
  vectorWithDims,
} from './types.ts';

export const FMA = defineOp('vector.fma', {
  summary: 'Multiplies and adds floats, rounding once.',
  operands: { lhs: of(anyVector, anyFloat), rhs: like('lhs'), acc: like('lhs') },
  results: { result: like('lhs') },
  traits: Pure,
  format: '$lhs `,` $rhs `,` $acc attr-dict `:` type($lhs)',
  scalar: ({ lhs, rhs, acc }, type) => fusedMultiplyAdd(type.format, lhs, rhs, acc),
});
export type FMAOp = OpOf<typeof FMA>;

const kind = CombiningKindAttr.prop.withDefault('add');

export const OuterProduct = defineOp('vector.outerproduct', {
  summary: 'Multiplies each element of a vector by a scalar or by each element of another, and may accumulate.',
  operands: { lhs: flatVector, rhs: anyType, acc: optional(vectorWithDims) },
  results: { result: vectorWithDims },
  props: { kind },
  traits: Pure | CachedSyntax | CachedChecks,
  infer({ lhs, rhs }) {
    if (rhs.is(VectorType) && rhs.type.rank !== 1)
      return `needs a scalar or a vector of rank 1 on the right, not ${rhs.type}`;
    if (rhs.is(VectorType) && lhs.type.isScalable && !rhs.type.isScalable) {
      return 'needs a scalable right side when the left is scalable';
    }
    return checkElements(lhs, rhs) ?? [lhs.type.withDims([...lhs.type.dims, ...dimsOf(rhs.type)])];
  },
  verify: ({ acc, result, kind }) =>
    (acc && checkType('an accumulator', acc.type, result.type)) ?? checkKind(kind, result.type),
  syntax: {
    parse(p, draft) {
      const [lhs, rhs, acc, ...others] = p.operands();
      if (!rhs || others.length > 0) draft.fail('needs two or three operands');
      draft.addAttrs(p.attrDict());
      p.expect(':');
      const left = p.typeOfKind(flatVector);
      p.expect(',');
      const right = p.type();
      draft.refer('lhs', lhs, left);
      draft.refer('rhs', rhs, right);
      if (acc) draft.refer('acc', acc, left.withDims([...left.dims, ...dimsOf(right)]));
    },
    print(out, op) {
      const kind: NamedAttr = ['kind', CombiningKindAttr.get(op.kind)];
      const entries = op.acc ? op.attrs.with(...kind).entries : op.attrs.entries;
      out.write(` ${out.values(op.operands)}${out.entries(entries)} : ${out.types([op.lhs.type, op.rhs.type])}`);
    },
  },
  evaluate({ lhs, rhs, acc }, op, machine) {
    const { isOn, passthru } = enclosingLanes(op, machine);
    const { element } = op.result.type;
    const [multiply, combine] = [scalarCombiner('mul', element), scalarCombiner(op.kind, element)];
    const fuses = op.kind === 'add' && element instanceof FloatType;
    return Grid.generate(runtimeShape(op.result.type, machine), (lane) => {
      const kept = isOn(lane) ? undefined : (passthru ?? acc);
      if (kept) return kept.at(lane);
      const [a, b, c] = [lhs.data[lane[0]], rhs instanceof Grid ? rhs.data[lane[1]] : rhs, acc?.at(lane)];
      if (fuses && typeof a === 'number' && typeof b === 'number' && typeof c === 'number') {
        return fusedMultiplyAdd(element.format, a, b, c);
      }
      return c === undefined ? multiply(a, b) : combine(multiply(a, b), c);
    });
  },
});
export type OuterProductOp = OpOf<typeof OuterProduct>;

export const Contraction = defineOp('vector.contract', {
  summary: 'Sums products over some dimensions into an accumulator, as a matrix product does.',
  operands: { lhs: vectorWithDims, rhs: vectorWithDims, acc: anyType },
  results: { result: anyType },
  props: {
    indexing_maps: listProp(affineMapProp),
    iterator_types: listProp(IteratorTypeAttr.prop),
    kind,
  },
  traits: Pure | CachedSyntax,
  defaultResults: (op) => [op.acc.type],
});
export type ContractionOp = OpOf<typeof Contraction>;

/** The size of each of a contraction's loops. */
export function iterationDims({ indexingMaps: [left, right], iteratorTypes, lhs, rhs }: ContractionOp): Dim[] {
  return iteratorTypes.map(
    (_, loop) =>
      lhs.type.dims[left.resultOfDim(loop) ?? -1] ?? rhs.type.dims[right.resultOfDim(loop) ?? -1] ?? Dim.unit,
  );
}

function checkMaps({ indexingMaps, iteratorTypes, operands }: ContractionOp): string | undefined {
  if (indexingMaps.length !== 3) return `needs 3 indexing maps, not ${indexingMaps.length}`;
  for (const [i, map] of indexingMaps.entries()) {
    const rank = dimsOf(operands[i].type).length;
    if (map.numDims !== iteratorTypes.length || map.numSymbols > 0 || map.numResults !== rank) {
      return `needs map ${i} to take ${counted(iteratorTypes.length, 'dim')} to ${counted(rank, 'result')}, but it is ${map}`;
    }
    if (!map.isProjectedPermutation()) return `needs map ${i} to pick distinct dims, but it is ${map}`;
  }
  return undefined;
}

function verifyContraction(op: ContractionOp): string | undefined {
  const problem = checkElements(op.lhs, op.rhs) ?? checkMaps(op);
  if (problem) return problem;
  const { element } = op.lhs.type;
  if (element instanceof IntegerType && element.signedness !== 'signless')
    return `needs signless integers, not ${element}`;
  const [left, right, out] = op.indexingMaps;
  const unused = op.iteratorTypes.findIndex((_, loop) => !left.usesDim(loop) && !right.usesDim(loop));
  if (unused >= 0) return `has a loop, d${unused}, that neither factor uses`;
  const contracts = op.iteratorTypes.map(
    (type, loop) => type === 'reduction' && left.usesDim(loop) && right.usesDim(loop),
  );
  if (!contracts.includes(true)) return 'needs a reduction dim that both factors use';
  if (contracts.includes(false) !== op.acc.is(VectorType)) {
    return `needs a scalar accumulator exactly when all dims are contracted, but has ${op.acc.type}`;
  }
  const dims = iterationDims(op);
  const { type: total } = op.acc;
  return (
    checkSizes('a right side', op.rhs.type, op.rhs.type.withDims(right.apply(dims))) ??
    (total instanceof VectorType ? checkSizes('an accumulator', total, total.withDims(out.apply(dims))) : undefined) ??
    checkType('a result', op.result.type, total) ??
    checkKind(op.kind, total)
  );
}

/** The custom form writes iterator types as strings. */
const contractionSyntax: Syntax<ContractionOp> = {
  parse(p, draft) {
    const traits = p.attribute();
    const iterators = traits instanceof DictionaryAttr ? traits.get('iterator_types') : undefined;
    if (!(traits instanceof DictionaryAttr && iterators instanceof ArrayAttr)) {
      return draft.fail("needs a dictionary with 'iterator_types' before its operands");
    }
    const types = iterators.items.map((item) => {
      const word = item instanceof StringAttr ? item.value : undefined;
      if (word === 'parallel' || word === 'reduction') return IteratorTypeAttr.get(word);
      return draft.fail(`needs iterator types that are "parallel" or "reduction", not ${item}`);
    });
    draft.addAttrs(traits.with('iterator_types', ArrayAttr.get(types)));
    const refs = p.operands();
    if (refs.length !== 3) draft.fail(`needs 3 operands, not ${refs.length}`);
    draft.addAttrs(p.attrDict());
    p.expect(':');
    draft.refer('lhs', refs[0], p.type());
    p.expect(',');
    // The type of the accumulator may follow, and says nothing new.
    draft.refer('rhs', refs[1], p.types()[0]);
    p.expect('into');
    const result = p.type();
    draft.refer('acc', refs[2], result);
    draft.set({ result });
  },
  print(out, op) {
    const traits = out.entries([
      ['indexing_maps', listProp(affineMapProp).codec.encode(op.indexingMaps)],
      ['iterator_types', ArrayAttr.get(op.iteratorTypes.map((type) => StringAttr.get(type)))],
      ['kind', CombiningKindAttr.get(op.kind)],
    ]);
    out.write(`${traits} ${out.values(op.operands)}${out.entries(op.attrs.entries)}`);
    out.write(` : ${out.types([op.lhs.type, op.rhs.type])} into ${out.spell(op.result.type)}`);
  },
};

/** Factors are converted to the accumulator's element type before they are multiplied. Integers keep their sign. */
function promote(value: RuntimeValue, type: Type): RuntimeValue {
  if (typeof value === 'number' && !(type instanceof FloatType)) fault(`floats cannot be accumulated in ${type}`);
  return fitToType(typeof value === 'bigint' && type instanceof FloatType ? Number(value) : value, type);
}

Contraction.extend({
  syntax: contractionSyntax,
  verify: verifyContraction,
  evaluate({ lhs, rhs, acc }, op, machine) {
    const { isOn } = enclosingLanes(op, machine);
    const element = elementTypeOf(op.result.type);
    const [multiply, combine] = [scalarCombiner('mul', element), scalarCombiner(op.kind, element)];
    const [left, right, out] = op.indexingMaps;
    const totals = new Totals(acc);
    const sizes = iterationDims(op).map((dim) => dim.sizeAt(machine.vscale));
    requireShape(right.apply(sizes), rhs);
    if (acc instanceof Grid) requireShape(out.apply(sizes), acc);
    for (const point of allIndices(sizes)) {
      if (!isOn(point)) continue;
      const term = multiply(promote(lhs.at(left.apply(point)), element), promote(rhs.at(right.apply(point)), element));
      totals.update(out.apply(point), (total) => combine(total, term));
    }
    return totals.value;
  },
});

Maskable.implement(Contraction, (op) => ({ maskType: VectorType.get(iterationDims(op), i1) }));
Maskable.implement(OuterProduct, (op) => ({ maskType: op.result.type.withElement(i1) }));
