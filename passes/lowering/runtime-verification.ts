/** Assertions that stop a native program where the interpreter would report undefined behaviour. */
import * as affine from '../../dialects/affine/index.ts';
import * as arith from '../../dialects/arith/index.ts';
import * as cf from '../../dialects/cf/index.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import * as vector from '../../dialects/vector/index.ts';
import {
  anyOp,
  Builder,
  DYNAMIC,
  definePass,
  i1,
  isArrayType,
  isDynamic,
  isMemRefType,
  MemRefType,
  type Mixed,
  type Operation,
  option,
  printOp,
  range,
  type Value,
} from '../../ir/index.ts';

/** Builds the assertions for one op, before it. */
class Checks {
  readonly b = new Builder();

  constructor(
    private readonly op: Operation,
    private readonly showsOp: boolean,
  ) {
    this.b.focus(vector.maskingOpOf(op) ?? op);
  }

  compare(lhs: Mixed, predicate: arith.IntPredicate, rhs: Mixed): Value {
    return this.b.fold(arith.CmpI, { predicate, lhs: this.b.index(lhs), rhs: this.b.index(rhs) });
  }

  require(lhs: Mixed, predicate: arith.IntPredicate, rhs: Mixed, problem: string): void {
    const { op } = this;
    const place = op.loc.position;
    const lines = [
      'ERROR: Runtime op verification failed',
      ...(this.showsOp ? [printOp(op, { localScope: true, elementLimit: 8 }).split('\n')[0]] : []),
      `^ ${problem}`,
      `Location: ${place ? `${place.file}:${place.line}:${place.column}` : 'unknown'}`,
    ];
    this.b.create(cf.Assert, { arg: this.compare(lhs, predicate, rhs), msg: lines.join('\n') });
  }

  /** Read as unsigned, a negative index is too large. */
  inBounds(position: Mixed, array: Value, dim: number, what: string): void {
    this.require(position, 'ult', this.size(array, dim), `${what} is out of bounds in dimension ${dim}`);
  }

  size(array: Value, dim: number): Mixed {
    return linalg.buildSize(this.b, array, dim);
  }

  rank(source: Value): Mixed {
    if (isArrayType(source.type)) return source.type.rank;
    return isMemRefType(source.type)
      ? this.b.emit(memref.Rank, { memref: source })
      : this.b.emit(tensor.Rank, { tensor: source });
  }

  /** `start + steps * stride` */
  advance(start: Mixed, steps: Mixed, stride: Mixed): Mixed {
    const distance = this.b.fold(arith.MulI, { lhs: this.b.index(steps), rhs: this.b.index(stride) });
    return this.b.fold(arith.AddI, { lhs: this.b.index(start), rhs: distance });
  }

  unlessEmpty(sizes: readonly Mixed[], check: () => void): void {
    const conditions = sizes.map((size) => this.compare(size, 'sgt', 0));
    const condition = conditions.reduce((lhs, rhs) => this.b.fold(arith.AndI, { lhs, rhs }), this.b.constant(-1n, i1));
    scf.ifThenElse(this.b, condition, () => {
      check();
      return [];
    });
  }
}

function checkSlice(
  checks: Checks,
  whole: Value,
  slice: Record<'offsets' | 'sizes' | 'strides', readonly Mixed[]>,
): void {
  for (const [dim, size] of slice.sizes.entries()) {
    const offset = slice.offsets[dim];
    checks.require(size, 'sge', 0, `the size of the slice is negative in dimension ${dim}`);
    checks.unlessEmpty([size], () => {
      checks.inBounds(offset, whole, dim, 'the start of the slice');
      checks.inBounds(
        checks.advance(offset, checks.advance(size, -1, 1), slice.strides[dim]),
        whole,
        dim,
        'the end of the slice',
      );
    });
  }
}

