/** The one view through which all structured ops, generic or named, are verified, run and transformed. */

import {
  AffineMap,
  anyOp,
  anyType,
  type Block,
  type Builder,
  CachedSyntax,
  checkPassed,
  cloneRegion,
  counted,
  DYNAMIC,
  defineInterface,
  defineOp,
  Elementwise,
  type Folded,
  IntegerAttr,
  index,
  intProp,
  invertPermutation,
  isArrayType,
  isDynamic,
  isMemRefType,
  isNumberType,
  isTensorType,
  Mapping,
  type Mixed,
  type Operation,
  type OpOf,
  type Problem,
  Pure,
  ReturnLike,
  range,
  similarOp,
  Terminator,
  type Type,
  typesOf,
  type Use,
  type Value,
  variadic,
} from '../../ir/index.ts';
import * as affine from '../affine/index.ts';
import * as tensor from '../tensor/index.ts';
import type { IteratorType } from './attributes.ts';
import { buildSize } from './sizes.ts';

/** One dimension of one operand. */
export interface OperandDim {
  readonly use: Use;
  readonly dim: number;
}

/** Tensors and buffers are indexed. Anything else, a vector too, is handed to the body whole. */
export function operandShape({ type }: Value): readonly number[] {
  return isArrayType(type) ? type.shape : [];
}

/** The type of the body's argument for an operand. */
export function payloadType({ type }: Value): Type {
  return isArrayType(type) ? type.element : type;
}

/**
 * A nest of loops that runs `body` on one element of each operand and stores what it yields in the inits.
 * Operands are the inputs and then the inits; `maps` and the body's arguments are in step with them.
 * A view is a snapshot: ask for a new one after changing the op's operands or maps.
 */
export class StructuredOp {
  readonly inputs: readonly Value[];
  readonly inits: readonly Value[];

  constructor(
    readonly op: Operation,
    inputCount: number,
    /** From the loops' indices to each operand's. */
    readonly maps: readonly AffineMap[],
    readonly iterators: readonly IteratorType[],
  ) {
    this.inputs = op.operands.slice(0, inputCount);
    this.inits = op.operands.slice(inputCount);
  }

  get body(): Block {
    return this.op.regions[0].entry;
  }

  /** What the body gives for each init. */
  get yielded(): readonly Value[] {
    return this.body.terminator.operands;
  }

  get inputUses(): readonly Use[] {
    return this.op.uses.slice(0, this.inputs.length);
  }

  get initUses(): readonly Use[] {
    return this.op.uses.slice(this.inputs.length);
  }

  get inputMaps(): readonly AffineMap[] {
    return this.maps.slice(0, this.inputs.length);
  }

  get initMaps(): readonly AffineMap[] {
    return this.maps.slice(this.inputs.length);
  }

  get inputArgs(): readonly Value[] {
    return this.body.args.slice(0, this.inputs.length);
  }

  get initArgs(): readonly Value[] {
    return this.body.args.slice(this.inputs.length);
  }

  isInit(use: Use): boolean {
    return use.index >= this.inputs.length;
  }

  mapOf(use: Use): AffineMap {
    return this.maps[use.index];
  }

  argOf(use: Use): Value {
    return this.body.args[use.index];
  }

  /** The operand that a value stands for, if it is an argument of the body. */
  useOfArg(value: Value): Use | undefined {
    return value.argumentOf === this.body ? this.op.uses[value.index] : undefined;
  }

  initOf(result: Value): Use {
    return this.op.uses[this.inputs.length + result.index];
  }

  /** The new contents of an init; undefined on buffers. */
  resultOf(init: Use): Value | undefined {
    return this.op.results[init.index - this.inputs.length];
  }

  /** The body looks at the operand's elements. */
  reads(use: Use): boolean {
    return !this.argOf(use).isUnused;
  }

  get numLoops(): number {
    return this.iterators.length;
  }

  get parallelLoops(): number[] {
    return range(this.numLoops).filter((loop) => this.iterators[loop] === 'parallel');
  }

  get reductionLoops(): number[] {
    return range(this.numLoops).filter((loop) => this.iterators[loop] === 'reduction');
  }

  get isAllParallel(): boolean {
    return !this.iterators.includes('reduction');
  }

  get onTensors(): boolean {
    return this.op.operands.some(({ type }) => isTensorType(type));
  }

  get onBuffers(): boolean {
    return this.op.operands.some(({ type }) => isMemRefType(type));
  }

  get isStatic(): boolean {
    return !this.op.operands.some((operand) => operandShape(operand).some(isDynamic));
  }

  get hasProjectedPermutations(): boolean {
    return this.maps.every((map) => map.isProjectedPermutation());
  }

  /** Each element of an init is written once, from one element of each input, by scalar ops alone. */
  get isElementwise(): boolean {
    const isScalarOp = (op: Operation): boolean =>
      (op.has(Elementwise) ||
        op.def.spec.constant !== undefined ||
        op.is(anyOp(Index, affine.Apply, tensor.Extract))) &&
      op.results.every(({ type }) => isNumberType(type));
    return (
      this.isAllParallel &&
      this.maps.every((map) => map.isProjectedPermutation(true)) &&
      this.initMaps.every((map) => map.isPermutation()) &&
      this.body.bodyOps.every(isScalarOp)
    );
  }

  get indexOps(): IndexOp[] {
    return this.body.ops.filter((op) => op.is(Index));
  }

  get usesIndex(): boolean {
    return this.indexOps.length > 0;
  }

