/** A structured op on buffers, seen as the kernel generator needs it: by how each loop moves through each operand. */
import * as linalg from '../../dialects/linalg/index.ts';
import {
  type Builder,
  DYNAMIC,
  Elementwise,
  IntegerType,
  isDynamic,
  isEffectFree,
  isNumberType,
  MemRefType,
  type Mixed,
  memo,
  type Operation,
  range,
  type Type,
} from '../../ir/index.ts';
import { initReduction, type Reduction } from '../analysis/reductions/index.ts';
import { constantBound, sizeAlong } from '../analysis/value-bounds/index.ts';
import { coefficientsOf } from '../linalg/tiling/subscripts.ts';
import { hasLinearMaps } from '../linalg/tiling/tile-structured.ts';

/** What one step of a loop does to the address of an operand's element. */
export type Stride = 'none' | 'unit' | 'other';

/** A size that is not known is planned for as if it were this large. */
const ASSUMED_EXTENT = 1024;
const ROWS_OF_A_TILE = 6;

export class Nest {
  /** The outputs that gather the work of reduction loops, as opposed to getting an element at each iteration. */
  readonly accumulated: readonly number[];
  /** The loops along which those outputs gather. A loop that is only called a reduction is none of them. */
  readonly reductions: readonly number[];

  private constructor(
    readonly view: linalg.StructuredOp,
    /** The trip count of each loop, or DYNAMIC. */
    readonly extents: readonly number[] = view.knownLoopRanges,
    private readonly limits = new Map<number, number>(),
  ) {
    this.accumulated = view.initUses
      .map(({ index }) => index)
      .filter((operand) => view.maps[operand].numResults < view.numLoops);
    this.reductions = this.accumulated.length > 0 ? view.reductionLoops : [];
  }

  /** The op as a nest that can be cut into tiles and computed on vectors, or why it cannot. */
  static of(op: Operation | undefined): Nest | string {
    const view = linalg.Structured.of(op);
    if (!view?.onBuffers || view.onTensors || view.inits.length === 0) return 'it is not a structured op on buffers';
    if (!hasLinearMaps(view)) return 'an indexing map is not linear';
    const nest = new Nest(view);
    if (nest.extents.includes(0)) return 'it has no iterations';
    return nest.checkOperands() ?? nest.checkBody() ?? nest;
  }

  private checkOperands(): string | undefined {
    const { op, initUses, parallelLoops, numLoops, maps } = this.view;
    for (const { type } of op.operands) {
      if (!(type instanceof MemRefType ? type.strided && fitsLane(type.element) : isNumberType(type)))
        return `it has an operand of type ${type}`;
    }
    for (const init of initUses) {
      const map = maps[init.index];
      const coversItsLoops =
        parallelLoops.every((loop) => map.usesDim(loop)) && [parallelLoops.length, numLoops].includes(map.numResults);
      if (!map.isProjectedPermutation() || !coversItsLoops)
        return 'an output is not indexed by exactly the parallel loops, or by all';
    }
    return undefined;
  }

  private checkBody(): string | undefined {
    const isLanewise = (op: Operation): boolean =>
      (op.is(linalg.Index) || op.def.spec.constant !== undefined || (op.has(Elementwise) && isEffectFree(op))) &&
      [...op.operands, ...op.results].every(({ type }) => isNumberType(type));
    const odd = this.view.body.bodyOps.find((op) => !isLanewise(op));
    return odd && `its body has a '${odd.name}', which does not work lane by lane`;
  }

  get loops(): number[] {
    return range(this.view.numLoops);
  }

  get operands(): number[] {
    return range(this.view.maps.length);
  }

  get inputsRead(): number[] {
    return this.view.inputUses.filter((use) => this.view.reads(use)).map(({ index }) => index);
  }

  /** As in a type: `64x?x8`. */
  get sizesText(): string {
    return this.extents.map((extent) => (isDynamic(extent) ? '?' : extent)).join('x');
  }

