/** How much arithmetic a kernel does and how much memory it moves, as its ops state it. */
import * as arith from '../../dialects/arith/index.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import {
  type Builder,
  Elementwise,
  isDynamic,
  Loop,
  MemRefType,
  type Mixed,
  type Operation,
  product,
  strideInBytes,
  type Value,
} from '../../ir/index.ts';
import { plus, times } from '../kernels/loops.ts';
import { ArrayOp, inputsOf, type Site } from './sites.ts';

/** The maximum, the difference, the exponential, the sum and the scaling. */
const SOFTMAX_OPERATIONS = 5;

function operationsPerIteration(op: Operation): number {
  if (op.is(linalg.Softmax)) return SOFTMAX_OPERATIONS;
  return linalg.Structured.of(op)?.body.bodyOps.filter((inner) => inner.has(Elementwise)).length ?? 0;
}

/** The trip counts of an op's loops. A loop around other ops has none of its own. */
export function extentsOf(op: Operation): readonly number[] {
  const [first] = op.operands;
  return linalg.Structured.of(op)?.knownLoopRanges ?? (op.is(ArrayOp) && first.is(MemRefType) ? first.type.shape : []);
}

const buildProduct = (builder: Builder, factors: readonly Mixed[]): Mixed =>
  factors.reduce((total, factor) => times(builder, total, factor), 1);

const buildCount = (builder: Builder, buffer: Value): Mixed =>
  buffer.is(MemRefType) ? buildProduct(builder, memref.sizesOf(builder, buffer)) : 0;

function buildIterations(builder: Builder, op: Operation): Mixed {
  const view = linalg.Structured.of(op);
  if (!view) return buildCount(builder, op.operands[0]);
  return buildProduct(
    builder,
    view.iterators.map((_, loop) => view.buildLoopRange(builder, loop)),
  );
}

/** Within a loop, only what is static can be counted beforehand. */
function staticOperations(op: Operation): number {
  if (op.is(ArrayOp)) return extentsOf(op).some(isDynamic) ? 0 : product(extentsOf(op)) * operationsPerIteration(op);
  const nested = op.regions.flatMap((region) => region.blocks).flatMap((block) => block.ops);
  const trips = op.is(Loop) ? Number(Loop.of(op)?.tripCount ?? 0) : 1;
  return trips * nested.reduce((sum, inner) => sum + staticOperations(inner), 0);
}

/** Each buffer counts once. Of a table that is only looked into, no more counts than there are iterations. */
export function buildWork(builder: Builder, site: Site): { operations: Mixed; bytes: Mixed } {
  const sum = (terms: readonly Mixed[]): Mixed => terms.reduce((total, term) => plus(builder, total, term), 0);
  const operations = site.ops.map((op) =>
    op.is(ArrayOp) ? times(builder, buildIterations(builder, op), operationsPerIteration(op)) : staticOperations(op),
  );
  const most = site.main.is(ArrayOp) ? buildIterations(builder, site.main) : undefined;
  const bytes = inputsOf(site).map((input) => {
    if (!input.is(MemRefType)) return 0;
    const count = buildCount(builder, input);
    const isTable = most !== undefined && !site.ops.some(({ operands }) => operands.includes(input));
    const touched = isTable
      ? builder.fold(arith.MinSI, { lhs: builder.index(count), rhs: builder.index(most) })
      : count;
    return times(builder, touched, strideInBytes(input.type.element));
  });
  return { operations: sum(operations), bytes: sum(bytes) };
}
