/** Layouts without strides, such as tiled ones. Only code outside the module could tell them from row-major order. */
import * as func from '../../dialects/func/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import {
  definePass,
  FunctionType,
  fail,
  MemRefType,
  type Operation,
  type Type,
  update,
  visibilityOf,
} from '../../ir/index.ts';

const lacksStrides = (type: Type): type is MemRefType => type instanceof MemRefType && !type.strided;

const rowMajor = (type: Type): Type => (lacksStrides(type) ? type.withShape(type.shape) : type);

function requirePrivate(op: Operation, types: readonly Type[], isDefined: boolean): void {
  const shared = types.find(lacksStrides);
  if (shared && (!isDefined || visibilityOf(op) !== 'private'))
    fail(op, `the layout of ${shared} has no strides, so it cannot be shared with code outside the module`);
}

function dropLayouts(op: Operation): void {
  if (op.is(func.Func)) {
    const { inputs, results } = op.functionType;
    requirePrivate(op, [...inputs, ...results], !op.body.isEmpty);
    update(op, { functionType: FunctionType.get(inputs.map(rowMajor), results.map(rowMajor)) });
  } else if (op.is(memref.Global) && lacksStrides(op.type)) {
    requirePrivate(op, [op.type], op.initialValue !== undefined);
    update(op, { type: op.type.withShape(op.type.shape) });
  } else if (op.is(memref.AllocLike) && lacksStrides(op.memref.type)) update(op, { symbolOperands: [] });
  const args = op.regions.flatMap((region) => region.blocks.flatMap((block) => block.args));
  for (const value of [...op.results, ...args]) value.setType(rowMajor(value.type));
}

export const dropTiledLayouts = definePass('drop-tiled-layouts', {
  summary: "Makes row-major the module's own buffers whose layouts have no strides.",
  creates: [],
  standard: { for: ['tiled layouts'] },
  before: {
    bufferize: 'the passes on buffers work from strides',
    'guard-softmax': 'it compares the extents of buffers',
  },
  run: (root) => root.walk(dropLayouts),
});
