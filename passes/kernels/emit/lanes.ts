/** Reads, computes and writes a structured op's elements several iterations at a time. */
import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  type Builder,
  type Dim,
  MemRefType,
  type Mixed,
  memo,
  range,
  strideInBytes,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { plus, times } from '../loops.ts';
import type { Nest } from '../nest.ts';
import { interleave, loadTransposed, pickLanes, SEGMENT_BITS } from './shuffles.ts';

/** A position in each loop. */
export type Point = readonly Mixed[];

/** Some iterations of `loop`, from `point` on. */
export interface Lanes {
  readonly point: Point;
  readonly loop: number;
  /** How many. Without it there is one, and values are plain scalars. */
  readonly dim?: Dim;
  /** The lanes that exist, in a tail. */
  readonly mask?: Value;
  /** How many those are, if that is known and they are to be stored piece by piece. */
  readonly stored?: number;
  /** Set where this is row `row` of as many rows as lanes, which start at `origin` and go along `loop`. */
  readonly square?: {
    readonly origin: Point;
    readonly loop: number;
    readonly row: number;
    readonly loadsWholeLines: boolean;
  };
}

/** Builds straight-line code for one op. It loads each element once, so it must not outlive a write to an input. */
export class LaneBuilder {
  private readonly loads = new Map<string, readonly Value[]>();

  constructor(
    private readonly builder: Builder,
    private readonly nest: Nest,
    /** Given to the float ops that take such flags. */
    private readonly fastmath: readonly arith.FastMathFlag[],
  ) {}

  private indicesAt(operand: number, point: Point): Value[] {
    return affine
      .applyAllFolded(this.builder, this.nest.view.maps[operand], point)
      .map((item) => this.builder.index(item));
  }

  private moved(point: Point, loop: number, steps: number): Mixed[] {
    return point.with(loop, plus(this.builder, point[loop], steps));
  }

  private once(operand: number, point: Point, load: () => readonly Value[]): readonly Value[] {
    const map = this.nest.view.maps[operand];
    const place = point.map((item, loop) =>
      !map.usesDim(loop) ? '' : typeof item === 'number' ? item : `%${item.id}`,
    );
    return memo(this.loads, `${operand}:${place}`, load);
  }

  private widener({ dim }: Lanes, supply?: (scalar: Value) => Value | undefined): vector.Widener {
    return new vector.Widener(this.builder, dim ? [dim] : [], supply);
  }

  read(operand: number, lanes: Lanes): Value {
    const { builder, nest } = this;
    const { point, loop, dim, square } = lanes;
    const source = nest.view.op.operands[operand];
    if (!source.is(MemRefType)) return this.widener(lanes).splat(source);
    const loadScalar = (at: Point): Value =>
      builder.emit(memref.Load, { memref: source, indices: this.indicesAt(operand, at) });
    const loadVector = (at: Point, length: Dim | number): Value =>
      vector.readVector(builder, {
        base: source,
        indices: this.indicesAt(operand, at),
        type: VectorType.get([length], source.type.element),
        padding: builder.constant(0, source.type.element),
        inBounds: [true],
        mask: lanes.mask,
      });
    const stride = nest.strideOf(operand, loop);
    if (!dim || stride === 'none')
      return this.once(operand, point, () => [this.widener(lanes).splat(loadScalar(point))])[0];
    if (stride === 'unit') return this.once(operand, point, () => [loadVector(point, dim)])[0];
    if (square && nest.strideOf(operand, square.loop) === 'unit') {
      const size = dim.min;
      const segment = square.loadsWholeLines
        ? size
        : Math.min(size, SEGMENT_BITS / 8 / strideInBytes(source.type.element));
      const loadSegment = (row: number, column: number): Value =>
        loadVector(this.moved(this.moved(square.origin, loop, row), square.loop, column), segment);
      return this.once(operand, square.origin, () => loadTransposed(builder, size, segment, loadSegment))[square.row];
    }
    const gather = (): Value =>
      builder.emit(vector.FromElements, {
        elements: range(dim.min).map((lane) => loadScalar(this.moved(point, loop, lane))),
        dest: VectorType.get([dim], source.type.element),
      });
    return this.once(operand, point, () => [gather()])[0];
  }

  write(operand: number, { point, loop, dim, mask, stored }: Lanes, value: Value): void {
    if (!dim || stored === undefined) {
      this.store(operand, point, value, mask);
      return;
    }
    for (let [start, length] = [0, dim.min / 2]; start < stored; length /= 2) {
      if (start + length > stored) continue;
      const piece =
        length === 1
          ? vector.extract(this.builder, value, [start])
          : pickLanes(this.builder, value, range(start, start + length));
      this.store(operand, this.moved(point, loop, start), piece);
      start += length;
    }
  }

  /** Writes a vector for each place in the output's last dim. The lanes go along the dim before it. */
  writeInterleaved(operand: number, { point }: Lanes, rows: readonly Value[]): void {
    const { builder } = this;
    const [src, indices] = [this.nest.view.op.operands[operand], this.indicesAt(operand, point).slice(0, -1)];
    const reassociation = indices.map((_, dim) => (dim < indices.length - 1 ? [dim] : [dim, dim + 1]));
    vector.writeVector(builder, {
      value: interleave(builder, rows),
      base: builder.emit(memref.CollapseShape, { src, reassociation }),
      indices: indices.with(-1, builder.index(times(builder, indices[indices.length - 1], rows.length))),
      inBounds: [true],
    });
  }

  private store(operand: number, point: Point, value: Value, mask?: Value): void {
    const [base, indices] = [this.nest.view.op.operands[operand], this.indicesAt(operand, point)];
    if (!value.is(VectorType)) this.builder.create(memref.Store, { value, memref: base, indices });
    else vector.writeVector(this.builder, { value, base, indices, inBounds: [true], mask });
  }

  /** What the body yields for these lanes. `given` supplies the operands that are in registers already. */
  compute(lanes: Lanes, given: (operand: number) => Value | undefined): Value[] {
    const { body, yielded } = this.nest.view;
    const widener = this.widener(lanes, (value) =>
      value.argumentOf === body ? (given(value.index) ?? this.read(value.index, lanes)) : undefined,
    );
    for (const op of body.bodyOps) {
      if (op.is(linalg.Index)) widener.set(op.result, this.indexLanes(op.dim, lanes, widener));
      else this.addFlags(widener.widen(op, () => lanes.mask)[0]);
    }
    return yielded.map((value) => widener.get(value));
  }

  private addFlags({ op }: Value): void {
    const flags = op?.getAttr('fastmath');
    if (arith.FastMathAttr.test(flags))
      op?.setAttr('fastmath', arith.FastMathAttr.get([...flags.params, ...this.fastmath]));
  }

  private indexLanes(loop: number, lanes: Lanes, widener: vector.Widener): Value {
    const start = widener.splat(this.builder.index(lanes.point[loop]));
    if (loop !== lanes.loop || !lanes.dim) return start;
    return this.builder.emit(arith.AddI, { lhs: start, rhs: widener.positions() });
  }
}
