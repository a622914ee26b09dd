/** What a function needs of its arguments' dynamic sizes, read off the ops that are sure to run. */
import * as affine from '../../dialects/affine/index.ts';
import * as bufferization from '../../dialects/bufferization/index.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  anyOp,
  type Block,
  Call,
  constantIndex,
  diagnostic,
  dimExpr,
  Elementwise,
  FunctionLike,
  formatDiagnostic,
  isArrayType,
  isDynamic,
  Loop,
  memo,
  type Operation,
  type OpOf,
  range,
  type Value,
} from '../../ir/index.ts';
import type { Term } from '../../passes/analysis/value-bounds/index.ts';
import { applied, type Measure, type Requirement, type Span } from './measures.ts';
import { type Measurer, Sizes } from './sizes.ts';

/** The iterations of a loop. */
interface Iterations extends Span {
  readonly variable?: Value;
}

const DEEPEST_CALL = 4;
const KeepsShape = anyOp(memref.Copy, memref.Cast, tensor.Cast, linalg.Softmax, bufferization.MaterializeInDestination);
const Slicing = anyOp(memref.SubView, tensor.ExtractSlice, tensor.InsertSlice);
const AffineAccess = anyOp(affine.Load, affine.Store);
const Access = anyOp(memref.Load, memref.Store, tensor.Extract, tensor.Insert);
const isKnown = <T>(items: readonly (T | undefined)[]): items is T[] => !items.includes(undefined);

const lastOf = (upper: Measure): Measure => applied(dimExpr(0).sub(1), [upper]);
/** Stands for a number in a message. No message shows it otherwise after the file's name. */
const HOLE = '\0';

/** The requirements of one function's body, given how its arguments are measured. */
class Collector {
  private readonly sizes: Sizes;

  constructor(
    private readonly entry: Block,
    ofArgument: Measurer,
    private readonly found: Map<string, Requirement>,
    private readonly depth: number,
  ) {
    this.sizes = new Sizes(entry, ofArgument);
  }

  /** Of equal requirements only the first can fail, so the others are dropped. */
  private require(
    op: Operation,
    given: readonly Span[],
    kind: Requirement['kind'],
    measures: Requirement['measures'],
    problem: string,
  ): void {
    const spans = given.map(({ lower, upper }) => ({ lower, upper }));
    memo(this.found, JSON.stringify([spans, kind, measures]), () => {
      const pieces = formatDiagnostic(diagnostic('error', op, `'${op.name}' ${problem}`))
        .trimEnd()
        .split(HOLE);
      return { spans, kind, measures, message: [pieces.slice(0, -2).join(HOLE), ...pieces.slice(-2)] };
    });
  }

  /** Values are named by their place in the op, which the message's source line shows. */
  private nameOf(op: Operation, value: Value, dim: number): string {
    const isArgument = this.depth === 0 && value.argumentOf === this.entry;
    const operand = op.operands.indexOf(value);
    return `dim ${dim} of ${isArgument ? `argument ${value.index}` : operand < 0 ? 'its result' : `its operand ${operand}`}`;
  }

  private requireEqual(op: Operation, spans: readonly Span[], dims: readonly (readonly [Value, number])[]): void {
    if (!dims.some(([value, dim]) => isDynamic(linalg.operandShape(value)[dim]))) return;
    const [first, ...others] = dims.flatMap(([value, dim]) => {
      const size = this.sizes.measure(value, dim);
      return size === undefined ? [] : [{ size, name: this.nameOf(op, value, dim) }];
    });
    for (const other of others) {
      const problem = `needs equal sizes, but ${first.name} is ${HOLE} and ${other.name} is ${HOLE}`;
      if (JSON.stringify(other.size) !== JSON.stringify(first.size))
        this.require(op, spans, 'equal', [first.size, other.size], problem);
    }
  }

  private requireWithin(op: Operation, spans: readonly Span[], array: Value, dim: number, index: Measure): void {
    const [size, name] = [this.sizes.measure(array, dim), this.nameOf(op, array, dim)];
    if (size !== undefined)
      this.require(op, spans, 'within', [index, size], `reaches index ${HOLE}, but ${name} is ${HOLE}`);
  }

  private visitStructured(view: linalg.StructuredOp, spans: readonly Span[]): void {
    const { op, maps } = view;
    const indexed = op.operands.flatMap((value, i) => maps[i].results.map((expr, dim) => ({ value, dim, expr })));
    if (!indexed.some(({ value, dim }) => isDynamic(linalg.operandShape(value)[dim]))) return;
    const extents = range(view.numLoops).map((loop) => {
      const dims = indexed.filter(({ expr }) => expr.asDim() === loop).map(({ value, dim }) => [value, dim] as const);
      this.requireEqual(op, spans, dims);
      return dims[0] && this.sizes.measure(...dims[0]);
    });
    if (!isKnown(extents)) return;
    const loops = [...spans, ...extents.map((upper) => ({ lower: 0, upper }))];
    for (const { value, dim, expr } of indexed.filter(({ expr }) => expr.asDim() === undefined))
      this.requireWithin(op, loops, value, dim, applied(expr, extents.map(lastOf)));
  }

