/** Replaces scalable sizes with what they are at one vscale, so that any machine can run the code. */
import * as llvm from '../../dialects/llvm/index.ts';
import * as vector from '../../dialects/vector/index.ts';
import {
  type Attribute,
  DenseAttr,
  definePass,
  FunctionType,
  IntegerAttr,
  i64,
  isShapedType,
  memo,
  numberAttr,
  numberIn,
  type Operation,
  option,
  PipelineError,
  Rewriter,
  type Type,
  TypeAttr,
  update,
  VectorType,
} from '../../ir/index.ts';

class Fixer {
  private readonly known = new Map<Type, Type>();

  constructor(private readonly vscale: number) {}

  readonly type = (type: Type): Type => memo(this.known, type, () => this.fixType(type));

  private fixType(type: Type): Type {
    if (type instanceof VectorType) return type.withDims(type.shapeAt(this.vscale));
    if (isShapedType(type)) return type.withElement(this.type(type.element));
    if (type instanceof FunctionType) return FunctionType.get(type.inputs.map(this.type), type.results.map(this.type));
    if (llvm.FixedArrayType.test(type)) return llvm.arrayOf(type.params.length, this.type(type.params.element));
    if (llvm.StructType.test(type))
      return llvm.StructType.get({ ...type.params, members: type.params.members.map(this.type) });
    if (!llvm.SignatureType.test(type)) return type;
    return llvm.SignatureType.get({
      ...type.params,
      inputs: type.params.inputs.map(this.type),
      result: this.type(type.params.result),
    });
  }

  attribute(attr: Attribute | undefined): Attribute | undefined {
    if (attr instanceof TypeAttr) return TypeAttr.get(this.type(attr.value));
    const isScalable = attr instanceof DenseAttr && attr.type instanceof VectorType && attr.type.isScalable;
    return isScalable ? attr.withType(VectorType.get(attr.type.shapeAt(this.vscale), attr.type.element)) : attr;
  }

  /** Numbers that count in units of vscale along the scalable dimensions. */
  private scaled(numbers: readonly number[], { dims }: VectorType): number[] {
    return numbers.map((item, dim) => (dims[dim]?.scalable ? item * this.vscale : item));
  }

  /** Rewrites an op whose properties depend on vscale. It sees the types as they were. */
  rewrite(op: Operation, rw: Rewriter): void {
    const [result] = op.results;
    if (op.is(vector.VectorScale)) rw.replace(op, rw.index(this.vscale));
    else if (op.def === llvm.intrinsic('vscale'))
      rw.replace(op, rw.emit(llvm.Constant, { value: numberAttr(this.vscale, result.type), res: result.type }));
    else if (op.is(vector.ConstantMask)) update(op, { maskDimSizes: this.scaled(op.maskDimSizes, op.result.type) });
    else if (op.is(vector.ExtractStridedSlice)) update(op, { sizes: this.scaled(op.sizes, op.source.type) });
    else if (op.is(llvm.ShuffleVector) && op.res.type.isScalable)
      update(op, { mask: new Array(op.mask.length * this.vscale).fill(0) });
    else if (op.is(vector.ScalableExtract)) {
      const { type } = op.result;
      const slice = { offsets: this.scaled([op.pos], type), sizes: type.shapeAt(this.vscale), strides: [1] };
      rw.replace(op, rw.create(vector.ExtractStridedSlice, { source: op.source, ...slice, result: type }));
    } else if (op.is(vector.ScalableInsert)) {
      const { valueToStore, dest } = op;
      rw.replace(
        op,
        rw.create(vector.InsertStridedSlice, {
          valueToStore,
          dest,
          offsets: this.scaled([op.pos], valueToStore.type),
          strides: [1],
        }),
      );
    } else if (op.def === llvm.intrinsic('vector.extract') || op.def === llvm.intrinsic('vector.insert')) {
      const { type } = (op.operands[1] ?? result).as(VectorType);
      op.setAttr('pos', IntegerAttr.get(this.scaled([Number(numberIn(op.getAttr('pos')))], type)[0], i64));
    }
  }

  retype(op: Operation): void {
    for (const value of op.results) value.setType(this.type(value.type));
    for (const region of op.regions)
      for (const arg of region.blocks.flatMap((block) => block.args)) arg.setType(this.type(arg.type));
    if (op.props.some((attr) => this.attribute(attr) !== attr)) op.props = op.props.map((attr) => this.attribute(attr));
  }
}

export const fixVscale = definePass('fix-vscale', {
  summary: 'Replaces scalable vector sizes with the fixed ones that they have at one vscale.',
  changesMeaning: true,
  options: { vscale: option.integer('The factor of scalable sizes', 1) },
  removes: ['vector.vscale', 'vector.scalable.extract', 'vector.scalable.insert'],
  creates: ['vector', 'arith'],
  run(root, { vscale }) {
    if (vscale < 1 || vscale > 1024) throw new PipelineError(`vscale must be from 1 to 1024, not ${vscale}`);
    const fixer = new Fixer(vscale);
    const rw = new Rewriter();
    root.walk((op) => {
      if (op.block) fixer.rewrite(op, rw.focus(op));
    });
    root.walk((op) => fixer.retype(op));
  },
});
