/** map, reduce, transpose and broadcast: ops of any rank, whose maps follow from their operands. */
import {
  AffineMap,
  anyOf,
  anyTensor,
  applyPermutation,
  Builder,
  counted,
  DictionaryAttr,
  type Draft,
  defineOp,
  EqualGroups,
  intArrayProp,
  invertPermutation,
  isPermutation,
  Operation,
  type OpOf,
  type OpParser,
  opDefNamed,
  type Printer,
  type Region,
  rankedMemRef,
  rankedTensor,
  type Syntax,
  sameElements,
  spellSize,
  typesOf,
  type Value,
  variadic,
} from '../../ir/index.ts';
import { allParallel, asStructured, iteratorsFor } from './define.ts';
import { buildBody } from './generic.ts';
import { fillBody } from './implied-body.ts';
import { operandShape, tensorTypesOf } from './structured.ts';
import { attrsOf, parseInsAndOuts, spellInsAndOuts } from './syntax.ts';

const tensorOrMemRef = anyOf(rankedTensor, rankedMemRef);
const dimsProp = intArrayProp();

const rankOf = (value: Value): number => operandShape(value).length;

function parseDims(p: OpParser, keyword: string): readonly number[] {
  p.expect(keyword);
  p.expect('=');
  return p.prop(dimsProp);
}

function spellDims(out: Printer, op: Operation, keyword: string, dims: readonly number[]): string {
  return ` ${keyword} = ${out.prop(dimsProp, dims)} ${out.attrDict(op, [keyword])}`;
}

/** The operands of a body that is written as one op's name, among the body's arguments. */
type ShortForm = (args: readonly Value[]) => readonly Value[];

const withoutInit: ShortForm = (args) => args.slice(0, -1);
const initFirst: ShortForm = (args) => [...args.slice(-1), ...args.slice(0, -1)];

/** Reads `{ arith.addf {attrs} }` if it is there, and gives the function that reads or builds the body later. */
function parseShortBody(p: OpParser, draft: Draft, form: ShortForm): (operands: readonly Value[]) => Region {
  if (!p.accept('{')) return () => p.region(p.list('(', () => p.argument()));
  const def = opDefNamed(p.keyword());
  if (!def.isRegistered && !p.options.allowUnregistered)
    draft.fail(`names '${def.name}' as its body, which is no known op`);
  const attrs = p.attrDict();
  p.expect('}');
  return (operands) => {
    const builder = new Builder(undefined, draft.loc);
    return buildBody(builder, operands, (args) => {
      const op = new Operation(def, draft.loc, form(args), def.layout.defaults, DictionaryAttr.empty, []);
      op.createResults(typesOf(args.slice(-1)));
      for (const [name, value] of attrs.entries) op.setAttr(name, value);
      return builder.insert(op).results;
    });
  };
}

/** Writes `operands` with the body before them if it has a short form, and otherwise after. */
function printWithBody(out: Printer, region: Region, form: ShortForm, operands: () => string): void {
  const { args, bodyOps, terminator } = region.entry;
  const [op] = bodyOps;
  const isShort =
    bodyOps.length === 1 &&
    op.operands.length > 0 &&
    op.regions.length === 0 &&
    op.results.length === 1 &&
    sameElements(op.operands, form(args)) &&
    sameElements(terminator.operands, op.results);
  if (isShort) {
    const attrs = attrsOf(op).filter(([name, value]) => name !== 'fastmath' || `${value}` !== '#arith.fastmath<none>');
    out.write(` { ${op.name}${out.entries(attrs)} }${operands()}`);
    return;
  }
  out.write(operands());
  out.indented(() => {
    out.newline();
    out.write(`(${args.map((arg) => out.argument(arg)).join(', ')}) `);
    out.region(region, { args: false });
  });
}

function soleOperand(draft: Draft, keyword: string, values: readonly Value[]): Value {
  return values.length === 1 ? values[0] : draft.fail(`takes 1 ${keyword}, but has ${values.length}`);
}

function checkShapes(noun: string, values: readonly Value[], shape: readonly number[]): string | undefined {
  const odd = values.find((value) => !sameElements(operandShape(value), shape));
  return odd && `needs ${noun} of shape [${shape.map(spellSize).join(', ')}], not ${odd.type}`;
}

function checkDimsInRange(dims: readonly number[], rank: number): string | undefined {
  const odd = dims.find((dim) => dim < 0 || dim >= rank);
  return odd === undefined ? undefined : `names dimension ${odd} of an operand of rank ${rank}`;
}

const mapWithout = (rank: number, dims: readonly number[]): AffineMap => AffineMap.identity(rank).dropResults(dims);

const MapDef = defineOp('linalg.map', {
  summary: 'Applies a scalar function to the elements of operands of one shape.',
  operands: { inputs: variadic(tensorOrMemRef), init: tensorOrMemRef },
  results: { result: variadic(anyTensor) },
  regions: { mapper: 'block' },
  resultNames: () => 'mapped',
  argumentNames: (op, region) => region.args.map((_, i) => (i < op.inputs.length ? 'in' : 'init')),
  syntax: {
    parse(p, draft) {
      const body = parseShortBody(p, draft, withoutInit);
      const { inputs, outputs } = parseInsAndOuts(p, draft);
      draft.addAttrs(p.attrDict());
      draft.set({ inputs, init: soleOperand(draft, 'outs', outputs), result: tensorTypesOf(outputs) });
      draft.set({ mapper: body([...inputs, ...outputs]) });
    },
    print: (out, op) =>
      printWithBody(out, op.mapper, withoutInit, () => spellInsAndOuts(out, op.inputs, [op.init]) + out.attrDict(op)),
  },
});