  /** An index that is a loop's own variable is checked at both ends of the loop. */
  private visitAccess(op: Operation, spans: readonly Iterations[], indices: readonly (Value | undefined)[]): void {
    const array = op.operands.findLast(({ type }) => isArrayType(type));
    for (const [dim, index] of indices.entries()) {
      if (!array || !index) continue;
      const span = spans.find(({ variable }) => variable === index);
      const ends = span
        ? [span.lower, lastOf(span.upper)]
        : index.argumentOf === this.entry
          ? [this.sizes.measure(index)]
          : [];
      for (const end of ends) if (end !== undefined) this.requireWithin(op, spans, array, dim, end);
    }
  }

  private visitSlice(op: OpOf<typeof Slicing>, spans: readonly Iterations[]): void {
    const whole = op.is(tensor.InsertSlice) ? op.dest : op.operands[0];
    for (const dim of op.offsets.keys()) {
      const parts = [op.offsets[dim], op.sizes[dim], op.strides[dim]].map((term) => this.sizes.measureTerm(term));
      if (!isKnown(parts)) continue;
      const [offset, size, stride] = range(3).map(dimExpr);
      for (const end of [offset, offset.add(size.sub(1).mul(stride))])
        this.requireWithin(op, [...spans, { lower: 0, upper: parts[1] }], whole, dim, applied(end, parts));
    }
  }

  private spansOf(op: Operation): readonly (Iterations | undefined)[] | undefined {
    const span = (variable: Value, from: Term | undefined, to: Term | undefined): Iterations | undefined => {
      const [lower, upper] = [from, to].map((term) => (term === undefined ? undefined : this.sizes.measureTerm(term)));
      return lower === undefined || upper === undefined ? undefined : { variable, lower, upper };
    };
    return Loop.of(op)?.inductions.map(({ variable, lower, upper, step }) =>
      constantIndex(step) === 1 ? span(variable, lower, upper) : undefined,
    );
  }

  private visitCall(op: Operation): void {
    const call = Call.of(op);
    const body = FunctionLike.of(call?.callee)?.body;
    if (!call || !body || body.isEmpty || this.depth >= DEEPEST_CALL) return;
    const ofArgument: Measurer = ({ index }, dim) => this.sizes.measure(call.args[index].value, dim);
    new Collector(body.entry, ofArgument, this.found, this.depth + 1).visit(body.entry, []);
  }

  visit(block: Block, spans: readonly Iterations[]): void {
    for (const op of block.ops) {
      const structured = linalg.Structured.of(op);
      const inner = this.spansOf(op);
      if (structured) this.visitStructured(structured, spans);
      else if (inner?.length && isKnown(inner)) this.visit(op.regions[0].entry, [...spans, ...inner]);
      else if (op.has(Elementwise) || KeepsShape.covers(op.def)) this.visitSameShape(op, spans);
      else if (op.is(tensor.Concat)) this.visitSameShape(op, spans, op.dim);
      else if (op.is(Slicing)) this.visitSlice(op, spans);
      else if (Access.covers(op.def)) this.visitAccess(op, spans, indicesOf(op));
      else if (op.is(AffineAccess)) this.visitAccess(op, spans, bareSubscripts(op));
      else if (spans.length === 0) this.visitCall(op);
    }
  }

  private visitSameShape(op: Operation, spans: readonly Iterations[], exceptDim?: number): void {
    const arrays = [...op.operands, ...op.results].filter(({ type }) => isArrayType(type));
    for (const dim of arrays.length > 0 ? linalg.operandShape(arrays[0]).keys() : []) {
      const dims = arrays.map((array) => [array, dim] as const);
      if (dim !== exceptDim) this.requireEqual(op, spans, dims);
    }
  }
}

function indicesOf(op: Operation): Value[] {
  return op.usesOf('indices').map(({ value }) => value);
}

function bareSubscripts(op: OpOf<typeof AffineAccess>): (Value | undefined)[] {
  const { map, operands } = affine.subscriptsOf(op);
  return map.results.map((expr) => operands[expr.asDim() ?? -1]);
}

export function requirementsOf(entry: Block): Requirement[] {
  const found = new Map<string, Requirement>();
  new Collector(entry, ({ index }, dim) => ({ argument: index, dim }), found, 0).visit(entry, []);
  return [...found.values()];
}
