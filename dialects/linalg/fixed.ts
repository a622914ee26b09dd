/** Turns the rows of the table of named ops into ops. */
import {
  type AffineExpr,
  AffineMap,
  type AnyOpDef,
  checkInputFields,
  DenseAttr,
  defineOp,
  defineProp,
  dimExpr,
  i64,
  literalShape,
  matcher,
  memo,
  type Op,
  type OpDef,
  type OpOf,
  type Prop,
  sameElements,
  simplifyMap,
  TensorType,
} from '../../ir/index.ts';
import { mapsProp } from './attributes.ts';
import { asStructured, iteratorsFor, namedFields, type structuredFields } from './define.ts';
import type { PlainDef } from './elementwise.ts';
import { fillBody } from './implied-body.ts';
import { checkOperandCount, type PayloadFn } from './payload.ts';
import { type NamedFields, namedSyntax } from './syntax.ts';

type Steps = readonly number[];
type StepsProp = Prop<Steps, Steps, false>;
export type WindowedDef = OpDef<typeof structuredFields & { props: { strides: StepsProp; dilations: StepsProp } }>;
export type WindowedOp = OpOf<WindowedDef>;

/**
 * A named op of fixed rank. Each loop is a letter, and an operand is the letters that index it, or `-` for a scalar.
 * A capital is the window loop of its small letter: in the first operand, `h` then reads `h * stride + H * dilation`.
 * The loops that the last operand lacks are reductions.
 */
export class Signature {
  /** The small letters that have a window, in the order of strides and dilations. */
  readonly windowed: readonly string[];
  readonly operands: readonly string[];
  private readonly knownMaps = new Map<string, readonly AffineMap[]>();

  constructor(
    readonly loops: string,
    operands: string,
    readonly body: PayloadFn,
  ) {
    this.operands = operands.split(' ').map((letters) => letters.replace('-', ''));
    this.windowed = [...loops.replace(/[a-z]/g, '').toLowerCase()];
  }

  maps(strides: Steps = [], dilations: Steps = []): readonly AffineMap[] {
    const dim = (letter: string): AffineExpr => dimExpr(this.loops.indexOf(letter));
    const slide = (letter: string): AffineExpr => {
      const at = this.windowed.indexOf(letter);
      return at < 0
        ? dim(letter)
        : dim(letter)
            .mul(strides[at] ?? 1)
            .add(dim(letter.toUpperCase()).mul(dilations[at] ?? 1));
    };
    return memo(this.knownMaps, `${strides} ${dilations}`, () =>
      this.operands.map((letters, i) =>
        simplifyMap(AffineMap.get(this.loops.length, 0, [...letters].map(i === 0 ? slide : dim))),
      ),
    );
  }
}

/** Every row of the table. */
export const signatures = new Map<AnyOpDef, Signature>();

function implement<F>(
  def: OpDef<F>,
  signature: Signature,
  fields: (op: Op<F>) => NamedFields,
  maps: (op: Op<F>) => readonly AffineMap[],
): OpDef<F> {
  const precheck = (op: Op<F>): string | undefined =>
    checkOperandCount(op, fields(op).outputs, signature.operands.length - 1);
  signatures.set(def, signature);
  def.extend({
    complete: (op) => precheck(op) ?? fillBody(op, signature.body),
    derivedAttr: {
      name: 'linalg.memoized_indexing_maps',
      of: (op) => (checkInputFields(op) ? undefined : mapsProp.codec.encode(maps(op))),
    },
  });
  return asStructured(def, {
    inits: (op) => fields(op).outputs,
    maps,
    iterators: () => iteratorsFor(signature.maps()[signature.operands.length - 1]),
    precheck,
  });
}

export function fixed(name: string, loops: string, operands: string, body: PayloadFn, summary: string): PlainDef {
  const signature = new Signature(loops, operands, body);
  const def = defineOp(`linalg.${name}`, { summary, ...namedFields, syntax: namedSyntax });
  return implement(
    def,
    signature,
    (op) => op,
    () => signature.maps(),
  );
}

function stepsProp(count: number): StepsProp {
  return defineProp<Steps>({
    summary: `a dense constant of ${count} nonzero i64`,
    decode(attr) {
      if (!(attr instanceof DenseAttr) || attr.type.element !== i64 || !sameElements(literalShape(attr.type), [count]))
        return undefined;
      const steps = attr.values().map(Number);
      return steps.includes(0) ? undefined : steps;
    },
    encode: (steps) => DenseAttr.get(TensorType.get([steps.length], i64), steps.map(BigInt)),
  }).orElse(new Array<number>(count).fill(1));
}

const windowedDefs = new Set<AnyOpDef>();

/** The convolutions and poolings that have strides and dilations. */
export const Windowed = matcher<WindowedOp>((def) => windowedDefs.has(def));

export function windowed(name: string, loops: string, operands: string, body: PayloadFn, what: string): WindowedDef {
  const signature = new Signature(loops, operands, body);
  const [input, window] = signature.operands.map((letters) => letters.toUpperCase());
  const steps = stepsProp(signature.windowed.length);
  const def = defineOp(`linalg.${name}`, {
    summary: `${what}, with the input laid out as ${input} and the window as ${window}.`,
    ...namedFields,
    props: { strides: steps, dilations: steps },
    syntax: namedSyntax,
  });
  windowedDefs.add(def);
  return implement(
    def,
    signature,
    (op) => op,
    (op) => signature.maps(op.strides, op.dilations),
  );
}
