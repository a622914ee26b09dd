/** Carries what is known of shapes forward through TOSA ops. It first finds the shapes, and then writes them into types. */
import * as tensor from '../../dialects/tensor/index.ts';
import * as tosa from '../../dialects/tosa/index.ts';
import { fromTypes, type Known, type Shape, shapeOfType } from '../../dialects/tosa/shapes.ts';
import { shapeAttr } from '../../dialects/tosa/types.ts';
import {
  type Attribute,
  afterValue,
  Builder,
  DYNAMIC,
  definePass,
  evaluateOnConstants,
  isDynamic,
  isTensorType,
  type Operation,
  type OpOf,
  type Region,
  shapesCompatible,
  TensorType,
  toDense,
  type Value,
} from '../../ir/index.ts';

type Found = Shape | undefined;

/** What holds for a value that may come from either place. */
function either(a: Found, b: Found): Found {
  return a && b && a.length === b.length ? a.map((size, dim) => (size === b[dim] ? size : DYNAMIC)) : undefined;
}

class Inference implements Known {
  readonly shapes = new Map<Value, Found>();
  private readonly constants = new Map<Value, Attribute | undefined>();
  /** What each loop's arguments have been seen to hold. It only widens, so nested loops do not start over. */
  private readonly carried = new Map<Operation, Found[]>();

  shapeOf(value: Value): Found {
    return this.shapes.get(value) ?? shapeOfType(value.type);
  }

  entriesOf(value: Value): readonly number[] | undefined {
    return toDense(this.constants.get(value))?.values().map(Number) ?? fromTypes.entriesOf(value);
  }

  /** A shape that contradicts the type is left for the verifier to report. */
  private note(value: Value, shape: Found): void {
    const declared = shapeOfType(value.type);
    if (!shape || !declared) this.shapes.set(value, shape ?? declared);
    else if (!shapesCompatible(shape, declared)) this.shapes.set(value, declared);
    else
      this.shapes.set(
        value,
        shape.map((size, dim) => (isDynamic(size) ? declared[dim] : size)),
      );
  }

  /** The shapes that a region yields for arguments of these shapes. */
  private through({ entry }: Region, args: readonly Found[]): Found[] {
    for (const arg of entry.args) this.note(arg, args[arg.index]);
    for (const op of entry.ops) this.visit(op);
    return this.shapesOf(entry.terminator.operands);
  }

  private shapesOf(values: readonly Value[]): Found[] {
    return values.map((value) => this.shapeOf(value));
  }

  visit(op: Operation): void {
    const shapes = this.resultShapesOf(op);
    for (const [i, shape] of shapes.entries()) this.note(op.results[i], shape);
    if (tosa.ShapeType.test(op.results[0]?.type)) this.constants.set(op.results[0], this.entriesGivenBy(op));
  }

  private resultShapesOf(op: Operation): Found[] {
    const rules = tosa.OperatorRules.of(op);
    if (rules)
      return op.results
        .map((_, i) => rules.shapeOf(i, this))
        .map((shape) => (typeof shape === 'string' ? undefined : shape));
    if (op.is(tosa.While)) return this.afterLoop(op);
    if (op.is(tosa.If)) {
      const [first, second] = op.regions.map((region) => this.through(region, this.shapesOf(op.inputList)));
      return first.map((shape, i) => either(shape, second[i]));
    }
    for (const { blocks } of op.regions) for (const { ops } of blocks) for (const nested of ops) this.visit(nested);
    const variable = op.is(tosa.VariableRead) && tosa.variableOf(op);
    return variable ? [tosa.variableType(variable).shape] : [];
  }

  private afterLoop(op: OpOf<typeof tosa.While>): Found[] {
    const inputs = this.shapesOf(op.inputList);
    let carried = this.carried.get(op)?.map((shape, i) => either(shape, inputs[i])) ?? inputs;
    for (let earlier = ''; earlier !== JSON.stringify(carried); ) {
      earlier = JSON.stringify(carried);
      const yielded = this.through(op.bodyGraph, carried);
      carried = carried.map((shape, i) => either(shape, yielded[i]));
    }
    this.carried.set(op, carried);
    this.through(op.condGraph, carried);
    return carried;
  }

  private entriesGivenBy(op: Operation): Attribute | undefined {
    if (op.is(tosa.Dim)) {
      const size = this.shapeOf(op.input1)?.[op.axis] ?? DYNAMIC;
      return isDynamic(size) ? undefined : shapeAttr([size]);
    }
    const operands = op.operands.map((operand) => this.constants.get(operand) ?? operand.constant);
    const isComputed = tosa.OperatorRules.covers(op.def) && operands.every((operand) => operand !== undefined);
    return isComputed ? evaluateOnConstants(op, operands)?.[0] : undefined;
  }
}

/** Other dialects' ops may need the very type that they had, and get a cast back to it. */
function refine(value: Value, shape: Shape): void {
  const { type } = value;
  if (!isTensorType(type)) return;
  const refined = type instanceof TensorType ? type.withShape(shape) : TensorType.get(shape, type.element);
  if (refined === type) return;
  const strictUses = value.uses.filter(({ op }) => op.def.dialect?.name !== 'tosa' || op.is(tosa.ApplyScale));
  value.setType(refined);
  if (strictUses.length === 0) return;
  const cast = new Builder(afterValue(value), value.loc).emit(tensor.Cast, { source: value, dest: type });
  for (const use of strictUses) use.set(cast);
}

definePass('tosa-infer-shapes', {
  summary: 'Gives the results of TOSA ops the most static types that follow from their operands.',
  run(root) {
    const inference = new Inference();
    inference.visit(root);
    for (const [value, shape] of inference.shapes) if (shape) refine(value, shape);
  },
});