function checkCast(checks: Checks, source: Value, { type }: Value): void {
  if (!isArrayType(type)) return;
  checks.require(checks.rank(source), 'eq', type.rank, `the rank is not ${type.rank}`);
  const { b } = checks;
  const shape = type.shape.map(() => DYNAMIC);
  const open =
    type instanceof MemRefType ? type.withShape(shape, { offset: DYNAMIC, strides: shape }) : type.withShape(shape);
  const ranked = open instanceof MemRefType ? memref.castTo(b, source, open) : tensor.castTo(b, source, open);
  const matches = (actual: Mixed, stated: number, what: string): void => {
    if (!isDynamic(stated)) checks.require(actual, 'eq', stated, `${what} is not ${stated}`);
  };
  for (const [dim, size] of type.shape.entries()) matches(checks.size(ranked, dim), size, `size ${dim}`);
  if (!(type instanceof MemRefType && type.strided)) return;
  const { offset, strides } = b.create(memref.ExtractStridedMetadata, { source: ranked });
  matches(offset, type.strided.offset, 'the offset');
  for (const [dim, stride] of type.strided.strides.entries()) matches(strides[dim], stride, `stride ${dim}`);
}

function checkStructured(checks: Checks, view: linalg.StructuredOp): void {
  const ranges = view.buildLoopRanges(checks.b);
  const arrays = view.op.uses.filter(({ value }) => isArrayType(value.type));
  for (const use of arrays) {
    for (const [dim, expr] of view.mapOf(use).results.entries()) {
      const [loop, operand] = [expr.asDim(), `operand ${use.index}`];
      if (loop !== undefined) {
        checks.require(
          checks.size(use.value, dim),
          'eq',
          ranges[loop],
          `size ${dim} of ${operand} is not the length of loop ${loop}`,
        );
        continue;
      }
      checks.unlessEmpty(ranges, () => {
        const map = view.mapOf(use).subMap([dim]);
        for (const corner of [ranges.map(() => 0), ranges.map((size) => checks.advance(size, -1, 1))])
          checks.inBounds(affine.applyFolded(checks.b, map, corner), use.value, dim, `an index into ${operand}`);
      });
    }
  }
}

function addChecks(op: Operation, checks: Checks): void {
  const element = (array: Value, indices: readonly Value[]): void => {
    for (const [dim, position] of indices.entries()) checks.inBounds(position, array, dim, 'the index');
  };
  const view = linalg.Structured.of(op);
  if (view) checkStructured(checks, view);
  else if (op.is(anyOp(memref.Load, memref.Store, memref.AtomicRMW, memref.GenericAtomicRMW)))
    element(op.memref, op.indices);
  else if (op.is(tensor.Extract)) element(op.tensor, op.indices);
  else if (op.is(tensor.Insert)) element(op.dest, op.indices);
  else if (op.is(anyOp(memref.SubView, tensor.ExtractSlice))) checkSlice(checks, op.source, op);
  else if (op.is(tensor.InsertSlice)) checkSlice(checks, op.dest, op);
  else if (op.is(anyOp(memref.Cast, tensor.Cast))) checkCast(checks, op.source, op.results[0]);
  else if (op.is(anyOp(memref.Dim, tensor.Dim)))
    checks.require(op.index, 'ult', checks.rank(op.source), 'there is no such dimension');
  else if (op.is(memref.Copy) && op.source.is(MemRefType) && op.target.is(MemRefType)) {
    for (const dim of range(op.source.type.rank))
      checks.require(
        checks.size(op.source, dim),
        'eq',
        checks.size(op.target, dim),
        `source and target differ in size ${dim}`,
      );
  } else if (op.is(anyOp(memref.ExpandShape, tensor.ExpandShape))) {
    for (const [dim, group] of op.reassociation.entries()) {
      const size = checks.size(op.src, dim);
      const total = group.map((part) => op.outputShape[part]).reduce((lhs, rhs) => checks.advance(0, lhs, rhs));
      checks.require(total, 'eq', size, `the sizes that dimension ${dim} is split into do not multiply to its own`);
    }
  }
}

definePass('generate-runtime-verification', {
  summary: 'Adds assertions that indices, slices, casts and the shapes of structured ops are valid at run time.',
  options: { verboseLevel: option.integer('0 gives the cause and the location; 1 shows the op too', 1) },
  creates: ['affine', 'arith', 'cf', 'memref', 'scf', 'tensor'],
  run(root, { verboseLevel }) {
    const ops: Operation[] = [];
    root.walk((op) => {
      if (op !== root) ops.push(op);
    });
    for (const op of ops) addChecks(op, new Checks(op, verboseLevel > 0));
  },
});
