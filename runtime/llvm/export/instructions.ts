/** One line of LLVM IR for each op. Flags that LLVM 15 cannot read are promises only, so they are left out. */
import * as llvm from '../../../dialects/llvm/index.ts';
import {
  anyOp,
  defineInterface,
  fail,
  IntegerAttr,
  i32,
  matcher,
  memo,
  type Operation,
  type OpMatcher,
  quote,
} from '../../../ir/index.ts';
import { globalName, mangle, spellType } from './types.ts';
import { type FunctionWriter, spellValueAttrs } from './writer.ts';

type Spell<O = Operation> = (op: O, out: FunctionWriter) => string;

const Instruction = defineInterface<(out: FunctionWriter) => string>('an LLVM instruction');

function instruction<O>(kind: OpMatcher<O>, spell: Spell<O & Operation>): void {
  Instruction.implement(kind, (op) => (out) => spell(op, out));
}

const opcode = (op: Operation): string => op.name.slice('llvm.'.length);
const words = (flags: readonly string[]): string => flags.map((flag) => `${flag} `).join('');
const when = (condition: boolean, word: string): string => (condition ? `${word} ` : '');
const pair: Spell = ({ operands: [lhs, rhs] }, out) => `${out.typed(lhs)}, ${out.name(rhs)}`;
const aligned = ({ alignment }: { alignment?: number }): string => (alignment ? `, align ${alignment}` : '');
const scoped = ({ syncscope }: { syncscope?: string }): string =>
  syncscope === undefined ? '' : ` syncscope(${quote(syncscope)})`;
const resultType = (op: Operation): string => (op.results.length > 0 ? spellType(op.results[0].type) : 'void');

/** LLVM takes these flags only where the result is a float. */
function fastmath(op: Operation): string {
  const flags = op.getAttr('fastmathFlags');
  return llvm.Fastmath.test(flags) && op.results.length > 0 && llvm.floats.test(op.results[0].type)
    ? words(flags.params)
    : '';
}

instruction(
  anyOp(llvm.Add, llvm.Sub, llvm.Mul, llvm.Shl),
  (op, out) => `${opcode(op)} ${words(op.overflowFlags)}${pair(op, out)}`,
);
instruction(
  anyOp(llvm.UDiv, llvm.SDiv, llvm.LShr, llvm.AShr),
  (op, out) => `${opcode(op)} ${when(op.isExact, 'exact')}${pair(op, out)}`,
);
instruction(anyOp(llvm.URem, llvm.SRem, llvm.And, llvm.Or, llvm.XOr), (op, out) => `${opcode(op)} ${pair(op, out)}`);
instruction(
  anyOp(llvm.FAdd, llvm.FSub, llvm.FMul, llvm.FDiv, llvm.FRem),
  (op, out) => `${opcode(op)} ${words(op.fastmathFlags)}${pair(op, out)}`,
);
instruction(llvm.ICmp, (op, out) => `icmp ${op.predicate} ${pair(op, out)}`);
instruction(llvm.FCmp, (op, out) => `fcmp ${words(op.fastmathFlags)}${op.predicate.replace('_', '')} ${pair(op, out)}`);
instruction(
  anyOp(llvm.FNeg, llvm.Select, llvm.Freeze, llvm.ExtractElement, llvm.InsertElement),
  (op, out) => `${opcode(op)} ${fastmath(op)}${out.allTyped(op.operands)}`,
);
instruction(
  anyOp(
    llvm.SExt,
    llvm.ZExt,
    llvm.Trunc,
    llvm.SIToFP,
    llvm.UIToFP,
    llvm.FPToSI,
    llvm.FPToUI,
    llvm.FPExt,
    llvm.FPTrunc,
    llvm.PtrToInt,
    llvm.IntToPtr,
    llvm.AddrSpaceCast,
    llvm.Bitcast,
  ),
  (op, out) => `${opcode(op)} ${out.typed(op.arg)} to ${resultType(op)}`,
);
instruction(
  anyOp(llvm.ExtractValue, llvm.InsertValue),
  (op, out) => `${opcode(op)} ${out.allTyped(op.operands)}, ${op.position.join(', ')}`,
);
instruction(llvm.ShuffleVector, ({ operands, mask, res }, out) => {
  const lanes = mask.every((lane) => lane === 0)
    ? 'zeroinitializer'
    : `<${mask.map((lane) => `i32 ${lane < 0 ? 'undef' : lane}`).join(', ')}>`;
  return `shufflevector ${out.allTyped(operands)}, ${spellType(res.type.withElement(i32))} ${lanes}`;
});

