import {
  canonical,
  effectsOf,
  isMemRefType,
  MemRefType,
  TensorType,
  Terminator,
  type Value,
} from '../../../ir/index.ts';
import * as memref from '../../memref/index.ts';
import * as tensor from '../../tensor/index.ts';
import { canCastOrCopy, castOrCopy, ToBuffer, ToTensor } from '../bridges.ts';

/** to_buffer (to_tensor m)  =>  cast m, or a copy of m */
canonical('buffer-of-tensor-of-buffer', ToBuffer, {
  match(op) {
    const buffer = op.tensor.producer(ToTensor)?.buffer;
    if (!buffer) return 'the tensor does not come from a buffer';
    return canCastOrCopy(buffer.type, op.buffer.type) ? buffer : 'no buffer can be given this layout';
  },
  rewrite: (buffer, rw, op) => castOrCopy(rw, buffer, op.buffer.type),
});

/** to_buffer (tensor.cast x)  =>  memref.cast (to_buffer x) */
canonical('buffer-of-tensor-cast', ToBuffer, {
  match({ tensor: value, buffer }) {
    const source = value.producer(tensor.Cast)?.source;
    if (!source?.is(TensorType)) return 'the tensor is not a cast of a ranked one';
    const layout = buffer.is(MemRefType) ? buffer.type.layout : undefined;
    return { source, type: MemRefType.get(source.type.shape, source.type.element, layout, buffer.type.space) };
  },
  rewrite: ({ source, type }, rw, op) =>
    memref.castTo(rw, rw.recreate(op, { tensor: source, buffer: type }).buffer, op.buffer.type),
});

/** tensor.dim (to_tensor m)  =>  memref.dim m */
canonical('dim-of-to-tensor', tensor.Dim, {
  match: (op) => op.source.producer(ToTensor) ?? 'the source does not come from a buffer',
  rewrite: ({ buffer }, rw, op) => rw.create(memref.Dim, { source: buffer, index: op.index }),
});

/** memref.dim (to_buffer x)  =>  tensor.dim x */
canonical('dim-of-to-buffer', memref.Dim, {
  match: (op) => op.source.producer(ToBuffer) ?? 'the source does not come from a tensor',
  rewrite: (bridge, rw, op) => rw.create(tensor.Dim, { source: bridge.tensor, index: op.index }),
});

function isOnlyRead(buffer: Value): boolean {
  return buffer.users.every(
    (user) =>
      !user.has(Terminator) &&
      !user.results.some((result) => isMemRefType(result.type)) &&
      effectsOf(user)?.every(({ kind, on }) => kind === 'read' || (on && on !== buffer)),
  );
}

/** load (to_buffer x)[i]  =>  extract x[i] */
canonical('load-of-to-buffer', memref.Load, {
  match(op) {
    const bridge = op.memref.producer(ToBuffer);
    if (!bridge) return 'the buffer does not come from a tensor';
    return bridge.readOnly || isOnlyRead(bridge.buffer) ? bridge : 'the buffer may be written to';
  },
  rewrite: (bridge, rw, op) => rw.create(tensor.Extract, { tensor: bridge.tensor, indices: op.indices }),
});
