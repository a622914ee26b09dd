/** Tiling of softmax and the Winograd transforms, which need some of their dimensions whole. */
import * as affine from '../../../dialects/affine/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import {
  type Builder,
  dimExpr,
  isDynamic,
  type Operation,
  similarOp,
  type TensorType,
  type Value,
} from '../../../ir/index.ts';
import { isWholeSize } from './coverage.ts';
import { type Tile, Tileable, type TilePlan, type TilingView, takeTile } from './interface.ts';

type PartOf = (builder: Builder, tile: Tile) => Tile;

const same: PartOf = (_builder, tile) => tile;

/** For an op with one input and one destination, whose loops are the dimensions of `domain`, one of the two. */
function tilingOf(
  op: Operation,
  domain: Value,
  whole: readonly number[],
  inputPart: PartOf,
  outputPart: PartOf,
): TilingView {
  const why = (loop: number | undefined): string | undefined =>
    loop === undefined ? undefined : `'${op.name}' needs all of dimension ${loop} at once`;
  const tileThrough = (partOf: PartOf, array: Value, part: Tile): TilePlan | string =>
    partOf === same
      ? (why(whole.find((dim) => !isWholeSize(part, array, dim))) ?? (() => part))
      : `the loops of '${op.name}' are not the dimensions of the slice`;
  return {
    iterators: linalg.operandShape(domain).map((_, dim) => (whole.includes(dim) ? 'reduction' : 'parallel')),
    loopRanges: (builder) => linalg.buildSizes(builder, domain),
    checkCuts: (steps) =>
      why(
        whole.find(
          (loop) =>
            steps[loop] !== 0 &&
            !(steps[loop] >= linalg.operandShape(domain)[loop] && !isDynamic(linalg.operandShape(domain)[loop])),
        ),
      ),
    tile(builder, tile, [init]) {
      const input = takeTile(builder, op.operands[0], inputPart(builder, tile));
      const output = takeTile(builder, init, outputPart(builder, tile));
      const tiled = builder.insert(similarOp(op, [input, output], linalg.tensorTypesOf([output])));
      return { op: tiled, values: tiled.results };
    },
    resultTile: (builder, _result, tile) => outputPart(builder, tile),
    tileOfResult: (result, part) => tileThrough(outputPart, result, part),
    tileOfOperand: (use, part) => tileThrough(use.index === 0 ? inputPart : outputPart, use.value, part),
  };
}

Tileable.implement(linalg.Softmax, (op) => tilingOf(op, op.input, [op.dimension], same, same));

Tileable.implement(linalg.WinogradFilterTransform, (op) => {
  const [height, width] = op.output.type.shape;
  return tilingOf(op, op.filter, [1, 2], same, (_builder, { offsets, sizes }) => ({
    offsets: [0, 0, offsets[3], offsets[0]],
    sizes: [height, width, sizes[3], sizes[0]],
  }));
});

/** The pixels of an NHWC image behind some transformed tiles. Those of an input overlap by the filter's reach. */
function imagePart(fmr: linalg.WinogradFmr, tiles: Value<TensorType>, overlaps: boolean): PartOf {
  const axes = linalg.winogradAxes(fmr, tiles.type.shape.slice(0, 2));
  return (builder, { offsets, sizes }) => {
    const starts = axes.map(({ m }, i) => affine.applyComposed(builder, dimExpr(0).mul(m), [offsets[i + 2]]));
    const lengths = axes.map(({ m, r }, i) =>
      r === 1
        ? sizes[i + 2]
        : affine.applyComposed(
            builder,
            dimExpr(0)
              .mul(m)
              .add(overlaps ? r - 1 : 0),
            [sizes[i + 2]],
          ),
    );
    return { offsets: [offsets[4], ...starts, offsets[5]], sizes: [sizes[4], ...lengths, sizes[5]] };
  };
}

Tileable.implement(linalg.WinogradInputTransform, (op) =>
  tilingOf(op, op.output, [0, 1], imagePart(op.fmr, op.output, true), same),
);

Tileable.implement(linalg.WinogradOutputTransform, (op) =>
  tilingOf(op, op.value, [0, 1], same, imagePart(op.fmr, op.value, false)),
);
