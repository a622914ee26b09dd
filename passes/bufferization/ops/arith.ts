import * as arith from '../../../dialects/arith/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as ub from '../../../dialects/ub/index.ts';
import {
  type Attribute,
  type Block,
  type Builder,
  DenseResourceAttr,
  fail,
  i1,
  MemRefType,
  memo,
  type Operation,
  startOf,
  symbolNameOf,
  symbolTableOf,
  TensorType,
  toDense,
} from '../../../ir/index.ts';
import { commonBufferType } from '../buffer-types.ts';
import { Bufferizable, newBufferType } from '../interface.ts';

/** The constant globals of one symbol table. */
class Globals {
  private readonly byValue = new Map<Attribute, memref.GlobalOp[]>();
  private readonly names = new Set<string | undefined>();
  private suffix = 0;

  constructor(private readonly block: Block) {
    for (const op of block.ops) this.note(op);
  }

  private note(op: Operation): void {
    this.names.add(symbolNameOf(op));
    if (op.is(memref.Global) && op.constant && op.initialValue) memo(this.byValue, op.initialValue, () => []).push(op);
  }

  holding(builder: Builder, initialValue: Attribute, type: MemRefType, alignment: number | undefined): memref.GlobalOp {
    const known = this.byValue
      .get(initialValue)
      ?.find((global) => global.type === type && global.alignment === alignment);
    if (known) return known;
    const stem = `__constant_${type.shape.join('x')}x${type.element}`;
    let symName = stem;
    while (this.names.has(symName)) symName = `${stem}_${this.suffix++}`;
    const fields = { symName, symVisibility: 'private', type, initialValue, constant: true, alignment };
    const global = builder.at(startOf(this.block), () => builder.create(memref.Global, fields));
    this.note(global);
    return global;
  }
}

class GlobalsByTable extends Map<Block, Globals> {}

Bufferizable.implement(arith.Constant, (op) => ({
  isWritable: () => false,
  bufferType: newBufferType,
  bufferize(rw) {
    const block =
      symbolTableOf(op)?.regions[0].first ?? fail(op, `'${op.name}' is in no module that could hold its elements`);
    const type = rw.types.typeOf(op.result);
    if (!(type instanceof MemRefType) || !type.isStatic)
      fail(op, `'${op.name}' needs a static shape to become a global`);
    const plain = TensorType.get(type.shape, type.element);
    const value = op.value instanceof DenseResourceAttr ? op.value : (toDense(op.value)?.withType(plain) ?? op.value);
    const globals = memo(rw.shared(GlobalsByTable), block, () => new Globals(block));
    const global = globals.holding(rw, value, type, rw.types.options.bufferAlignment || undefined);
    return rw.create(memref.GetGlobal, { symbol: global.symName, result: type });
  },
}));

Bufferizable.implement(ub.Poison, (op) => ({
  isUnset: true,
  bufferType: newBufferType,
  bufferize: (rw) =>
    rw.allocate(
      op.result,
      op.result.as(TensorType).type.dynamicDims.map(() => rw.index(0)),
    ),
}));

Bufferizable.implement(arith.Select, (op) => ({
  role: () => ({ becomes: op.results }),
  bufferType: (value, types) => commonBufferType(value, types.typeOf(op.trueValue), types.typeOf(op.falseValue)),
  bufferize(rw) {
    if (op.condition.type !== i1)
      fail(op, `'${op.name}' picks element by element; run --convert-elementwise-to-linalg first`);
    const buffers = [rw.buffer(op.trueValue), rw.buffer(op.falseValue)];
    const [trueValue, falseValue] = buffers.map((buffer) => rw.convert(buffer, rw.types.typeOf(op.result)));
    return rw.create(arith.Select, { condition: op.condition, trueValue, falseValue });
  },
}));
