import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as func from '../../dialects/func/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as vector from '../../dialects/vector/index.ts';
import {
  AffineMap,
  allIndices,
  applyPermutation,
  Builder,
  before,
  DYNAMIC,
  index,
  parseModule,
  printOp,
  range,
} from '../../ir/index.ts';
import { terrace } from '../support/commands.ts';
import { chooser } from '../support/generated.ts';

const START = `
  memref.global @cube : memref<2x4x6xindex> = dense<${JSON.stringify(range(2).map((i) => range(4).map((j) => range(6).map((k) => 24 * i + 6 * j + k))))}>
  func.func @hidden(%n: index) -> index { return %n : index }
  func.func @main() {
    %cube = memref.get_global @cube : memref<2x4x6xindex>
    return
  }`;

/** A program that prints every element of a chain of views, which `choices` decide. */
function programOf(choices) {
  const { below } = chooser(choices);
  const module = parseModule(START);
  const [start] = module.findAll(memref.GetGlobal);
  const b = new Builder(before(start.block.terminator));
  const hidden = (n) => b.create(func.Call, { callee: 'hidden', operands: [b.index(n)], results: [index] }).results[0];
  const disguised = (n) => [() => n, () => n, () => b.index(n), () => hidden(n)][below(4)]();
  let view = start.result;
  let shape = [...view.type.shape];

  const steps = [
    function slice() {
      const strides = shape.map(() => 1 + below(2));
      const offsets = shape.map((size) => below(2) * below(size));
      const full = shape.map((size, dim) => Math.max(1, Math.ceil((size - offsets[dim]) / strides[dim]) - below(2)));
      const sizes = full.map(disguised);
      const dropped = range(shape.length).filter((dim) => dim > 0 && sizes[dim] === 1 && below(2));
      view = memref.subView(
        b,
        view,
        { offsets: offsets.map(disguised), sizes, strides: strides.map(disguised) },
        dropped,
      );
      shape = full.filter((_, dim) => !dropped.includes(dim));
    },
    function expand() {
      const at = below(shape.length);
      const factor = [2, 3, 1].slice(below(3)).find((candidate) => shape[at] % candidate === 0);
      shape = shape.toSpliced(at, 1, ...(below(2) ? [factor, shape[at] / factor] : [shape[at] / factor, factor]));
      const reassociation = range(view.type.rank).map((dim) => (dim === at ? [at, at + 1] : [dim + Number(dim > at)]));
      const outputShape = reassociation.flatMap((group, dim) =>
        group.map((inner, i) => (view.type.shape[dim] === DYNAMIC && i === 0 ? hidden(shape[inner]) : shape[inner])),
      );
      view = b.emit(memref.ExpandShape, { src: view, reassociation, outputShape });
    },
    function collapse() {
      const at = below(shape.length);
      const reassociation = range(shape.length - 1).map((dim) =>
        dim === at ? [at, at + 1] : [dim + Number(dim > at)],
      );
      if (at === shape.length - 1 || !memref.isCollapsible(view.type, reassociation)) return;
      view = b.emit(memref.CollapseShape, { src: view, reassociation });
      shape = shape.toSpliced(at, 2, shape[at] * shape[at + 1]);
    },
    function transpose() {
      const order = range(shape.length).reverse();
      view = b.emit(memref.Transpose, { in: view, permutation: AffineMap.permutation(order) });
      shape = applyPermutation(shape, order);
    },
    function forget() {
      const { strides, offset } = memref.stridedOf(view.type);
      const blur = (number) => (below(2) ? DYNAMIC : number);
      const layout = view.type.layout || below(2) ? { offset: blur(offset), strides: strides.map(blur) } : undefined;
      view = memref.castTo(b, view, view.type.withShape(view.type.shape.map(blur), layout));
    },
  ];
  for (const _ of range(1 + below(5))) steps[below(steps.length)]();

  const print = (source) => b.create(vector.Print, { source });
  for (const at of allIndices(shape)) print(b.emit(memref.Load, { memref: view, indices: at.map((i) => b.index(i)) }));
  for (const size of memref.sizesOf(b, view)) print(b.index(size));
  return printOp(module);
}

async function outputOf(args, input) {
  const { status, stdout, stderr } = await terrace(args, { input });
  expect({ status, stderr }, input).toEqual({ status: 0, stderr: '' });
  return stdout;
}

test.each(['--canonicalize', '--fold-memref-alias-ops', '--expand-strided-metadata'])(
  '%s keeps what a chain of views shows',
  async (pass) => {
    const run = (program) => outputOf(['run', '--engine=interpret'], program);
    const keepsOutput = fc.asyncProperty(fc.array(fc.nat(719), { minLength: 80, maxLength: 80 }), async (choices) => {
      const program = programOf(choices);
      expect(await run(await outputOf(['opt', pass], program)), program).toBe(await run(program));
    });
    await fc.assert(keepsOutput, { seed: 22, numRuns: 40, endOnFailure: true });
  },
  60_000,
);
