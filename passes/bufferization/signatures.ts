/** Passes that move the buffer results of functions elsewhere. */

import * as func from '../../dialects/func/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import {
  DictionaryAttr,
  definePass,
  FunctionType,
  fail,
  isMemRefType,
  MemRefType,
  type Operation,
  type OptionValues,
  option,
  Rewriter,
  typesOf,
  UnitAttr,
  type Value,
  visibilityOf,
} from '../../ir/index.ts';
import { returnsOf } from './analysis/summary.ts';
import { callSitesIn } from './call-sites.ts';

function withoutResults(rw: Rewriter, callee: func.FuncOp, dropped: readonly number[]): void {
  const kept = <Item>(items: readonly Item[]): Item[] => items.filter((_, i) => !dropped.includes(i));
  for (const op of returnsOf(callee)) rw.modify(op, () => op.setOperands(kept(op.operands)));
  const { functionType, resAttrs } = callee;
  const attrs = resAttrs && kept(resAttrs);
  rw.update(callee, {
    functionType: FunctionType.get(functionType.inputs, kept(functionType.results)),
    resAttrs: attrs?.some(({ size }) => size > 0) ? attrs : undefined,
  });
}

/** Replaces a call with one that lacks the results that `standIns` has a value for. */
function shortenCall(
  rw: Rewriter,
  call: func.CallOp,
  operands: readonly Value[],
  standIns: ReadonlyMap<number, Value>,
): void {
  const kept = call.results.filter((result) => !standIns.has(result.index));
  const { results } = rw.recreate(call, { operands, results: typesOf(kept), argAttrs: undefined, resAttrs: undefined });
  rw.replace(
    call,
    call.results.map((result) => {
      const standIn = standIns.get(result.index);
      return standIn ? memref.castTo(rw, standIn, result.type) : results[kept.indexOf(result)];
    }),
  );
}

function beforeCasts(value: Value): Value {
  let source = value;
  for (let cast = source.producer(memref.Cast); cast; cast = source.producer(memref.Cast)) source = cast.source;
  return source;
}

/** Drops each result of a private function that is always one of its buffer arguments. */
export function dropEquivalentResults(rw: Rewriter, root: Operation): void {
  const sites = callSitesIn(root);
  for (const callee of root.findAll(func.Func)) {
    const { calls, isAddressTaken } = sites(callee);
    if (callee.body.isEmpty || visibilityOf(callee) === 'public' || isAddressTaken) continue;
    const returns = returnsOf(callee);
    const pairs = callee.functionType.results.flatMap((type, result) => {
      const isReturned = (arg: Value): boolean =>
        returns.length > 0 && returns.every((op) => beforeCasts(op.operands[result]) === arg);
      const arg = isMemRefType(type) ? callee.body.args.find(isReturned) : undefined;
      const isCastable =
        arg && isMemRefType(arg.type) && isMemRefType(type) && (arg.type === type || !memref.checkCast(arg.type, type));
      return isCastable ? [{ result, arg: arg.index }] : [];
    });
    if (pairs.length === 0) continue;
    withoutResults(
      rw,
      callee,
      pairs.map(({ result }) => result),
    );
    for (const call of calls) {
      shortenCall(
        rw.focus(call),
        call,
        call.operands,
        new Map(pairs.map(({ result, arg }) => [result, call.operands[arg]])),
      );
    }
  }
}

definePass('drop-equivalent-buffer-results', {
  summary: 'Drops the results of private functions that only give back a buffer argument.',
  run: (root) => dropEquivalentResults(new Rewriter(), root),
});

const outParamOptions = {
  addResultAttr: option.boolean("Mark each new argument with 'bufferize.result'"),
  hoistStaticAllocs: option.boolean('Let the argument take the place of a returned allocation of static shape'),
  hoistDynamicAllocs: option.boolean('Likewise for one whose sizes are arguments of the function'),
  modifyPublicFunctions: option.boolean('Change public functions too'),
};

/** The allocation that the callers can make instead. */
function hoistable(
  callee: func.FuncOp,
  result: number,
  options: OptionValues<typeof outParamOptions>,
): memref.AllocOp | undefined {
  const [only, other] = returnsOf(callee);
  const alloc = other ? undefined : only?.operands[result].producer(memref.Alloc);
  if (!alloc?.block?.isEntry || only.operands.indexOf(alloc.memref) !== result) return undefined;
  if (alloc.memref.type.isStatic) return options.hoistStaticAllocs ? alloc : undefined;
  return options.hoistDynamicAllocs && alloc.dynamicSizes.every((size) => callee.body.args.includes(size))
    ? alloc
    : undefined;
}

function resultsToOutParams(
  rw: Rewriter,
  callee: func.FuncOp,
  calls: readonly func.CallOp[],
  options: OptionValues<typeof outParamOptions>,
): void {
  const { inputs, results } = callee.functionType;
  const outs = results.flatMap((type, result) => {
    if (!(type instanceof MemRefType)) return [];
    const alloc = hoistable(callee, result, options);
    const plain = type.withShape(type.shape);
    if (plain !== type && memref.checkCast(plain, type))
      fail(callee, `callers cannot allocate a result with the layout of ${type}`);
    if (!type.isStatic && !alloc && calls.length > 0)
      fail(calls[0], `this call cannot allocate the result ${type}, whose sizes it does not know`);
    return [{ result, type, plain, alloc, sizeArgs: alloc?.dynamicSizes.map((size) => size.index) ?? [] }];
  });
  if (outs.length === 0) return;
  for (const { result, type, alloc } of callee.body.isEmpty ? [] : outs) {
    const target = callee.body.entry.addArgument(type, callee.loc);
    if (alloc) rw.replace(alloc, target);
    else for (const op of returnsOf(callee)) rw.focus(op).create(memref.Copy, { source: op.operands[result], target });
  }
  const marker = (attrs: DictionaryAttr): DictionaryAttr =>
    options.addResultAttr ? attrs.with('bufferize.result', UnitAttr.instance) : attrs;
  const argAttrs = [
    ...inputs.map((_, i) => callee.argAttrs?.[i] ?? DictionaryAttr.empty),
    ...outs.map(({ result }) => marker(callee.resAttrs?.[result] ?? DictionaryAttr.empty)),
  ];
  rw.update(callee, {
    functionType: FunctionType.get([...inputs, ...outs.map(({ type }) => type)], results),
    argAttrs: argAttrs.some(({ size }) => size > 0) ? argAttrs : undefined,
  });
  withoutResults(
    rw,
    callee,
    outs.map(({ result }) => result),
  );
  for (const call of calls) {
    rw.focus(call);
    const buffers = outs.map(({ type, plain, sizeArgs }) =>
      memref.castTo(
        rw,
        rw.emit(memref.Alloc, { dynamicSizes: sizeArgs.map((arg) => call.operands[arg]), memref: plain }),
        type,
      ),
    );
    shortenCall(rw, call, [...call.operands, ...buffers], new Map(outs.map(({ result }, i) => [result, buffers[i]])));
  }
}

definePass('buffer-results-to-out-params', {
  summary: 'Has callers allocate the buffers that functions used to return, and pass them in.',
  options: outParamOptions,
  run(root, options) {
    const sites = callSitesIn(root);
    for (const callee of root.findAll(func.Func)) {
      const { calls, isAddressTaken } = sites(callee);
      const isOurs = options.modifyPublicFunctions || visibilityOf(callee) !== 'public';
      if (isOurs && !isAddressTaken && !callee.body.isEmpty) resultsToOutParams(new Rewriter(), callee, calls, options);
    }
  },
});