instruction(llvm.Alloca, (op, out) => {
  const space = op.res.type.params;
  return `alloca ${spellType(op.elemType)}, ${out.typed(op.arraySize)}${aligned(op)}${space ? `, addrspace(${space})` : ''}`;
});
instruction(llvm.GEP, (op, out) => {
  const indices = llvm.gepIndices(op).map((item) => `, ${typeof item === 'number' ? `i32 ${item}` : out.typed(item)}`);
  return `getelementptr ${when(op.noWrapFlags.includes('inbounds'), 'inbounds')}${spellType(op.elemType)}, ${out.typed(op.base)}${indices.join('')}`;
});
instruction(anyOp(llvm.Load, llvm.Store), (op, out) => {
  const isAtomic = op.ordering !== 'not_atomic';
  const head = `${opcode(op)} ${when(isAtomic, 'atomic')}${when(op.volatile, 'volatile')}${op.def === llvm.Load ? `${resultType(op)}, ` : ''}`;
  return `${head}${out.allTyped(op.operands)}${isAtomic ? `${scoped(op)} ${op.ordering}` : ''}${aligned(op)}${op.nontemporal ? ', !nontemporal !{i32 1}' : ''}`;
});
instruction(
  llvm.AtomicRMW,
  (op, out) =>
    `atomicrmw ${when(op.volatile, 'volatile')}${op.binOp.replace(/^_/, '')} ${out.allTyped(op.operands)}${scoped(op)} ${op.ordering}${aligned(op)}`,
);
instruction(
  llvm.AtomicCmpXchg,
  (op, out) =>
    `cmpxchg ${when(op.weak, 'weak')}${when(op.volatile, 'volatile')}${out.allTyped(op.operands)}${scoped(op)} ${op.successOrdering} ${op.failureOrdering}${aligned(op)}`,
);
instruction(llvm.Fence, (op) => `fence${scoped(op)} ${op.ordering}`);

instruction(llvm.Return, ({ arg }, out) => `ret ${arg ? out.typed(arg) : 'void'}`);
instruction(llvm.Unreachable, opcode);
instruction(llvm.Br, (op, out) => {
  if (!llvm.forbidsUnrolling(op)) return `br ${out.edge(op, 0)}`;
  out.declarations.set('!0', '!0 = distinct !{!0, !{!"llvm.loop.unroll.disable"}}\n');
  return `br ${out.edge(op, 0)}, !llvm.loop !0`;
});
instruction(llvm.CondBr, (op, out) => {
  const weights = op.branchWeights ? `, !prof !{!"branch_weights", i32 ${op.branchWeights.join(', i32 ')}}` : '';
  return `br ${out.typed(op.condition)}, ${out.edge(op, 0)}, ${out.edge(op, 1)}${weights}`;
});
instruction(llvm.Switch, (op, out) => {
  const head = `switch ${out.typed(op.value)}, ${out.edge(op, 0)}`;
  return `${head} [${op.caseDestinations.map((_, i) => ` ${op.value.type} ${op.caseValues?.at(i)}, ${out.edge(op, i + 1)}`).join('')} ]`;
});

