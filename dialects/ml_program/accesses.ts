/** Loads and stores of globals. In a graph, which has no order of its own, tokens put them in order. */
import {
  Aggregate,
  anyType,
  defineOp,
  definePlainType,
  fault,
  giveUp,
  lookupSymbol,
  type Machine,
  note,
  type Operation,
  type Problem,
  Pure,
  type RuntimeValue,
  reads,
  runtimeValueOf,
  type SymbolRefAttr,
  splatOfType,
  symbolPathProp,
  TensorType,
  type Type,
  UNSET,
  variadic,
  writes,
} from '../../ir/index.ts';
import { Global, type GlobalOp, whyNoInitialValue } from './globals.ts';

type Access = Operation & { readonly global: SymbolRefAttr };

/** The global that a load or store names, in the nearest symbol table that has it. */
export function globalOf(access: Access): GlobalOp | undefined {
  for (let scope: Operation | undefined = access; scope; scope = scope.parentOp) {
    const found = lookupSymbol(scope, access.global);
    if (found?.is(Global)) return found;
  }
  return undefined;
}

function checkAccess(op: Access, type: Type, mustBeMutable?: boolean): Problem {
  const global = globalOf(op);
  if (!global) return `refers to ${op.global}, which is no 'ml_program.global'`;
  const pointing = (message: string): Problem => ({ message, note: note(global, `${op.global} is defined here`) });
  if (mustBeMutable === !global.isMutable)
    return pointing(`needs a global that is ${mustBeMutable ? '' : 'not '}mutable, unlike ${op.global}`);
  return global.type === type ? undefined : pointing(`has the type ${type}, but ${op.global} has ${global.type}`);
}

function initialValueOf(global: GlobalOp, vscale: number): RuntimeValue {
  const { symName, value, type } = global;
  const problem = whyNoInitialValue(global);
  if (problem) giveUp(problem);
  if (value) return runtimeValueOf(value, type, vscale) ?? giveUp(`the value of @${symName} is not made of numbers`);
  if (type instanceof TensorType && !type.isStatic) fault(`@${symName} is read before it is given a value`);
  return splatOfType(type, UNSET, vscale);
}

const definedGlobalOf = (op: Access): GlobalOp => globalOf(op) ?? fault(`${op.global} is not defined`);

function load(op: Access, machine: Machine): RuntimeValue {
  const global = definedGlobalOf(op);
  return machine.global(global, () => initialValueOf(global, machine.vscale));
}

const props = { global: symbolPathProp };
const nameAfterGlobal = (op: Access): string => op.global.path[op.global.path.length - 1];

export const GlobalLoad = defineOp('ml_program.global_load', {
  summary: 'The value that a global has now.',
  results: { result: anyType },
  props,
  format: '$global `:` type($result) attr-dict',
  resultNames: nameAfterGlobal,
  effects: () => [reads()],
  verify: (op) => checkAccess(op, op.result.type),
  evaluate: (_, op, machine) => load(op, machine),
});

export const GlobalLoadConst = defineOp('ml_program.global_load_const', {
  summary: 'The value of a global that is not mutable.',
  results: { result: anyType },
  props,
  traits: Pure,
  format: '$global `:` type($result) attr-dict',
  resultNames: nameAfterGlobal,
  verify: (op) => checkAccess(op, op.result.type, false),
  evaluate: (_, op, machine) => load(op, machine),
});

export const GlobalStore = defineOp('ml_program.global_store', {
  summary: 'Gives a mutable global a new value.',
  operands: { value: anyType },
  props,
  format: '$global `=` $value `:` type($value) attr-dict',
  effects: () => [writes()],
  verify: (op) => checkAccess(op, op.value.type, true),
  evaluate: ({ value }, op, machine) => machine.setGlobal(definedGlobalOf(op), value),
});

export const TokenType = definePlainType('ml_program.token');
const TOKEN = new Aggregate([]);

export const Token = defineOp('ml_program.token', {
  summary: 'A token that waits for nothing.',
  results: { token: TokenType },
  traits: Pure,
  format: 'attr-dict',
  evaluate: () => TOKEN,
});

const ORDERING = "'ordering' `` '(' ($consumeTokens^):('(' ')')? '->' type($produceToken) ')'";

export const GlobalLoadGraph = defineOp('ml_program.global_load_graph', {
  summary: 'The value that a global has after the ops that gave the tokens.',
  operands: { consumeTokens: variadic(TokenType) },
  results: { result: anyType, produceToken: TokenType },
  props,
  format: `$global ${ORDERING} ':' type($result) attr-dict`,
  resultNames: () => ['result', 'produceToken'],
  effects: () => [reads()],
  verify: (op) => checkAccess(op, op.result.type),
  evaluate: (_, op, machine) => [load(op, machine), TOKEN],
});

export const GlobalStoreGraph = defineOp('ml_program.global_store_graph', {
  summary: 'Gives a mutable global a new value, after the ops that gave the tokens.',
  operands: { value: anyType, consumeTokens: variadic(TokenType) },
  results: { produceToken: TokenType },
  props,
  format: `$global '=' $value ${ORDERING} ':' type($value) attr-dict`,
  effects: () => [writes()],
  verify: (op) => checkAccess(op, op.value.type, true),
  evaluate({ value }, op, machine) {
    machine.setGlobal(definedGlobalOf(op), value);
    return TOKEN;
  },
});
