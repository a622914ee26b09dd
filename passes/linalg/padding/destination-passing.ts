/** Rewriting ops that make a tensor from nothing as ops that write into one. */

import * as bufferization from '../../../dialects/bufferization/index.ts';
import { sliceOf } from '../../../dialects/common/slices.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  type Builder,
  DestinationStyle,
  delinearize,
  type Operation,
  ResultShapes,
  type Rewriter,
  range,
  sameIndex,
  type TensorType,
  type Value,
} from '../../../ir/index.ts';
import { asSlice } from '../tiling/interface.ts';

function padInto(builder: Builder, op: tensor.PadOp): Operation {
  const { source, result } = op;
  const sizes = ResultShapes.of(op)?.sizesOf(builder, result) ?? [];
  const dynamicSizes = result.type.dynamicDims.map((dim) => builder.index(sizes[dim]));
  if (op.nofold && [...op.low, ...op.high].every((amount) => sameIndex(amount, 0))) {
    // An `empty` could be folded away together with the copy.
    const storage = builder.emit(bufferization.AllocTensor, { dynamicSizes, result: result.type });
    return builder.create(linalg.Copy, { inputs: [source], outputs: [storage] });
  }
  const storage = builder.emit(tensor.Empty, { dynamicSizes, result: result.type });
  const value = tensor.paddingValue(op);
  const border = value
    ? linalg.buildFill(
        builder,
        value.constant && op.encloses(value) ? builder.constant(value.constant, value.type) : value,
        storage,
      )
    : linalg.buildGenerate(builder, storage, op.region);
  return builder.create(tensor.InsertSlice, {
    source,
    dest: border.results[0],
    ...asSlice({ offsets: op.low, sizes: tensor.sizesOf(builder, source) }),
  });
}

function insertElements(builder: Builder, elements: readonly Value[], type: TensorType): Operation {
  let last: Operation = builder.create(tensor.Empty, { result: type });
  const positions = range(Math.max(0, ...type.shape)).map((position) => builder.index(position));
  for (const [i, scalar] of elements.entries()) {
    const indices = delinearize(i, type.shape).map((position) => positions[position]);
    last = builder.create(tensor.Insert, { scalar, dest: last.results[0], indices });
  }
  return last;
}

/** Takes `tensor.from_elements`, `tensor.generate` and `tensor.pad`. Gives the op that now makes the result. */
export function toDestinationPassing(rw: Rewriter, op: Operation): Operation | string {
  if (DestinationStyle.of(op)) return op;
  rw.focus(op);
  let made: Operation;
  if (op.is(tensor.Pad)) made = padInto(rw, op);
  else if (op.is(tensor.FromElements)) made = insertElements(rw, op.operands, op.result.type);
  else if (op.is(tensor.Generate))
    made = linalg.buildGenerate(
      rw,
      rw.emit(tensor.Empty, { dynamicSizes: op.operands, result: op.result.type }),
      op.body,
    );
  else return 'the op is none of tensor.from_elements, tensor.generate and tensor.pad';
  rw.replace(op, made);
  return made;
}

/** insert(x, d[s])  =>  insert(copy(x, d[s]), d[s]), which gives the copy a form that can be tiled and vectorized */
export function insertSliceToCopy(rw: Rewriter, op: tensor.AnyInsertSliceOp): Operation {
  const { source, dest } = op;
  const known = source.producer(linalg.Copy);
  if (known) return known;
  rw.focus(op.is(tensor.ParallelInsertSlice) ? (op.parentOp ?? op) : op);
  const target = rw.emit(tensor.ExtractSlice, { source: dest, ...sliceOf(op), result: source.type });
  const copy = rw.create(linalg.Copy, { inputs: [source], outputs: [target] });
  rw.setOperand(op.uses[0], copy.results[0]);
  return copy;
}