export { MapDef as Map };
export type MapOp = OpOf<typeof MapDef>;

asStructured(MapDef, {
  inits: (op) => [op.init],
  maps: (op) => op.operands.map(() => AffineMap.identity(rankOf(op.init))),
  iterators: (op) => allParallel(rankOf(op.init)),
  precheck: (op) => checkShapes('inputs', op.inputs, op.init.type.shape),
});

export const Reduce = defineOp('linalg.reduce', {
  summary: 'Combines the elements along some dimensions into the inits.',
  operands: { inputs: variadic(tensorOrMemRef), inits: variadic(tensorOrMemRef) },
  results: { reduced: variadic(anyTensor) },
  props: {
    dimensions: dimsProp.where('a list of increasing integers', (dims) =>
      dims.every((dim, i) => i === 0 || dims[i - 1] < dim),
    ),
  },
  regions: { combiner: 'block' },
  traits: EqualGroups,
  resultNames: () => 'reduced',
  argumentNames: (op, region) => region.args.map((_, i) => (i < op.inputs.length ? 'in' : 'init')),
  syntax: {
    parse(p, draft) {
      const body = parseShortBody(p, draft, initFirst);
      const { inputs, outputs } = parseInsAndOuts(p, draft);
      if (inputs.length !== outputs.length)
        draft.fail(`needs as many outs as ins, but has ${outputs.length} and ${inputs.length}`);
      draft.set({ inputs, inits: outputs, reduced: tensorTypesOf(outputs), dimensions: parseDims(p, 'dimensions') });
      draft.addAttrs(p.attrDict());
      draft.set({ combiner: body([...inputs, ...outputs]) });
    },
    print: (out, op) =>
      printWithBody(
        out,
        op.combiner,
        initFirst,
        () => spellInsAndOuts(out, op.inputs, op.inits) + spellDims(out, op, 'dimensions', op.dimensions),
      ),
  },
});
export type ReduceOp = OpOf<typeof Reduce>;

const reducedMap = (op: ReduceOp): AffineMap => mapWithout(rankOf(op.inputs[0]), op.dimensions);

asStructured(Reduce, {
  inits: (op) => op.inits,
  maps: (op) => [...op.inputs.map((input) => AffineMap.identity(rankOf(input))), ...op.inits.map(() => reducedMap(op))],
  iterators: (op) => iteratorsFor(reducedMap(op)),
  precheck(op) {
    if (op.inputs.length === 0) return 'needs at least one input';
    const { shape } = op.inputs[0].type;
    return (
      checkShapes('inputs', op.inputs, shape) ??
      checkDimsInRange(op.dimensions, shape.length) ??
      checkShapes('inits', op.inits, reducedMap(op).apply(shape))
    );
  },
});

/** What transpose and broadcast share: they copy elements as a list of dimensions says. */
const rearranging = {
  operands: { input: tensorOrMemRef, init: tensorOrMemRef },
  results: { result: variadic(anyTensor) },
  regions: { region: 'block' },
  complete: (op: Operation) => fillBody(op, (_, [element]) => element),
} as const;

function rearrangingSyntax<Key extends string>(keyword: Key): Syntax<Operation & Record<Key, readonly number[]>> {
  return {
    parse(p, draft) {
      const { inputs, outputs } = parseInsAndOuts(p, draft);
      draft.set({ input: soleOperand(draft, 'ins', inputs), init: soleOperand(draft, 'outs', outputs) });
      draft.set({ [keyword]: parseDims(p, keyword) });
      draft.addAttrs(p.attrDict());
    },
    print: (out, op) =>
      out.write(spellInsAndOuts(out, [op.operands[0]], [op.operands[1]]) + spellDims(out, op, keyword, op[keyword])),
  };
}

export const Transpose = defineOp('linalg.transpose', {
  summary: 'Reorders dimensions: dimension `i` of the result is dimension `permutation[i]` of the input.',
  ...rearranging,
  props: { permutation: dimsProp.where('a permutation', isPermutation) },
  resultNames: () => 'transposed',
  syntax: rearrangingSyntax('permutation'),
});
export type TransposeOp = OpOf<typeof Transpose>;

asStructured(Transpose, {
  inits: (op) => [op.init],
  maps: ({ permutation }) => [
    AffineMap.permutation(invertPermutation(permutation)),
    AffineMap.identity(permutation.length),
  ],
  iterators: (op) => allParallel(op.permutation.length),
  precheck: ({ input, init, permutation }) =>
    permutation.length === rankOf(input)
      ? checkShapes('an init', [init], applyPermutation(input.type.shape, permutation))
      : `permutes ${counted(permutation.length, 'dimension')} of an input of rank ${rankOf(input)}`,
});

export const Broadcast = defineOp('linalg.broadcast', {
  summary: 'Repeats the input along the dimensions of the init that it lacks.',
  ...rearranging,
  props: { dimensions: dimsProp.where('a list of distinct integers', (dims) => new Set(dims).size === dims.length) },
  resultNames: () => 'broadcasted',
  syntax: rearrangingSyntax('dimensions'),
});
export type BroadcastOp = OpOf<typeof Broadcast>;

asStructured(Broadcast, {
  inits: (op) => [op.init],
  maps: ({ init, dimensions }) => [mapWithout(rankOf(init), dimensions), AffineMap.identity(rankOf(init))],
  iterators: (op) => allParallel(rankOf(op.init)),
  precheck: ({ input, init, dimensions }) =>
    checkDimsInRange(dimensions, rankOf(init)) ??
    checkShapes('an input', [input], mapWithout(rankOf(init), dimensions).apply(init.type.shape)),
});
