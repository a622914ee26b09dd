/** `vector.mask`, which turns off some lanes of the one op within it. */
import {
  anyType,
  asGrid,
  Block,
  type Builder,
  defineInterface,
  defineOp,
  endOf,
  Grid,
  isTrue,
  type Machine,
  NoRegionArguments,
  type Operation,
  type OpOf,
  optional,
  Parts,
  type Problem,
  Pure,
  QualifiesBody,
  RecursiveEffects,
  ReturnLike,
  type RuntimeValue,
  type Syntax,
  sameElements,
  Terminator,
  typesOf,
  type Value,
  type VectorType,
  variadic,
} from '../../ir/index.ts';
import { checkType, maskWithDims, sameDims } from './types.ts';

/** An op that may stand in a `vector.mask`. Its `evaluate` finds the mask through `enclosingLanes`. */
export const Maskable = defineInterface<{ readonly maskType: VectorType; readonly takesPassthru?: boolean }>(
  'maskable',
);

export const Yield = defineOp('vector.yield', {
  summary: 'Gives the results of a masked op to its `vector.mask`.',
  operands: { operands: variadic(anyType) },
  traits: Pure | Terminator | ReturnLike,
  format: 'attr-dict ($operands^ `:` type($operands))?',
});

export const Mask = defineOp('vector.mask', {
  summary: 'Runs one op on only those lanes that a mask enables.',
  operands: { mask: maskWithDims, passthru: optional(anyType) },
  results: { results: variadic(anyType) },
  regions: { maskRegion: 'block' },
  traits: RecursiveEffects | NoRegionArguments | QualifiesBody,
  endsWith: Yield,
});
export type MaskOp = OpOf<typeof Mask>;

/** The op within a `vector.mask`, unless that is empty. */
export function maskedOpOf(op: MaskOp): Operation | undefined {
  const { first, last } = op.maskRegion.entry;
  return first === last ? undefined : first;
}

/** The `vector.mask` that `op` stands directly in. */
export function maskingOpOf(op: Operation): MaskOp | undefined {
  const parent = op.parentOp;
  return parent?.is(Mask) ? parent : undefined;
}

/**
 * Puts `op`, which was just built and has no users yet, in a `vector.mask`, and gives that. With no mask, gives `op`.
 * Either way, use the results of what comes back.
 */
export function maskOp(builder: Builder, op: Operation, mask: Value | undefined, passthru?: Value): Operation {
  if (!mask) return op;
  const wanted = Maskable.of(op)?.maskType;
  if (mask.type !== wanted) throw new TypeError(`'${op.name}' cannot be masked by ${mask.type}`);
  const maskRegion = builder.region([]);
  const masking = builder.create(Mask, { mask, passthru, results: typesOf(op.results), maskRegion });
  builder.at(endOf(maskRegion.entry), () => {
    builder.insert(op);
    builder.create(Yield, { operands: op.results });
  });
  return masking;
}

/** What the `vector.mask` around a running op says. */
export interface Lanes {
  isOn(indices: readonly number[]): boolean;
  readonly passthru: Grid | undefined;
}

export function enclosingLanes(op: Operation, machine: Machine): Lanes {
  const masking = maskingOpOf(op);
  if (!masking) return { isOn: () => true, passthru: undefined };
  const mask = asGrid(machine.valueOf(masking.mask));
  const passthru = masking.passthru && machine.valueOf(masking.passthru);
  return { isOn: (indices) => isTrue(mask.at(indices)), passthru: passthru instanceof Grid ? passthru : undefined };
}

const syntax: Syntax<MaskOp> = {
  parse(p, draft) {
    const mask = p.operand();
    const passthru = p.accept(',') ? p.operand() : undefined;
    const maskRegion = p.region();
    const block = maskRegion.last ?? maskRegion.insert(new Block());
    if (!block.last?.has(Terminator)) {
      block.insert(new Parts(Yield, draft.loc).set({ operands: block.last?.results ?? [] }).build());
    }
    draft.addAttrs(p.attrDict());
    p.expect(':');
    draft.refer('mask', mask, p.type());
    const results = p.arrowTypes();
    if (passthru && results.length === 0) draft.fail('needs a result for its pass-through value');
    if (passthru) draft.refer('passthru', passthru, results[0]);
    draft.set({ maskRegion, results });
  },
  print(out, op) {
    out.write(` ${out.values(op.operands)} { `);
    out.opWithoutResults(maskedOpOf(op) ?? op.maskRegion.entry.terminator);
    out.write(` }${out.attrDict(op)} : ${out.spell(op.mask.type)}`);
    if (op.results.length > 0) out.write(` -> ${out.types(typesOf(op.results))}`);
  },
};

function verifyMask(op: MaskOp): Problem {
  const { bodyOps, terminator } = op.maskRegion.entry;
  if (bodyOps.length > 1) return `can mask one op, not ${bodyOps.length}`;
  if (!sameElements(typesOf(terminator.operands), typesOf(op.results))) {
    return `has the results (${typesOf(op.results).join(', ')}), but yields (${typesOf(terminator.operands).join(', ')})`;
  }
  const masked = maskedOpOf(op);
  if (!masked) return undefined;
  const maskable = Maskable.of(masked);
  if (!maskable) return `cannot mask '${masked.name}'`;
  if (!sameElements(masked.results, terminator.operands)) return `must yield the results of '${masked.name}'`;
  const problem = checkType('a mask', op.mask.type, maskable.maskType);
  if (problem || !op.passthru) return problem;
  if (!maskable.takesPassthru) return `has a pass-through value, but '${masked.name}' takes none`;
  return checkType('a pass-through value', op.passthru.type, op.results[0].type);
}

Mask.extend({
  syntax,
  verify: verifyMask,
  evaluate({ mask, passthru }, op, machine): readonly RuntimeValue[] {
    const results = machine.run(op.maskRegion, []);
    const selects = !maskedOpOf(op) && results.length === 1 && sameDims(op.mask.type, op.results[0].type);
    if (passthru === undefined || !selects) return results;
    return [Grid.generate(mask.shape, (lane) => asGrid(isTrue(mask.at(lane)) ? results[0] : passthru).at(lane))];
  },
});
