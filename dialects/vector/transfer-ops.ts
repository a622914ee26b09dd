/** `vector.transfer_read` and `vector.transfer_write`. To work with them, see `Transfer`. */
import {
  AffineMap,
  AffineMapAttr,
  type ArrayType,
  affineMapProp,
  allIndices,
  anyOp,
  anyType,
  anyVector,
  boolProp,
  CachedChecks,
  CachedSyntax,
  constantExpr,
  constantIndex,
  counted,
  DestinationStyle,
  type Draft,
  defineOp,
  elementTypeOf,
  fault,
  fromIndex,
  Grid,
  i1,
  index,
  isTrue,
  listProp,
  type Machine,
  MemRef,
  type OpOf,
  type OpParser,
  onBuffers,
  optional,
  type Printer,
  type RuntimeValue,
  range,
  rankedArray,
  rankedTensor,
  reads,
  sameElements,
  TensorType,
  type Value,
  type ValueRef,
  VectorType,
  variadic,
  writes,
} from '../../ir/index.ts';
import * as memref from '../memref/index.ts';
import { enclosingLanes, Maskable } from './masking.ts';
import { writtenTypes } from './memory.ts';
import { rowBits } from './shapes.ts';
import { checkType, dimsOf, elementBits, maskWithDims, runtimeShape } from './types.ts';

const props = { permutation_map: affineMapProp, in_bounds: listProp(boolProp) };

interface Place {
  readonly base: Value<ArrayType>;
  readonly indices: readonly Value[];
  readonly permutationMap: AffineMap;
  readonly inBounds: readonly boolean[];
}

/** Constants show that every lane lies in the tensor, or past the end of a dim that is padded. */
function staysInTensor({ base, indices, permutationMap, inBounds }: Place, { dims }: VectorType): boolean {
  const fits = (extent: number, dim: number): boolean => {
    const [start, along] = [constantIndex(indices[dim]) ?? -1, permutationMap.resultOfDim(dim)];
    if (start < 0 || along === undefined) return start >= 0 && start < extent;
    return !inBounds[along] || (!dims[along].scalable && start + dims[along].min <= extent);
  };
  return base.type instanceof TensorType && base.type.shape.every(fits);
}

export const TransferRead = defineOp('vector.transfer_read', {
  summary:
    'Reads a vector from any dimensions of a buffer or tensor, with padding for lanes that are off or past the end.',
  operands: { base: rankedArray, indices: variadic(index), padding: anyType, mask: optional(maskWithDims) },
  results: { vector: anyVector },
  props,
  effects: (op) => onBuffers(reads, op.base),
  speculatable: (op) => staysInTensor(op, op.vector.type),
});
export type TransferReadOp = OpOf<typeof TransferRead>;

export const TransferWrite = defineOp('vector.transfer_write', {
  summary: 'Writes a vector to any dimensions of a buffer or tensor, except for lanes that are off or past the end.',
  operands: { valueToStore: anyVector, base: rankedArray, indices: variadic(index), mask: optional(maskWithDims) },
  results: { result: optional(rankedTensor) },
  props,
  infer: (op) => writtenTypes(op.base),
  effects: (op) => onBuffers(writes, op.base),
  speculatable: (op) => staysInTensor(op, op.valueToStore.type),
});
export type TransferWriteOp = OpOf<typeof TransferWrite>;

export const anyTransfer = anyOp(TransferRead, TransferWrite);
export type TransferOp = TransferReadOp | TransferWriteOp;

export const vectorTypeOf = (op: TransferOp): VectorType => (op.is(TransferRead) ? op.vector : op.valueToStore).type;

/** The map of a transfer on the last dims of `base`; undefined if that has too few. */
export function defaultTransferMap(base: ArrayType, type: VectorType): AffineMap | undefined {
  if (base.rank === 0 && type.rank === 1 && type.dims[0].min === 1) return AffineMap.get(0, 0, [constantExpr(0)]);
  const rank = type.rank - dimsOf(base.element).length;
  return rank >= 0 && rank <= base.rank ? AffineMap.minorIdentity(base.rank, rank) : undefined;
}

/** For each dim of a transfer's mask, the dim of its vector. A mask is in memory order, and has no broadcast dims. */
export function maskDimsOf(map: AffineMap): number[] {
  return range(map.numDims).flatMap((dim) => map.resultOfDim(dim) ?? []);
}

