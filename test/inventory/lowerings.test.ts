/** Every op has been seen to reach LLVM IR: the lit tests are searched for a function that holds it and compiles. */
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as func from '../../dialects/func/index.ts';
import '../../dialects/index.ts';
import {
  after,
  Builder,
  cloneOp,
  DiagnosticError,
  dialectNameOf,
  endOf,
  FunctionType,
  lookupSymbol,
  opDefs,
  parseModule,
  printOp,
} from '../../ir/index.ts';
import { compileToLlvmIr } from '../../runtime/execute.ts';

const DIALECTS = 'affine arith bufferization builtin cf func index linalg math memref scf tensor ub vector'.split(' ');

/** The ops that have no lowering, each with the reason. */
const WITHOUT = {};

const folder = new URL('../../lit-tests/', import.meta.url);

function unlessRefused(work) {
  try {
    return work();
  } catch (error) {
    if (error instanceof DiagnosticError) return undefined;
    throw error;
  }
}

function* modules() {
  for (const file of readdirSync(folder, { recursive: true }).sort()) {
    if (!/^(dialects|passes.(lowering|bufferization)|runtime).*\.mlir$/.test(file) || /errors|invalid/.test(file))
      continue;
    for (const chunk of readFileSync(new URL(file, folder), 'utf8').split(/^\/\/ -----.*$/m)) {
      const module = unlessRefused(() => parseModule(chunk));
      if (module) yield module;
    }
  }
}

/** Passes each unused result to a declared function, so that its op must be lowered and cannot just be erased. */
function keepAlive(module) {
  const b = new Builder();
  const unused = [];
  module.walk((op) => {
    if (op.enclosing(func.Func)) unused.push(...op.results.filter(({ users }) => users.length === 0));
  });
  for (const [i, value] of unused.entries()) {
    const [symName, functionType] = [`use.${i}`, FunctionType.get([value.type], [])];
    b.at(endOf(module.body.entry), () => b.create(func.Func, { symName, functionType, symVisibility: 'private' }));
    b.at(after(value.op), () => b.create(func.Call, { callee: symName, operands: [value], results: [] }));
  }
  return module;
}

function opNamesIn(root) {
  const names = [];
  root.walk((op) => void names.push(op.name));
  return names;
}

/** A copy of the module with one of its ops, and those that this refers to. */
function isolated(module, position) {
  const copy = cloneOp(module);
  const { ops } = copy.body.entry;
  const kept = new Set([ops[position]]);
  for (const op of kept)
    for (const [, name] of printOp(op).matchAll(/@([\w.$]+)/g)) kept.add(lookupSymbol(copy, name) ?? op);
  for (const op of ops.toReversed()) if (!kept.has(op) && op.isUnused) op.erase();
  return copy;
}

test('every op is lowered to LLVM IR, or has a reason not to be', { timeout: 120_000 }, () => {
  const unseen = new Set([...opDefs.keys()].filter((name) => DIALECTS.includes(dialectNameOf(name))));
  for (const module of modules()) {
    for (const [position, op] of module.body.entry.ops.entries()) {
      const names = [module.name, ...opNamesIn(op)];
      if (!names.some((name) => unseen.has(name))) continue;
      if (unlessRefused(() => compileToLlvmIr(keepAlive(isolated(module, position)), { threads: 1 })))
        for (const name of names) unseen.delete(name);
    }
  }
  expect([...unseen].sort()).toEqual(Object.keys(WITHOUT).sort());
});