  /** The operand dimensions that are indexed by this loop alone. A valid op has at least one for each loop. */
  dimsOfLoop(loop: number): OperandDim[] {
    return this.op.uses.flatMap((use) =>
      this.mapOf(use).results.flatMap((result, dim) => (result.asDim() === loop ? [{ use, dim }] : [])),
    );
  }

  /** Each loop's trip count as the first operand that spans the loop gives it. It may be DYNAMIC. */
  get staticLoopRanges(): number[] {
    return this.loopRanges(() => true);
  }

  private loopRanges(counts: (size: number) => boolean): number[] {
    const ranges = new Array<number>(this.numLoops).fill(DYNAMIC);
    // Backwards, so that the first one has the last word.
    for (let i = this.maps.length - 1; i >= 0; i--) {
      const { results } = this.maps[i];
      const shape = operandShape(this.op.operands[i]);
      for (let dim = results.length - 1; dim >= 0; dim--) {
        if (results[dim].kind === 'dim' && counts(shape[dim])) ranges[results[dim].position] = shape[dim];
      }
    }
    return ranges;
  }

  /** Like `staticLoopRanges`, but static wherever any operand's type gives the count. */
  get knownLoopRanges(): number[] {
    return this.loopRanges((size) => !isDynamic(size));
  }

  /** The maps as they would be if loop `i` were today's loop `order[i]`. */
  mapsInOrder(order: readonly number[]): AffineMap[] {
    const loops = AffineMap.permutation(invertPermutation(order));
    return this.maps.map((map) => map.compose(loops));
  }

  /** One loop's trip count: a number if any operand's type gives it. */
  buildLoopRange(builder: Builder, loop: number): Mixed {
    const sources = this.dimsOfLoop(loop);
    const { use, dim } = sources.find(({ use, dim }) => !isDynamic(operandShape(use.value)[dim])) ?? sources[0];
    return buildSize(builder, use.value, dim);
  }

  /** Each loop's trip count. Sizes are asked for in the order of the operands. */
  buildLoopRanges(builder: Builder): Mixed[] {
    const sources = range(this.numLoops).map((loop) => this.dimsOfLoop(loop)[0]);
    const ranges: Mixed[] = new Array(this.numLoops);
    const inOperandOrder = range(this.numLoops).sort(
      (a, b) => sources[a].use.index - sources[b].use.index || sources[a].dim - sources[b].dim,
    );
    for (const loop of inOperandOrder) ranges[loop] = buildSize(builder, sources[loop].use.value, sources[loop].dim);
    return ranges;
  }

  /** A copy of the op on as many other operands. Its results take the types of the new inits. */
  cloneOn(builder: Builder, operands: readonly Value[]): StructuredOp {
    const types = tensorTypesOf(operands.slice(this.inputs.length));
    return structured(builder.insert(similarOp(this.op, operands, types, [cloneRegion(this.op.regions[0])])));
  }

  /** Copies the body's ops to where the builder is, and gives what it yields. `indexOf` stands in for `linalg.index`. */
  cloneBody(builder: Builder, args: readonly Value[], indexOf?: (loop: number) => Value): Value[] {
    const mapping = new Mapping(this.body.args, args);
    for (const op of this.body.bodyOps) {
      if (indexOf && op.is(Index)) mapping.set(op.result, indexOf(op.dim));
      else builder.clone(op, mapping);
    }
    return mapping.getAll(this.yielded);
  }
}

/** An op that is a loop nest with indexing maps, as most of linalg's are. See `StructuredOp`. */
export const Structured = defineInterface<StructuredOp>('structured');

/** The view of an op that is known to be structured. */
export function structured(op: Operation): StructuredOp {
  const view = Structured.of(op);
  if (!view) throw new TypeError(`'${op.name}' is not a structured op`);
  return view;
}

/** The result types of an op with these inits. */
export function tensorTypesOf(inits: readonly Value[]): Type[] {
  return typesOf(inits).filter(isTensorType);
}

export const Yield = defineOp('linalg.yield', {
  summary: "Ends a structured op's body with the new element of each init.",
  operands: { values: variadic(anyType) },
  traits: Pure | Terminator | ReturnLike | CachedSyntax,
  syntax: {
    parse(p, draft) {
      const refs = p.operands();
      draft.addAttrs(p.attrDict());
      draft.refer('values', refs, refs.length > 0 ? p.colonTypes() : []);
    },
    print(out, op) {
      const hasValues = op.values.length > 0;
      out.write(`${hasValues ? ` ${out.values(op.values)}` : ''}${out.attrDict(op)}`);
      if (hasValues) out.write(` : ${out.types(typesOf(op.values))}`);
    },
  },
  verify(op): Problem {
    const parent = Structured.of(op.parentOp);
    return parent
      ? checkPassed(op.values, parent.inits.map(payloadType), `'${parent.op.name}'`)
      : 'must end the body of a structured op';
  },
});

export const Index = defineOp('linalg.index', {
  summary: 'The current index of one loop of the structured op around it.',
  results: { result: index },
  props: { dim: intProp().where('the number of a loop', (dim) => dim >= 0) },
  traits: Pure,
  format: '$dim attr-dict `:` type($result)',
  verify(op): Problem {
    const parent = Structured.of(op.parentOp);
    if (!parent) return 'must stand directly in a structured op';
    return op.dim < parent.numLoops
      ? undefined
      : `asks for loop ${op.dim} of an op that has ${counted(parent.numLoops, 'loop')}`;
  },
  fold(op): Folded {
    return Structured.of(op.parentOp)?.staticLoopRanges[op.dim] === 1 ? IntegerAttr.get(0, index) : undefined;
  },
});
export type IndexOp = OpOf<typeof Index>;
