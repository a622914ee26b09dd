/** What the upgrades of TOSA's ops are written with. TOSA 1.0 moved most attributes into operands. */
import { ENUMS, type ZeroPoints } from '../../../../dialects/tosa/attributes.ts';
import * as tosa from '../../../../dialects/tosa/index.ts';
import { shapeOfType } from '../../../../dialects/tosa/shapes.ts';
import { arithmeticType, MOST_ENTRIES } from '../../../../dialects/tosa/types.ts';
import {
  type AnyOpDef,
  type AnyTensorType,
  type Attribute,
  DenseAttr,
  fail,
  IntegerAttr,
  IntegerType,
  i32,
  intArrayProp,
  isNumberType,
  isTensorType,
  type Operation,
  type Prop,
  Rewriter,
  StringAttr,
  TensorType,
  type Type,
  toDense,
  upgrades,
  type Value,
} from '../../../../ir/index.ts';
import { afterReadingAny } from '../define.ts';

/** An op that may be from an older release, and has not been verified. Its operands and results are tensors or shapes. */
export class OldOp {
  readonly rw: Rewriter;

  constructor(readonly op: Operation) {
    this.rw = new Rewriter().focus(op);
  }

  fail(reason: string): never {
    return fail(this.op, `'${this.op.name}' is written as in an older MLIR, but ${reason}`);
  }

  /** The op has an attribute that today's lacks. */
  has(name: string): boolean {
    return this.op.attrs.has(name);
  }

  /** Removes an attribute, and gives its value if it was there. */
  takeOptional<T>(name: string, kind: Prop<T, T>): T | undefined {
    const attr = this.op.getAttr(name);
    this.op.setAttr(name, undefined);
    return attr && (kind.decode(attr) ?? this.fail(`its '${name}' is not ${kind.codec.summary}`));
  }

  take<T>(name: string, kind: Prop<T, T>): T {
    return this.takeOptional(name, kind) ?? this.fail(`it lacks '${name}'`);
  }

  /** Turns an attribute that lists numbers into a `!tosa.shape`. */
  takeShape(name: string): Value {
    return tosa.constShape(this.rw, this.take(name, intArrayProp()));
  }

  rename(old: string, name: string): void {
    if (!this.has(old) || this.op.getAttr(name)) return;
    this.op.setAttr(name, this.op.getAttr(old));
    this.op.setAttr(old, undefined);
  }

  /** Changes an attribute, unless `upgrade` gives nothing for it. */
  convert(name: string, upgrade: (attr: Attribute) => Attribute | undefined): void {
    const attr = this.op.getAttr(name);
    if (attr) this.op.setAttr(name, upgrade(attr) ?? attr);
  }

  append(...operands: Value[]): void {
    this.op.setOperands([...this.op.operands, ...operands]);
  }

  /** Changes an operand, and drops a constant that only served as the old one. */
  replaceOperand(position: number, ...replacements: Value[]): void {
    const { op: producer } = this.op.operands[position];
    this.op.setOperands(this.op.operands.toSpliced(position, 1, ...replacements));
    if (producer?.is(tosa.Const) && producer.isUnused) producer.erase();
  }

  typeOf(value: Value | undefined): AnyTensorType {
    return value && isTensorType(value.type)
      ? value.type
      : this.fail('it lacks a tensor among its operands and results');
  }

  /** The type of the numbers in a tensor. */
  numbersIn(value: Value | undefined): Type {
    return arithmeticType({ type: this.typeOf(value) });
  }

  get resultShape(): readonly number[] | undefined {
    return shapeOfType(this.typeOf(this.op.results[0]));
  }

  /** The integers of an operand that has to be a constant now. */
  constantAt(position: number, name: string): number[] {
    const operand = this.op.operands[position];
    const dense = this.typeOf(operand).element instanceof IntegerType ? toDense(operand.constant) : undefined;
    return dense && dense.count <= MOST_ENTRIES
      ? dense.values().map(Number)
      : this.fail(`its '${name}' is no short constant list of integers, which TOSA now demands`);
  }

  constant(values: DenseAttr): Value {
    return this.rw.emit(tosa.Const, { values });
  }

  /** Elements in one dimension. An integer may have either signedness, but must fit. */
  list(name: string, values: readonly number[], element: Type): DenseAttr {
    if (!isNumberType(element)) this.fail(`its '${name}' cannot have the type ${element}`);
    const odd = values.find(
      (value) => element instanceof IntegerType && (value >= 2 ** element.width || value < -(2 ** (element.width - 1))),
    );
    if (odd !== undefined) this.fail(`its '${name}' of ${odd} does not fit in ${element}`);
    const numbers = element instanceof IntegerType ? values.map(BigInt) : values;
    return DenseAttr.get(TensorType.get([values.length], element), numbers);
  }

  zeroPoint(name: string, value: number, tensor: Value | undefined, isUnsigned = false): DenseAttr {
    const type = this.numbersIn(tensor);
    const isSigned = type instanceof IntegerType && type.signedness !== 'unsigned' && !isUnsigned;
    if (isSigned && value >= 2 ** (type.width - 1)) this.fail(`its '${name}' of ${value} does not fit in ${type}`);
    return this.list(name, [value], type);
  }

  /** Appends a zero point for each of some tensors, out of `quantization_info` or else 0. */
  appendZeroPoints(info: Prop<ZeroPoints, ZeroPoints>, tensors: Record<string, Value | undefined>): void {
    const given = this.takeOptional('quantization_info', info);
    this.append(
      ...Object.entries(tensors).map(([name, tensor]) =>
        this.constant(this.zeroPoint(name, given?.[name] ?? 0, tensor)),
      ),
    );
  }
}

/** Enums were strings, and axes had 64 bits. */
function upgradeProps(old: OldOp): void {
  const { propsByName } = old.op.def.layout;
  if (propsByName.has('axis'))
    old.convert('axis', (attr) =>
      attr instanceof IntegerAttr && i32.wrap(attr.value) === attr.value ? IntegerAttr.get(attr.value, i32) : undefined,
    );
  for (const [name, { words, attrOf }] of ENUMS) {
    if (propsByName.has(name))
      old.convert(name, (attr) =>
        attr instanceof StringAttr && words.includes(attr.value) ? attrOf(attr.value) : undefined,
      );
  }
}

/** Upgrades some ops after reading. It must leave today's spelling alone. `formerProps` may stand in their `<{...}>`. */
export function upgrade(
  defs: AnyOpDef | AnyOpDef[],
  formerProps: string[],
  change?: (old: OldOp, op: Operation) => void,
): void {
  for (const def of [defs].flat()) {
    upgrades.formerProps.set(def, formerProps);
    afterReadingAny(def, (op) => {
      const old = new OldOp(op);
      upgradeProps(old);
      change?.(old, op);
    });
  }
}