instruction(llvm.Call, (op, out) => {
  const args = llvm
    .argumentsOf(op)
    .map((arg, i) => `${spellType(arg.type)} ${spellValueAttrs(op.argAttrs?.[i])}${out.name(arg)}`);
  const callee = op.callee === undefined ? out.name(op.calleeOperands[0]) : globalName(op.callee);
  const head = `${llvm.unlessDefault(op.TailCallKind, llvm.TAIL_CALL_KINDS)}call ${fastmath(op)}${llvm.unlessDefault(op.CConv, llvm.CONVENTIONS)}`;
  return `${head}${spellValueAttrs(op.resAttrs?.[0])}${op.varCalleeType ? spellType(op.varCalleeType) : resultType(op)} ${callee}(${args.join(', ')})`;
});
instruction(llvm.InlineAsm, (op, out) => {
  const flags =
    when(op.hasSideEffects, 'sideeffect') +
    when(op.isAlignStack, 'alignstack') +
    when(op.asmDialect === 'intel', 'inteldialect');
  return `call ${resultType(op)} asm ${flags}${quote(op.asmString)}, ${quote(op.constraints)}(${out.allTyped(op.operands)})`;
});

interface Argument {
  readonly type: string;
  readonly text: string;
}

function callIntrinsic(op: Operation, name: string, args: readonly Argument[], out: FunctionWriter): string {
  const callee = `${resultType(op)} @llvm.${name}`;
  memo(out.declarations, `llvm.${name}`, () => `declare ${callee}(${args.map(({ type }) => type).join(', ')})\n`);
  return `call ${fastmath(op)}${callee}(${args.map(({ type, text }) => `${type} ${text}`).join(', ')})`;
}

/** The properties that become strings, and the prefix of each. */
const METADATA_PREFIXES = new Map([
  ['roundingmode', 'round'],
  ['fpExceptionBehavior', 'fpexcept'],
]);

function intrinsicArgument(op: Operation, source: number | string, out: FunctionWriter): Argument {
  if (typeof source === 'number') {
    const operand = op.operands.at(source);
    // Only the lanes that a masked read passes through are optional.
    return operand
      ? { type: spellType(operand.type), text: out.name(operand) }
      : { type: resultType(op), text: 'poison' };
  }
  const attr = op.getAttr(source);
  if (!(attr instanceof IntegerAttr)) return fail(op, `'${op.name}' needs an integer as its '${source}'`);
  const prefix = METADATA_PREFIXES.get(source);
  if (!prefix) return { type: spellType(attr.type), text: attr.literal };
  return { type: 'metadata', text: `!"${prefix}.${op.def.layout.propsByName.get(source)?.kind.codec.decode(attr)}"` };
}

instruction(
  matcher((def) => llvm.intrinsicCalls.has(def)),
  (op, out) => {
    const { name, overloads, args } = llvm.intrinsicCalls.get(op.def) ?? fail(op, `'${op.name}' is no intrinsic`);
    const suffixes = overloads.map((source) =>
      mangle((source === 'result' ? op.results[0] : op.operands[source]).type),
    );
    const wholeObject = name.startsWith('lifetime.') ? [{ type: 'i64', text: '-1' }] : [];
    return callIntrinsic(
      op,
      [name, ...suffixes].join('.'),
      [...wholeObject, ...args.map((source) => intrinsicArgument(op, source, out))],
      out,
    );
  },
);
instruction(llvm.Assume, (op, out) => {
  const bundles = llvm.bundlesOf(op).map(({ tag, values }) => `${quote(tag)}(${out.allTyped(values)})`);
  return (
    callIntrinsic(op, 'assume', [intrinsicArgument(op, 0, out)], out) +
    (bundles.length > 0 ? ` [ ${bundles.join(', ')} ]` : '')
  );
});

const CONSTANTS = anyOp(llvm.Constant, llvm.AddressOf, llvm.Undef, llvm.PoisonValue, llvm.Zero);

export function refuseOp(op: Operation): never {
  return fail(op, `'${op.name}' has no counterpart in LLVM IR here; 'terrace opt --lower-to-llvm' lowers what can be`);
}

/** The op's line. A constant has none, since it is spelled where it is used. */
export function spellInstruction(op: Operation, out: FunctionWriter): string {
  const spell = Instruction.of(op);
  if (!spell) return op.is(CONSTANTS) ? '' : refuseOp(op);
  return `  ${op.results.length > 0 ? `${out.name(op.results[0])} = ` : ''}${spell(out)}\n`;
}
