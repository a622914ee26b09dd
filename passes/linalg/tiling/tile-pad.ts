import * as arith from '../../../dialects/arith/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  type Builder,
  dynamicPart,
  Mapping,
  type Mixed,
  type Operation,
  type Region,
  ResultShapes,
  sameIndex,
  staticPart,
  typesOf,
  type Value,
} from '../../../ir/index.ts';
import { difference, greatest, least, sum } from './indices.ts';
import { asSlice, type Tile, Tileable, type TiledOp } from './interface.ts';

/** One dimension of a tile of a pad: the part of the source that it holds, and the border around that. */
interface Span {
  readonly offset: Mixed;
  readonly size: Mixed;
  readonly low: Mixed;
  readonly high: Mixed;
}

/** The pad's region, for a tensor that starts at `offsets` of the padded one. */
function shiftedBorder(builder: Builder, op: tensor.PadOp, offsets: readonly Mixed[]): Region {
  const { args } = op.region;
  return builder.region(typesOf(args), (positions) => {
    const shifted = positions.map((at, dim) =>
      args[dim].isUnused ? at : builder.index(sum(builder, at, offsets[dim])),
    );
    const mapping = new Mapping(args, shifted);
    for (const inner of op.region.entry.ops) builder.clone(inner, mapping);
  });
}

/** slice(pad(x))  =>  pad(slice(x)), or only the border where the tile misses `x` */
function tilePad(builder: Builder, op: tensor.PadOp, tile: Tile): TiledOp {
  const type = op.result.type.withShape(staticPart(tile.sizes));
  let missesSource: Value | boolean = false;
  const spans: Span[] = [];
  for (const [dim, start] of tile.offsets.entries()) {
    const length = tile.sizes[dim];
    const [hasLow, hasHigh] = [op.low[dim], op.high[dim]].map((amount) => !sameIndex(amount, 0));
    if (!hasLow && !hasHigh) {
      spans.push({ offset: start, size: length, low: 0, high: 0 });
      continue;
    }
    const extent = tensor.sizeOf(builder, op.source, dim);
    const low = hasLow ? greatest(builder, 0, difference(builder, op.low[dim], start)) : 0;
    const offset = least(
      builder,
      hasLow ? greatest(builder, difference(builder, start, op.low[dim]), 0) : start,
      extent,
    );
    const overlap = least(builder, difference(builder, extent, offset), difference(builder, length, low));
    const size = hasLow ? greatest(builder, overlap, 0) : overlap;
    if (size === 0) missesSource = true;
    else if (typeof size !== 'number' && missesSource !== true) {
      const isEmpty: Value = builder.emit(arith.CmpI, { predicate: 'eq', lhs: size, rhs: builder.index(0) });
      missesSource = missesSource ? builder.emit(arith.OrI, { lhs: isEmpty, rhs: missesSource }) : isEmpty;
    }
    spans.push({ offset, size, low, high: hasHigh ? difference(builder, difference(builder, length, size), low) : 0 });
  }

  const border = (): Operation =>
    builder.create(tensor.Generate, {
      dynamicExtents: dynamicPart(tile.sizes),
      body: shiftedBorder(builder, op, tile.offsets),
      result: type,
    });
  const padded = (): Operation => {
    const part = { offsets: spans.map(({ offset }) => offset), sizes: spans.map(({ size }) => size) };
    return builder.create(tensor.Pad, {
      source: tensor.extractSlice(builder, op.source, asSlice(part)),
      low: spans.map(({ low }) => low),
      high: spans.map(({ high }) => high),
      nofold: op.nofold,
      region: shiftedBorder(builder, op, tile.offsets),
      attrs: op.attrs,
    });
  };
  const typed = (made: Operation): Value[] => [tensor.castTo(builder, made.results[0], type)];
  if (typeof missesSource === 'boolean') {
    const made = missesSource ? border() : padded();
    return { op: made, values: typed(made) };
  }
  const choice = scf.ifThenElse(
    builder,
    missesSource,
    () => typed(border()),
    () => typed(padded()),
  );
  return { op: choice.elseRegion.entry.ops.find((inner) => inner.is(tensor.Pad)) ?? choice, values: choice.results };
}

Tileable.implement(tensor.Pad, (op) => ({
  iterators: linalg.allParallel(op.result.type.rank),
  loopRanges: (builder) => ResultShapes.of(op)?.sizesOf(builder, op.result) ?? [],
  tile: (builder, tile) => tilePad(builder, op, tile),
  resultTile: (_builder, _result, tile) => tile,
  tileOfResult: (_result, part) => () => part,
}));
