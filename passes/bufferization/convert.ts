/** Rewrites ops to work on buffers, each in place. `to_tensor` and `to_buffer` join converted ops to the others. */

import * as bufferization from '../../dialects/bufferization/index.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  type AnyMemRefType,
  afterValue,
  before,
  fail,
  isTensorType,
  type Listener,
  type MemRefType,
  type Operation,
  type Replacement,
  Rewriter,
  replacementValues,
  type Value,
} from '../../ir/index.ts';
import { BufferTypes } from './buffer-types.ts';
import { type BufferRewriter, isTensor, touchesTensors, viewOf } from './interface.ts';
import type { BufferizeOptions } from './options.ts';
import { Scope } from './scope.ts';

export type SharedItems = Map<new () => unknown, unknown>;

class Converter extends Rewriter implements BufferRewriter {
  private readonly alignment: number | undefined;

  constructor(
    readonly types: BufferTypes,
    private readonly items: SharedItems,
    listener: Listener | undefined,
  ) {
    super(undefined, undefined, listener);
    this.alignment = types.options.bufferAlignment || undefined;
  }

  buffer(tensor: Value): Value<AnyMemRefType> {
    const bridge = tensor.producer(bufferization.ToTensor);
    return (
      bridge?.buffer ??
      this.at(afterValue(tensor), () =>
        this.emit(bufferization.ToBuffer, { tensor, buffer: this.types.typeOf(tensor) }),
      )
    );
  }

  allocate(result: Value, dynamicSizes: readonly Value[]): Value<MemRefType> {
    return this.emit(memref.Alloc, { dynamicSizes, memref: this.types.typeOf(result), alignment: this.alignment });
  }

  copy(source: Value, target: Value): void {
    if (this.types.options.memcpyOp === 'linalg.copy')
      this.create(linalg.Copy, { inputs: [source], outputs: [target] });
    else this.create(memref.Copy, { source, target });
  }

  convert(buffer: Value<AnyMemRefType>, type: AnyMemRefType): Value {
    if (!bufferization.canCastOrCopy(buffer.type, type))
      fail(this.loc, `a ${buffer.type} cannot be cast or copied to a ${type}`);
    return bufferization.castOrCopy(this, buffer, type, this.alignment);
  }

  retype(value: Value): void {
    const { type, uses } = value;
    value.setType(this.types.typeOf(value));
    const tensor = this.at(afterValue(value), () => this.emit(bufferization.ToTensor, { buffer: value, result: type }));
    for (const use of uses) this.setOperand(use, tensor);
  }

  shared<Item>(key: new () => Item): Item {
    const item = this.items.get(key);
    if (item instanceof key) return item;
    const made = new key();
    this.items.set(key, made);
    return made;
  }

  bufferize(op: Operation): readonly Value[] {
    const view = op.isErased || !touchesTensors(op) ? undefined : viewOf(op, this.types.options);
    if (!view) return op.results;
    const { point, loc } = this;
    this.point = op.block && before(op);
    this.loc = op.loc;
    let replacement: Replacement | undefined | void;
    const built = this.track(() => {
      replacement = view.bufferize(this);
    });
    let { results } = op;
    if (replacement) {
      this.focus(op);
      const bridge = (buffer: Value, { type }: Value): Value =>
        isTensorType(type) && !isTensor(buffer) ? this.emit(bufferization.ToTensor, { buffer, result: type }) : buffer;
      const values = replacementValues(replacement);
      results = results
        .toReversed()
        .map((result) => bridge(values[result.index], result))
        .reverse();
      this.replace(op, results);
    }
    // Sizes that the view asked of its tensors, as `ResultShapes` does.
    for (const query of built) if (query.is(tensor.Dim)) this.bufferize(query);
    this.point = point;
    this.loc = loc;
    return results;
  }

  removeBridges(root: Operation): void {
    const { topDown } = new Scope(root);
    for (const op of topDown) {
      if (!op.is(bufferization.ToBuffer)) continue;
      const buffer = op.tensor.producer(bufferization.ToTensor)?.buffer;
      if (buffer && bufferization.canCastOrCopy(buffer.type, op.buffer.type))
        this.focus(op).replace(op, this.convert(buffer, op.buffer.type));
    }
    for (const op of topDown) if (op.name === bufferization.ToTensor.name && op.isUnused) this.erase(op);
  }
}

/** Every operand of the ops in `root` must be safe to use in place. */
export function convertInPlace(
  root: Operation,
  options: BufferizeOptions,
  items: SharedItems,
  listener?: Listener,
): void {
  const converter = new Converter(new BufferTypes(root, options), items, listener);
  for (const op of new Scope(root).topDown) converter.bufferize(op);
  converter.removeBridges(root);
}

/** Converts one op, and gives what stands for its results. */
export function convertOp(op: Operation, options: BufferizeOptions, listener?: Listener): readonly Value[] {
  return new Converter(new BufferTypes(op, options), new Map(), listener).bufferize(op);
}
