import * as func from '../../../dialects/func/index.ts';
import * as llvm from '../../../dialects/llvm/index.ts';
import {
  Block,
  type Builder,
  endOf,
  FunctionLike,
  fail,
  i8,
  i64,
  lookupSymbol,
  type Mixed,
  memo,
  type Operation,
  quote,
  type Rewriter,
  StringAttr,
  startOf,
  stringToBytes,
  symbolNameOf,
  symbolTableOf,
  type Type,
  typesOf,
  UnrealizedCast,
  type Value,
} from '../../../ir/index.ts';
import { libraryAlias } from './aliases.ts';
import { declaresExternal } from './names.ts';
import { apply, compare, indexValue, plus } from './values.ts';

/** What one rewriter has looked up in a module or added to it. It spares searching a table that keeps changing. */
class Additions {
  readonly byKey = new Map<string, Operation>();
  private taken: Set<string | undefined> | undefined;
  private count = 0;

  constructor(readonly module: Operation) {}

  freshName(stem: string): string {
    this.taken ??= new Set(this.module.regions[0].entry.ops.map(symbolNameOf));
    const name = `terrace.${stem}.${this.count++}`;
    return this.taken.has(name) ? this.freshName(stem) : name;
  }
}

const additions = new WeakMap<Builder, Map<Operation, Additions>>();

function topLevelOp(b: Builder, key: string, provide: (added: Additions) => Operation): Operation {
  const around = b.point?.block.parentOp;
  const module = (around && symbolTableOf(around)) ?? fail(b.loc, 'this can only be lowered within a module');
  const byModule = additions.get(b) ?? new Map<Operation, Additions>();
  additions.set(b, byModule);
  const added = memo(byModule, module, () => new Additions(module));
  return memo(added.byKey, key, () => b.at(startOf(module.regions[0].entry), () => provide(added)));
}

export function callByName(b: Builder, callee: string, args: readonly Value[], result: Type): Operation {
  return b.create(llvm.Call, { callee, calleeOperands: args, result: result === llvm.voidType ? undefined : result });
}

/** Calls a function of libc or of the runtime, declaring it if need be. */
export function callExternal(
  b: Builder,
  name: string,
  args: readonly Value[],
  result: Type = llvm.voidType,
): readonly Value[] {
  const functionType = llvm.SignatureType.get({ inputs: typesOf(args), result });
  const callee = topLevelOp(b, name, ({ module }) => {
    const namesake = lookupSymbol(module, name);
    const symName = namesake && !declaresExternal(namesake) ? libraryAlias(name) : name;
    return lookupSymbol(module, symName) ?? b.create(llvm.Func, { symName, functionType });
  });
  const symbol = symbolNameOf(callee) ?? name;
  if (callee.is(llvm.Func) && callee.functionType === functionType) return callByName(b, symbol, args, result).results;
  // The program declares it in its own way, so only its address is of use.
  const address = callee.is(func.Func)
    ? apply(b, UnrealizedCast, [b.emit(func.Constant, { value: symbol, result: callee.functionType })], llvm.ptr)
    : addressOf(b, symbol);
  return b.create(llvm.Call, { calleeOperands: [address, ...args], result: llvm.resultsOf(result)[0] }).results;
}

export const addressOf = (b: Builder, globalName: string, res: Type = llvm.ptr): Value =>
  b.emit(llvm.AddressOf, { globalName, res });

/** Gives a function its body. `build` gives what to return, and may add blocks. */
export function fillBody(b: Builder, op: llvm.FuncOp, build: (args: readonly Value[]) => Value | undefined): void {
  const entry = op.body.insert(new Block(op.functionType.params.inputs, b.loc));
  b.at(endOf(entry), () => b.create(llvm.Return, { arg: build(entry.args) }));
}

/** Calls an internal function, which `build` defines once for each stem and list of types. */
export function callHelper(
  b: Builder,
  stem: string,
  args: readonly Value[],
  result: Type,
  build: (args: readonly Value[]) => Value | undefined,
): readonly Value[] {
  const functionType = llvm.SignatureType.get({ inputs: typesOf(args), result });
  const helper = topLevelOp(b, `${stem} ${functionType}`, (added) => {
    const created = b.create(llvm.Func, {
      symName: added.freshName(stem),
      functionType,
      linkage: 'internal',
    });
    fillBody(b, created, build);
    return created;
  });
  return callByName(b, symbolNameOf(helper) ?? stem, args, result).results;
}

/** The address of a C string. */
export function stringAddress(b: Builder, text: string): Value {
  const global = topLevelOp(b, quote(text), (added) =>
    b.create(llvm.Global, {
      symName: added.freshName('text'),
      globalType: llvm.arrayOf(stringToBytes(text).length + 1, i8),
      value: StringAttr.get(`${text}\0`),
      linkage: 'private',
      isConstant: true,
    }),
  );
  return addressOf(b, symbolNameOf(global) ?? '');
}

/** Lowerings that add blocks need a region that may have several. */
export function whyNoBlocks(op: Operation): string | undefined {
  return FunctionLike.of(op.parentOp)
    ? undefined
    : `it needs blocks of its own, so the '${op.parentOp?.name}' around it must be lowered first`;
}

/** Splits the block at the rewriter, which stays at the end of the first half. */
export function splitHere(rw: Rewriter): { head: Block; tail: Block } {
  const point = rw.point ?? fail(rw.loc, 'there is no block to split');
  const tail = rw.splitBlock(point);
  rw.point = endOf(point.block);
  return { head: point.block, tail };
}

/** Runs `body`, which adds no blocks, for each i64 below `count`. The rewriter goes on after the loop. */
export function countedLoop(
  rw: Rewriter,
  count: Mixed,
  inits: readonly Value[],
  body: (counter: Value, carried: readonly Value[]) => readonly Value[],
): readonly Value[] {
  const { head, tail } = splitHere(rw);
  const test = rw.addBlock(head, [i64, ...typesOf(inits)]);
  const step = rw.addBlock(test);
  const [counter, ...carried] = test.args;
  rw.create(llvm.Br, { dest: test, destOperands: [indexValue(rw, 0), ...inits] });
  rw.point = endOf(test);
  rw.create(llvm.CondBr, {
    condition: compare(rw, 'slt', counter, indexValue(rw, count)),
    trueDest: step,
    falseDest: tail,
  });
  rw.point = endOf(step);
  const next = body(counter, carried);
  rw.create(llvm.Br, { dest: test, destOperands: [indexValue(rw, plus(rw, counter, 1)), ...next] });
  rw.point = startOf(tail);
  return carried;
}
