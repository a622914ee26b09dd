/** Finds the named op that a generic one spells out. A body counts only if it computes exactly what the named op's would. */
import * as linalg from '../../../dialects/linalg/index.ts';
import {
  type AnyOpDef,
  Builder,
  Commutative,
  isArrayType,
  isEffectFree,
  isPermutation,
  type NamedArgs,
  range,
  sameElements,
  simplifyMap,
  type Use,
  type Value,
} from '../../../ir/index.ts';

/** A named op, and what to build it from. */
export interface NamedForm {
  readonly def: AnyOpDef;
  readonly fields: NamedArgs;
}

/** These only license rewrites, so a body that has them may be replaced by one without. */
const LICENCES = ['fastmath', 'overflowFlags'];

function sameComputation(value: Value, model: Value, args: readonly Value[]): boolean {
  if (!model.op) return value === args[model.index];
  const [op, wanted] = [value.op, model.op];
  if (op?.def !== wanted.def || value.type !== model.type) return false;
  if (
    op.def.layout.props.some(({ name, index }) => !LICENCES.includes(name) && op.props[index] !== wanted.props[index])
  )
    return false;
  const matches = (operands: readonly Value[]): boolean =>
    operands.every((operand, i) => sameComputation(operand, wanted.operands[i], args));
  return matches(op.operands) || (op.has(Commutative) && matches(op.operands.toReversed()));
}

/** The body yields what `model` does when it is given the elements of `inputs` and of the init. */
function computes(view: linalg.StructuredOp, model: linalg.PayloadFn, inputs = view.inputUses): boolean {
  const uses = [...inputs, ...view.initUses];
  const payload = new linalg.Payload(new Builder());
  const body = linalg.buildBody(
    payload.builder,
    uses.map((use) => use.value),
    (args) => model(payload, args),
  );
  const args = uses.map((use) => view.argOf(use));
  return !payload.problem && sameComputation(view.yielded[0], body.entry.terminator.operands[0], args);
}

function asFill(view: linalg.StructuredOp): NamedForm | undefined {
  const [yielded] = view.yielded;
  const value = view.useOfArg(yielded)?.value ?? yielded;
  if (view.inputs.some((input) => input !== value)) return undefined;
  const isFill =
    view.isAllParallel && view.initMaps[0].isPermutation() && !view.op.encloses(value) && value.type === yielded.type;
  return isFill ? { def: linalg.Fill, fields: { inputs: [value], outputs: view.inits } } : undefined;
}

/** A copy, a transpose or a broadcast. */
function asMove(view: linalg.StructuredOp): NamedForm | undefined {
  const { inputs, inits, maps, yielded, inputArgs } = view;
  if (!view.isAllParallel || inputs.length !== 1 || yielded[0] !== inputArgs[0] || !isArrayType(inputs[0].type))
    return undefined;
  const [from, to] = maps.map((map) => map.asDims());
  if (!from || !to || !maps[0].isProjectedPermutation() || !maps[1].isPermutation()) return undefined;
  if (sameElements(from, to)) return { def: linalg.Copy, fields: { inputs, outputs: inits } };
  const [input, init] = view.op.operands;
  if (
    !sameElements(
      linalg.operandShape(input),
      from.map((loop) => linalg.operandShape(init)[to.indexOf(loop)]),
    )
  )
    return undefined;
  if (from.length === to.length)
    return { def: linalg.Transpose, fields: { input, init, permutation: to.map((loop) => from.indexOf(loop)) } };
  const dimensions = range(to.length).filter((dim) => !from.includes(to[dim]));
  return sameElements(
    to.filter((loop) => from.includes(loop)),
    from,
  )
    ? { def: linalg.Broadcast, fields: { input, init, dimensions } }
    : undefined;
}

/** The function of an elementwise body, and the inputs in the order that it takes them. */
function elementwiseFunctionOf(view: linalg.StructuredOp): { kind: linalg.ElementwiseKind; uses: Use[] } | undefined {
  if (!view.isAllParallel || !view.initMaps[0].isIdentity()) return undefined;
  const uses = [...new Set(view.yielded[0].op?.operands.flatMap((operand) => view.useOfArg(operand) ?? []))];
  if (uses.length !== view.inputs.length || uses.some((use) => view.isInit(use))) return undefined;
  const kind = linalg.ELEMENTWISE_KINDS.find(
    (candidate) =>
      linalg.arityOf(candidate) === uses.length &&
      computes(view, (payload, args) => payload.apply(candidate, args), uses),
  );
  return kind && { kind, uses };
}

function asPointwise(view: linalg.StructuredOp): NamedForm | undefined {
  const found = view.maps.every((map) => map.isIdentity()) ? elementwiseFunctionOf(view) : undefined;
  const def = found && linalg.pointwiseOps.get(found.kind);
  return def && { def, fields: { inputs: found.uses.map((use) => use.value), outputs: view.inits } };
}

function asElementwise(view: linalg.StructuredOp): NamedForm | undefined {
  const found = elementwiseFunctionOf(view);
  if (!found) return undefined;
  const indexingMaps = [...found.uses.map((use) => view.mapOf(use)), ...view.initMaps];
  return {
    def: linalg.Elementwise,
    fields: { kind: found.kind, inputs: found.uses.map((use) => use.value), outputs: view.inits, indexingMaps },
  };
}