export function transferMaskType(type: VectorType, map: AffineMap): VectorType {
  const dims = maskDimsOf(map).flatMap((dim) => type.dims[dim] ?? []);
  return VectorType.get(dims.length > 0 ? dims : [1], i1);
}

function parsePlace(p: OpParser, draft: Draft): ValueRef {
  const base = p.operand();
  draft.refer(
    'indices',
    p.enclosed('[', () => p.operands()),
  );
  return base;
}

/** Fills in what the custom form leaves out: the default map, `in_bounds` and the type of the mask. */
function completeTransfer(draft: Draft, base: ArrayType, type: VectorType, mask: ValueRef | undefined): void {
  const given = draft.getAttr('permutation_map');
  if (given && !(given instanceof AffineMapAttr)) draft.fail(`needs an affine map for 'permutation_map', not ${given}`);
  const map =
    given?.value ??
    defaultTransferMap(base, type) ??
    draft.fail(`needs a 'permutation_map' between ${base} and ${type}`);
  draft.set({ permutationMap: map });
  if (!draft.getAttr('in_bounds')) draft.set({ inBounds: map.results.map(() => false) });
  if (mask) draft.refer('mask', mask, transferMaskType(type, map));
}

function spellPlace(out: Printer, op: TransferOp): string {
  return `${out.value(op.base)}[${out.values(op.indices)}]`;
}

function spellMaskAndAttrs(out: Printer, op: TransferOp): string {
  const elided = [
    ...(op.permutationMap.isMinorIdentity() ? ['permutation_map'] : []),
    ...(op.inBounds.includes(true) ? [] : ['in_bounds']),
  ];
  return `${op.mask ? `, ${out.value(op.mask)}` : ''}${out.attrDict(op, elided)}`;
}

function verifyTransfer(op: TransferOp): string | undefined {
  const { permutationMap: map, inBounds, mask } = op;
  const [base, type] = [op.base.type, vectorTypeOf(op)];
  if (op.attrs.has('masked')) return "no longer has 'masked': write its opposite, 'in_bounds'";
  const unitBits = base.element instanceof VectorType ? rowBits(base.element) : elementBits(base.element);
  if (unitBits > 0 && rowBits(type) % unitBits !== 0)
    return `needs the rows of ${type} to hold whole elements of ${base}`;
  if (mask && base.element instanceof VectorType) return 'cannot have a mask when the elements in memory are vectors';
  const rank = type.rank - dimsOf(base.element).length;
  if (rank < 0) return `cannot move ${type}, whose rank is lower than that of an element of ${base}`;
  if (map.numDims !== base.rank || map.numSymbols > 0 || map.numResults !== rank) {
    return `needs a map from ${counted(base.rank, 'dim')} to ${counted(rank, 'result')}, not ${map}`;
  }
  const broadcasts = map.broadcastResults();
  if (!map.dropResults(broadcasts).isProjectedPermutation())
    return `needs a map of distinct dims and zeros, not ${map}`;
  if (broadcasts.length > 0 && op.is(TransferWrite)) return `cannot broadcast, as ${map} does`;
  if (inBounds.length !== rank) return `needs ${counted(rank, 'flag')} in 'in_bounds', not ${inBounds.length}`;
  return (
    memref.checkIndexCount(base, op.indices) ?? (mask && checkType('a mask', mask.type, transferMaskType(type, map)))
  );
}

/**
 * Where a lane of a running transfer lies in its base, or why it does not touch that. Only a lane that is `enclosed`,
 * turned off by a `vector.mask`, takes that op's pass-through value.
 */
