/** Reads, computes and writes a structured op's elements several iterations at a time. */
import * as affine from '../../dialects/affine/index.ts';
import * as arith from '../../dialects/arith/index.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as vector from '../../dialects/vector/index.ts';
import {
  type Builder,
  index,
  Mapping,
  MemRefType,
  type Mixed,
  memo,
  range,
  similarOp,
  type Type,
  type Value,
  VectorType,
} from '../../ir/index.ts';
import { plus } from './loops.ts';
import type { Nest } from './nest.ts';
import { loadTransposed, pickLanes, SEGMENT_BITS } from './shuffles.ts';

/** `count` iterations of `loop`, from `point` on. With a count of 1, values are plain scalars. */
export interface Lanes {
  readonly point: readonly Mixed[];
  readonly loop: number;
  readonly count: number;
  /** The lanes that exist, in a tail. */
  readonly mask?: Value;
  /** How many those are, if that is known and they are to be stored piece by piece. */
  readonly stored?: number;
  /** Set where this is row `row` of `count` rows of lanes, which start at `origin` and go along `loop`. */
  readonly square?: {
    readonly origin: readonly Mixed[];
    readonly loop: number;
    readonly row: number;
    readonly loadsWholeLines: boolean;
  };
}

const typeOf = ({ count }: Lanes, element: Type): Type => (count === 1 ? element : VectorType.get([count], element));

export function splat(builder: Builder, scalar: Value, { count }: Lanes): Value {
  return count === 1 ? scalar : vector.broadcast(builder, scalar, [count]);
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

  private indicesAt(operand: number, point: readonly Mixed[]): Value[] {
    return affine
      .applyAllFolded(this.builder, this.nest.view.maps[operand], point)
      .map((item) => this.builder.index(item));
  }

  private moved(point: readonly Mixed[], loop: number, steps: number): Mixed[] {
    return point.with(loop, plus(this.builder, point[loop], steps));
  }

  private once(operand: number, point: readonly Mixed[], load: () => readonly Value[]): readonly Value[] {
    const map = this.nest.view.maps[operand];
    const place = point.map((item, loop) =>
      !map.usesDim(loop) ? '' : typeof item === 'number' ? item : `%${item.id}`,
    );
    return memo(this.loads, `${operand}:${place}`, load);
  }

  read(operand: number, lanes: Lanes): Value {
    const { builder, nest } = this;
    const { point, loop, count, square } = lanes;
    const source = nest.view.op.operands[operand];
    if (!source.is(MemRefType)) return splat(builder, source, lanes);
    const loadScalar = (at: readonly Mixed[]): Value =>
      builder.emit(memref.Load, { memref: source, indices: this.indicesAt(operand, at) });
    const loadVector = (at: readonly Mixed[], length: number): Value =>
      vector.readVector(builder, {
        base: source,
        indices: this.indicesAt(operand, at),
        type: VectorType.get([length], source.type.element),
        padding: builder.constant(0, source.type.element),
        inBounds: [true],
        mask: lanes.mask,
      });
    const stride = count === 1 ? 'none' : nest.strideOf(operand, loop);
    if (stride === 'other' && square && nest.strideOf(operand, square.loop) === 'unit') {
      const segment = square.loadsWholeLines
        ? count
        : Math.min(count, SEGMENT_BITS / arith.widthOf(source.type.element));
      const loadSegment = (row: number, column: number): Value =>
        loadVector(this.moved(this.moved(square.origin, loop, row), square.loop, column), segment);
      return this.once(operand, square.origin, () => loadTransposed(builder, count, segment, loadSegment))[square.row];
    }
    return this.once(operand, point, () => {
      if (stride === 'none') return [splat(builder, loadScalar(point), lanes)];
      if (stride === 'unit') return [loadVector(point, count)];
      return [
        builder.emit(vector.FromElements, {
          elements: range(count).map((lane) => loadScalar(this.moved(point, loop, lane))),
          dest: typeOf(lanes, source.type.element),
        }),
      ];
    })[0];
  }

  write(operand: number, { point, loop, count, mask, stored }: Lanes, value: Value): void {
    if (stored === undefined) {
      this.store(operand, point, value, mask);
      return;
    }
    for (let [start, length] = [0, count / 2]; start < stored; length /= 2) {
      if (start + length > stored) continue;
      const piece =
        length === 1
          ? vector.extract(this.builder, value, [start])
          : pickLanes(this.builder, value, range(start, start + length));
      this.store(operand, this.moved(point, loop, start), piece);
      start += length;
    }
  }

  private store(operand: number, point: readonly Mixed[], value: Value, mask?: Value): void {
    const [base, indices] = [this.nest.view.op.operands[operand], this.indicesAt(operand, point)];
    if (!value.is(VectorType)) this.builder.create(memref.Store, { value, memref: base, indices });
    else vector.writeVector(this.builder, { value, base, indices, inBounds: [true], mask });
  }

  /** What the body yields for these lanes. `given` supplies the operands that are in registers already. */
  compute(lanes: Lanes, given: (operand: number) => Value | undefined): Value[] {
    const { builder } = this;
    const { body, yielded } = this.nest.view;
    const wide = new Mapping();
    const widen = (value: Value): Value => {
      if (wide.has(value)) return wide.get(value);
      const widened =
        value.argumentOf === body
          ? (given(value.index) ?? this.read(value.index, lanes))
          : splat(builder, value, lanes);
      return wide.set(value, widened).get(value);
    };
    for (const op of body.bodyOps) {
      if (op.is(linalg.Index)) wide.set(op.result, this.indexLanes(op.dim, lanes));
      else if (op.def.spec.constant) wide.set(op.results[0], splat(builder, builder.clone(op).results[0], lanes));
      else {
        const copy = builder.insert(
          similarOp(
            op,
            op.operands.map(widen),
            op.results.map(({ type }) => typeOf(lanes, type)),
          ),
        );
        const flags = copy.getAttr('fastmath');
        if (arith.FastMathAttr.test(flags))
          copy.setAttr('fastmath', arith.FastMathAttr.get([...flags.params, ...this.fastmath]));
        wide.setAll(op.results, copy.results);
      }
    }
    return yielded.map(widen);
  }

  private indexLanes(loop: number, lanes: Lanes): Value {
    const start = splat(this.builder, this.builder.index(lanes.point[loop]), lanes);
    if (loop !== lanes.loop || lanes.count === 1) return start;
    return this.builder.emit(arith.AddI, {
      lhs: start,
      rhs: this.builder.emit(vector.Step, { result: typeOf(lanes, index) }),
    });
  }
}