/** The fields of a contraction, but for its maps. */
function contractionFields(view: linalg.StructuredOp): NamedArgs | undefined {
  if (!linalg.isContraction(view) || !sameElements(view.iterators, linalg.iteratorsFor(view.maps[2]))) return undefined;
  if (!view.reductionLoops.every((loop) => view.inputMaps.every((map) => map.usesDim(loop)))) return undefined;
  const fields = { inputs: view.inputs, outputs: view.inits };
  if (computes(view, (payload, args) => payload.multiplyAdd(args))) return fields;
  return computes(view, (payload, args) => payload.multiplyAdd(args, 'cast_unsigned'))
    ? { ...fields, cast: 'cast_unsigned' }
    : undefined;
}

function asContract(view: linalg.StructuredOp): NamedForm | undefined {
  const fields = contractionFields(view);
  return fields && { def: linalg.Contract, fields: { ...fields, indexingMaps: view.maps } };
}

function asMatmul(view: linalg.StructuredOp): NamedForm | undefined {
  const [fields, dims] = [contractionFields(view), linalg.inferContractionDims(view)];
  if (!fields || !dims || dims.batch.length > 1 || [dims.m, dims.n, dims.k].some((loops) => loops.length !== 1))
    return undefined;
  const order = [...dims.batch, ...dims.m, ...dims.n, ...dims.k];
  if (order.length !== view.numLoops || !sameElements(view.maps[2].asDims() ?? [], order.slice(0, -1)))
    return undefined;
  if (!dims.batch.every((loop) => view.maps.every((map) => map.resultOfDim(loop) === 0))) return undefined;
  return {
    def: dims.batch.length > 0 ? linalg.BatchMatmul : linalg.Matmul,
    fields: { ...fields, indexingMaps: view.mapsInOrder(order) },
  };
}

export interface ConvolutionForm {
  readonly def: AnyOpDef;
  readonly signature: linalg.Signature;
  readonly strides: readonly number[];
  readonly dilations: readonly number[];
}

/** The loop of the op that each of the signature's stands for, read off the operands that have no window. */
function matchLoops(view: linalg.StructuredOp, { loops, operands }: linalg.Signature): number[] | undefined {
  if (
    loops.length !== view.numLoops ||
    !sameElements(
      operands.map((letters) => letters.length),
      view.maps.map((map) => map.numResults),
    )
  )
    return undefined;
  const letters = operands.slice(1).join('');
  const results = view.maps.slice(1).flatMap((map) => map.results);
  const order = [...loops].map((letter) => results[letters.indexOf(letter)].asDim() ?? -1);
  return isPermutation(order) ? order : undefined;
}

/** The named convolution or pooling that the op is, or is the generic form of. */
export function recognizeConvolution(view: linalg.StructuredOp): ConvolutionForm | undefined {
  const dims = linalg.inferConvolutionDims(view);
  if (!dims || !isReplaceable(view) || !sameElements(view.iterators, linalg.iteratorsFor(view.initMaps[0])))
    return undefined;
  for (const [def, signature] of linalg.signatures) {
    const order = matchLoops(view, signature);
    if (!order) continue;
    const axes = signature.windowed.map((letter) => dims.outputImage.indexOf(order[signature.loops.indexOf(letter)]));
    const [strides, dilations] = [dims.strides, dims.dilations].map((steps) => axes.map((axis) => steps[axis] ?? 1));
    if (!linalg.Windowed.covers(def) && [...strides, ...dilations].some((step) => step !== 1)) continue;
    const hasMaps = sameElements(view.mapsInOrder(order).map(simplifyMap), signature.maps(strides, dilations));
    if (hasMaps && computes(view, signature.body)) return { def, signature, strides, dilations };
  }
  return undefined;
}

function asConvolution(view: linalg.StructuredOp): NamedForm | undefined {
  const found = recognizeConvolution(view);
  if (!found) return undefined;
  const { def, strides, dilations } = found;
  return {
    def,
    fields: { inputs: view.inputs, outputs: view.inits, ...(linalg.Windowed.covers(def) && { strides, dilations }) },
  };
}

/** All that the op does is in the one value that it yields. */
function isReplaceable(view: linalg.StructuredOp): boolean {
  return view.inits.length === 1 && view.body.bodyOps.every(isEffectFree);
}

export function namedFormOf(view: linalg.StructuredOp): NamedForm | string {
  if (!isReplaceable(view)) return 'the op has several inits, or a body with effects';
  return (
    asFill(view) ??
    asMove(view) ??
    asPointwise(view) ??
    asMatmul(view) ??
    asConvolution(view) ??
    'no named op has these maps and this body'
  );
}

/** `linalg.elementwise` or `linalg.contract`. */
export function categoryFormOf(view: linalg.StructuredOp): NamedForm | string {
  if (!isReplaceable(view)) return 'the op has several inits, or a body with effects';
  return asElementwise(view) ?? asContract(view) ?? 'the op is neither one elementwise function nor a contraction';
}