  /** The nest as a plan sees one block of it, when `loop` is cut into blocks of `size`. */
  cut(loop: number, size: number): Nest {
    const extent = this.extents[loop];
    if (isDynamic(extent) || size >= extent) return this;
    return new Nest(this.view, this.extents.with(loop, extent % size === 0 ? size : DYNAMIC), new Map([[loop, size]]));
  }

  reductionInto(output: number): Reduction | undefined {
    return initReduction(this.view, output - this.view.inputs.length);
  }

  isReduction(loop: number): boolean {
    return this.view.iterators[loop] === 'reduction';
  }

  /** The most iterations that a loop can have, or Infinity. */
  limit(loop: number): number {
    if (!isDynamic(this.extents[loop])) return this.extents[loop];
    return memo(this.limits, loop, () => {
      const [{ use, dim }] = this.view.dimsOfLoop(loop);
      return constantBound(sizeAlong(use.value, dim), 'upper') ?? Infinity;
    });
  }

  /** The trip count to plan for. */
  expected(loop: number): number {
    return isDynamic(this.extents[loop]) ? Math.min(this.limit(loop), ASSUMED_EXTENT) : this.extents[loop];
  }

  /** The same within a block, whose size is 0 if the loop is not cut. */
  expectedIn(loop: number, block: number): number {
    return Math.min(block || Infinity, this.expected(loop));
  }

  /**
   * The parallel loop with most iterations among those that pass; the innermost of equals. One of unknown length, which
   * may be a batch of one, gives way to any that is known to fill a register tile.
   */
  longestLoop(passes: (loop: number) => boolean): number | undefined {
    const candidates = this.view.parallelLoops.filter((loop) => this.expected(loop) > 1 && passes(loop));
    const filling = candidates.filter((loop) => this.extents[loop] >= ROWS_OF_A_TILE);
    return (filling.length > 0 ? filling : candidates).toSorted((a, b) => this.expected(a) - this.expected(b)).at(-1);
  }

  /** How many iterations to expect of these loops together. */
  volume(loops: readonly number[] = this.loops): number {
    return loops.reduce((product, loop) => product * this.expected(loop), 1);
  }

  /** The bytes of an input that has an element for each iteration of these loops. */
  bytesFor(loops: readonly number[] = this.loops): number {
    return (this.volume(loops) * this.widestBits) / 8;
  }

  buildExtents(builder: Builder): Mixed[] {
    return this.loops.map((loop) => this.view.buildLoopRange(builder, loop));
  }

  strideOf(operand: number, loop: number): Stride {
    const { type } = this.view.op.operands[operand];
    const steps = this.view.maps[operand].results.map(
      (index) => coefficientsOf(index, this.view.numLoops)?.[loop] ?? 0,
    );
    if (!(type instanceof MemRefType) || steps.every((step) => step === 0)) return 'none';
    const movesInnermostOnly = steps.every((step, dim) => step === (dim === steps.length - 1 ? 1 : 0));
    return movesInnermostOnly && type.strided?.strides.at(-1) === 1 ? 'unit' : 'other';
  }

  moves(operand: number, loop: number): boolean {
    return this.strideOf(operand, loop) !== 'none';
  }

  /** The types of all that the body takes and computes. */
  get types(): Type[] {
    const { args, bodyOps } = this.view.body;
    return [...args, ...bodyOps.flatMap((op) => [...op.operands, ...op.results])].map(({ type }) => type);
  }

  /** The widest number that the op handles. */
  get widestBits(): number {
    return Math.max(8, ...this.types.map((type) => (isNumberType(type) ? type.width : 0)));
  }

  /** Roughly the instructions that one iteration takes. */
  get weight(): number {
    return this.view.body.bodyOps.reduce((sum, op) => sum + (op.def.dialect?.name === 'math' ? 12 : 1), 1);
  }
}

/** An integer of less than a byte has a byte to itself in memory. */
function fitsLane(element: Type): boolean {
  if (element instanceof IntegerType && element.width < 8) return true;
  return isNumberType(element) && [8, 16, 32, 64].includes(element.width);
}
