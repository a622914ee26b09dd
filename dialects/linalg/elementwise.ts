/** Ops that apply one scalar function at every index: `linalg.elementwise`, an op for each function, copy and the fills. */
import {
  AffineMap,
  type Builder,
  DictionaryAttr,
  defineOp,
  elementTypeOf,
  type OpDef,
  type Operation,
  type OpOf,
  update,
  type Value,
} from '../../ir/index.ts';
import { arityOf, type CastFn, castProp, type ElementwiseKind, ElementwiseKindAttr, mapsProp } from './attributes.ts';
import { allParallel, asStructured, type LoopNest, namedFields, type structuredFields } from './define.ts';
import { fillBody } from './implied-body.ts';
import { checkOperandCount, type PayloadFn } from './payload.ts';
import { operandShape } from './structured.ts';
import { type NamedFields, namedSyntax, syntaxWithMaps } from './syntax.ts';

const rankOf = (op: NamedFields): number => operandShape(op.outputs[0]).length;

const identityMaps = (op: Operation & NamedFields): AffineMap[] =>
  op.operands.map(() => AffineMap.identity(rankOf(op)));

const applying =
  (kind: ElementwiseKind): PayloadFn =>
  (payload, args) =>
    payload.apply(kind, args);

const converting =
  (cast: CastFn): PayloadFn =>
  (payload, [element, old]) =>
    payload.cast(element, old.type, cast);

const withMaps = syntaxWithMaps(identityMaps);

const ElementwiseDef = defineOp('linalg.elementwise', {
  summary: 'Applies the function that `kind` names to each element, reading the inputs through any indexing maps.',
  ...namedFields,
  props: { kind: ElementwiseKindAttr.prop, indexing_maps: mapsProp.orElse([]) },
  syntax: {
    parse(p, draft, fields) {
      p.expect('kind');
      p.expect('=');
      draft.addAttrs(DictionaryAttr.get([['kind', p.attribute()]]));
      withMaps.parse(p, draft, fields);
    },
    print(out, op, fields) {
      out.write(` kind=${out.spell(ElementwiseKindAttr.get(op.kind))}`);
      withMaps.print(out, op, fields);
    },
  },
  complete(op) {
    const problem = checkOperandCount(op, op.outputs, arityOf(op.kind));
    if (!problem && !op.getAttr('indexing_maps')) update(op, { indexingMaps: identityMaps(op) });
    return problem ?? fillBody(op, applying(op.kind), op.kind);
  },
});

export { ElementwiseDef as Elementwise };
export type ElementwiseOp = OpOf<typeof ElementwiseDef>;

asStructured(ElementwiseDef, {
  inits: (op) => op.outputs,
  maps: (op) => op.indexingMaps,
  iterators: (op) => allParallel(rankOf(op)),
  precheck: (op) => checkOperandCount(op, op.outputs, arityOf(op.kind)),
});

/** Loops over the output. An input has the same shape, or is a single element. */
function pointwise(inputCount: number): LoopNest<Operation & NamedFields> {
  return {
    inits: (op) => op.outputs,
    maps: (op) =>
      op.operands.map((operand) =>
        AffineMap.minorIdentity(rankOf(op), operandShape(operand).length > 0 ? rankOf(op) : 0),
      ),
    iterators: (op) => allParallel(rankOf(op)),
    precheck: (op) => checkOperandCount(op, op.outputs, inputCount),
  };
}

/** A named op with no properties. */
export type PlainDef = OpDef<typeof structuredFields>;

/** The op that is named for each elementwise function. */
export const pointwiseOps = new Map<ElementwiseKind, PlainDef>();

function definePointwise(name: string, summary: string, inputCount: number, body: PayloadFn): PlainDef {
  return defineOp(`linalg.${name}`, {
    summary,
    ...namedFields,
    syntax: namedSyntax,
    complete: (op) => checkOperandCount(op, op.outputs, inputCount) ?? fillBody(op, body),
  });
}

function named(kind: ElementwiseKind, what: string, name: string = kind): PlainDef {
  const def = definePointwise(name, `${what}, element by element.`, arityOf(kind), applying(kind));
  pointwiseOps.set(kind, def);
  return asStructured(def, pointwise(arityOf(kind)));
}

export const Exp = named('exp', 'The exponential');
export const Log = named('log', 'The natural logarithm');
export const Abs = named('abs', 'The absolute value');
export const Ceil = named('ceil', 'Rounds up');
export const Floor = named('floor', 'Rounds down');
export const NegF = named('negf', 'The negation');
export const Reciprocal = named('reciprocal', 'One divided by the input');
export const Round = named('round', 'Rounds to the nearest integer, halves away from zero');
export const Sqrt = named('sqrt', 'The square root');
export const Rsqrt = named('rsqrt', 'One divided by the square root');
export const Square = named('square', 'The square');
export const Tanh = named('tanh', 'The hyperbolic tangent');
export const Erf = named('erf', 'The error function');
export const Add = named('add', 'The sum');
export const Sub = named('sub', 'The difference');
export const Mul = named('mul', 'The product');
export const Div = named('div', 'The quotient of floats or signed integers');
export const DivUnsigned = named('div_unsigned', 'The quotient of unsigned integers');
export const Max = named('max_signed', 'The greater of two floats or signed integers', 'max');
export const Min = named('min_signed', 'The lesser of two floats or signed integers', 'min');
export const PowF = named('powf', 'The first input to the power of the second');
export const Select = named('select', 'The second input where the first is true, and else the third');

export const Copy = defineOp('linalg.copy', {
  summary: "Copies elements, converting them to the output's type.",
  ...namedFields,
  props: { cast: castProp },
  syntax: namedSyntax,
  complete: (op) => checkOperandCount(op, op.outputs, 1) ?? fillBody(op, converting(op.cast), op.cast),
});
export type CopyOp = OpOf<typeof Copy>;
asStructured(Copy, pointwise(1));

export const Fill = asStructured(
  definePointwise('fill', 'Sets every element to one value.', 1, (_, [value]) => value),
  {
    ...pointwise(1),
    check({ inputs: [value], inits: [init] }) {
      const element = elementTypeOf(init.type);
      return value.type === element ? undefined : `needs a value of the element type, ${element}, not ${value.type}`;
    },
  },
);
export type FillOp = OpOf<typeof Fill>;

/** Sets every element of `init` to `value`. */
export function buildFill(builder: Builder, value: Value, init: Value): FillOp {
  return builder.create(Fill, { inputs: [value], outputs: [init] });
}

/** The value of every element, if the tensor comes from a fill. */
export function fillValueOf(tensor: Value): Value | undefined {
  return tensor.producer(Fill)?.inputs[0];
}