function locator(
  op: TransferOp,
  { base, indices, mask }: { base: Grid | MemRef; indices: readonly bigint[]; mask: Grid | undefined },
  machine: Machine,
): (lane: readonly number[]) => number[] | 'enclosed' | 'off' | 'outside' {
  const { element } = op.base.type;
  const type = vectorTypeOf(op);
  const inner = type.dims.slice(op.permutationMap.numResults);
  if (elementTypeOf(element) !== type.element || !sameElements(inner, dimsOf(element))) {
    fault(`the interpreter cannot read elements of ${element} as parts of ${type}`);
  }
  const { isOn } = enclosingLanes(op, machine);
  const maskDims = maskDimsOf(op.permutationMap);
  const memoryDims = op.permutationMap.results.map((result) => result.asDim());
  const { inBounds } = op;
  const origin = indices.map(fromIndex);
  return (lane) => {
    const maskLane = maskDims.length > 0 ? maskDims.map((dim) => lane[dim]) : [0];
    if (!isOn(maskLane)) return 'enclosed';
    if (mask && !isTrue(mask.at(maskLane))) return 'off';
    const at = origin.slice();
    for (let i = 0; i < memoryDims.length; i++) {
      const dim = memoryDims[i];
      if (dim === undefined) continue;
      at[dim] += lane[i];
      if (!inBounds[i] && at[dim] >= base.shape[dim]) return 'outside';
    }
    return at;
  };
}

TransferRead.extend({
  syntax: {
    parse(p, draft) {
      const base = parsePlace(p, draft);
      p.expect(',');
      const padding = p.operand();
      const mask = p.accept(',') ? p.operand() : undefined;
      draft.addAttrs(p.attrDict());
      p.expect(':');
      const baseType = p.typeOfKind(rankedArray);
      p.expect(',');
      const vector = p.typeOfKind(anyVector);
      draft.refer('base', base, baseType);
      draft.refer('padding', padding, baseType.element);
      draft.set({ vector });
      completeTransfer(draft, baseType, vector, mask);
    },
    print(out, op) {
      out.write(` ${spellPlace(out, op)}, ${out.value(op.padding)}${spellMaskAndAttrs(out, op)}`);
      out.write(` : ${out.types([op.base.type, op.vector.type])}`);
    },
  },
  traits: CachedChecks | CachedSyntax,
  verify: (op) => verifyTransfer(op) ?? checkType('padding', op.padding.type, op.base.type.element),
  evaluate(inputs, op, machine) {
    const locate = locator(op, inputs, machine);
    const { passthru } = enclosingLanes(op, machine);
    const rank = op.permutationMap.numResults;
    return Grid.generate(runtimeShape(op.vector.type, machine), (lane): RuntimeValue => {
      const at = locate(lane);
      if (at === 'enclosed' && passthru) return passthru.at(lane);
      const element = typeof at === 'string' ? inputs.padding : inputs.base.at(at);
      return element instanceof Grid ? element.at(lane.slice(rank)) : element;
    });
  },
});

TransferWrite.extend({
  syntax: {
    parse(p, draft) {
      const value = p.operand();
      p.expect(',');
      const base = parsePlace(p, draft);
      const mask = p.accept(',') ? p.operand() : undefined;
      draft.addAttrs(p.attrDict());
      p.expect(':');
      const vector = p.typeOfKind(anyVector);
      p.expect(',');
      const baseType = p.typeOfKind(rankedArray);
      draft.refer('valueToStore', value, vector);
      draft.refer('base', base, baseType);
      completeTransfer(draft, baseType, vector, mask);
    },
    print(out, op) {
      out.write(` ${out.value(op.valueToStore)}, ${spellPlace(out, op)}${spellMaskAndAttrs(out, op)}`);
      out.write(` : ${out.types([op.valueToStore.type, op.base.type])}`);
    },
  },
  traits: CachedChecks | CachedSyntax,
  verify: verifyTransfer,
  evaluate(inputs, op, machine) {
    const { base, valueToStore: value } = inputs;
    const locate = locator(op, inputs, machine);
    const rank = op.permutationMap.numResults;
    const [positions, elements]: [number[], RuntimeValue[]] = [[], []];
    for (const lane of allIndices(value.shape.slice(0, rank))) {
      const at = locate(lane);
      if (typeof at === 'string') continue;
      const element =
        op.base.type.element instanceof VectorType
          ? Grid.generate(value.shape.slice(rank), (inner) => value.at([...lane, ...inner]))
          : value.at(lane);
      if (base instanceof MemRef) base.store(at, element);
      else {
        positions.push(base.positionOf(at));
        elements.push(element);
      }
    }
    return base instanceof Grid ? base.updated(positions, elements) : undefined;
  },
});

Maskable.implement(anyTransfer, (op) => ({
  maskType: transferMaskType(vectorTypeOf(op), op.permutationMap),
  takesPassthru: op.is(TransferRead),
}));
DestinationStyle.implement(TransferWrite, (op) => ({ inits: op.usesOf('base') }));
