import type { Problem } from '../define/op-def.ts';
import { dialectNameOf, findDialect } from '../define/registry.ts';
import {
  CachedChecks,
  DefinesSymbol,
  Elementwise,
  IsolatedFromAbove,
  SymbolTable,
  Terminator,
} from '../define/traits.ts';
import { blame, type Diagnostic, fail, note } from '../diagnostics.ts';
import type { Block, Region } from '../graph/block.ts';
import { Dominance } from '../graph/dominance.ts';
import type { Operation } from '../graph/operation.ts';
import { haveTypes, signatureOfOp } from '../graph/signature.ts';
import { symbolLookups, symbolNameOf } from '../graph/symbols.ts';
import { typesOf, type Value } from '../graph/value.ts';
import { Branch, RegionFlow } from '../interfaces/control-flow.ts';
import { caches } from '../support/caches.ts';
import { counted } from '../support/strings.ts';
import { isShapedType, isTensorType, mayHaveSameShape } from '../types/shaped.ts';
import type { Type } from '../types/type.ts';
import { checkStructure } from './structure.ts';

/** Throws a `DiagnosticError` for the first fault in `root` or within it. */
export function verify(root: Operation): void {
  root.walk((op) => op.markChanged());
  verifyChanges(root);
}

/** Like `verify`, but passes over functions that have not changed since they passed, and over the fields of such ops. */
export function verifyChanges(root: Operation): void {
  verifyStructure(root);
  new Verifier().visit(root, undefined);
}

function reject(op: Operation, problem: Problem): void {
  if (problem === undefined) return;
  if (typeof problem === 'string') fail(op, `'${op.name}' ${problem}`);
  fail(problem.at ?? op, `'${op.name}' ${problem.message}`, ...(problem.note ? [problem.note] : []));
}

/** A function's body waits for its turn, and is then gone through twice while it is in the cache. */
const isCheckedLate = (op: Operation): boolean =>
  (op.def.traits & (IsolatedFromAbove | SymbolTable)) === IsolatedFromAbove;

/** Most ops are. */
const isPlain = (op: Operation): boolean =>
  op.knownSignature?.isPlain === true && op.regions.length + op.successors.length === 0 && caches.enabled;

/** Structure comes first, so that an op's own verifier can trust the accessors of any op or symbol that it looks at. */
function verifyStructure(op: Operation): void {
  if (op.isVerified) return;
  if (op.def.isRegistered) reject(op, checkStructure(op));
  if (op.successors.length > 0) reject(op, checkSuccessors(op));
  if (op.regions.length > 0 && !isCheckedLate(op)) verifyStructureWithin(op);
}

function verifyStructureWithin(op: Operation): void {
  for (let i = 0; i < op.regions.length; i++) {
    const region = op.regions[i];
    if (region.isDeferred) continue;
    for (let block = region.first; block; block = block.next) {
      if (!op.def.isRegistered && !region.hasOneBlock && !mayEndBlock(block.last))
        reject(op, 'has a block that no terminator ends');
      for (let nested = block.first; nested; nested = nested.next) if (!isPlain(nested)) verifyStructure(nested);
    }
  }
}

const mayEndBlock = (op: Operation | undefined): boolean =>
  op !== undefined && (op.has(Terminator) || !op.def.isRegistered);

function checkSuccessors(op: Operation): Problem {
  if (op.next) return 'has successors, so it must be the last op of its block';
  if (op.successors.some((block) => block.region !== op.parentRegion)) return 'branches to a block of another region';
  return op.successors.some((block) => block.isEntry) ? 'branches to the entry block of its region' : undefined;
}

const definitionOf = (value: Value): Diagnostic => note(value, 'the value is defined here');

/** The value comes earlier in the block of `user` or in one around it, as nearly all do. */
function isPlainlyDefined(value: Value, user: Operation, isolated: Region | undefined): boolean {
  const { op, block: home } = value;
  for (let peer: Operation | undefined = user; peer?.block !== undefined; peer = peer.parentOp) {
    if (peer.block === home) return op === undefined ? home.args[value.index] === value : op.isBefore(peer);
    if (peer.block.region === isolated) break;
  }
  return false;
}

class Verifier {
  private dominance: Dominance | undefined = undefined;

  /** `isolated` is the nearest region around `op` that may use no value from outside. */
  visit(op: Operation, isolated: Region | undefined): void {
    for (let i = 0; i < op.operands.length; i++) {
      if (!isPlainlyDefined(op.operands[i], op, isolated)) reject(op, this.checkOperand(op, i, isolated));
    }
    if (isPlain(op)) op.isVerified = true;
    else if (!(op.isVerified && op.has(IsolatedFromAbove))) this.visitInFull(op, isolated);
  }

  private visitInFull(op: Operation, isolated: Region | undefined): void {
    if (isCheckedLate(op)) {
      verifyStructureWithin(op);
      // The trees of the last function are let go while they are young.
      if (op.parentOp?.has(SymbolTable)) this.dominance = undefined;
    }
    const lookups = symbolLookups.count;
    reject(op, checkOp(op));
    for (let i = 0; i < op.regions.length; i++) {
      const region = op.regions[i];
      if (region.isDeferred) continue;
      const barrier = op.has(IsolatedFromAbove) ? region : isolated;
      for (let block = region.first; block; block = block.next) {
        for (let nested = block.first; nested; nested = nested.next) this.visit(nested, barrier);
      }
    }
    if (op.regions.length > 0) reject(op, checkRegionFlow(op));
    // What depends on a symbol can break without changing, so it is looked at every time.
    op.isVerified = caches.enabled && symbolLookups.count === lookups;
  }

  private checkOperand(op: Operation, position: number, isolated: Region | undefined): Problem {
    const value = op.operands[position];
    const home = value.block;

    if (!home || value.op?.isErased || (!value.op && home.args[value.index] !== value))
      return `has operand #${position}, whose definition was erased`;

    if (isolated && !isolated.contains(home.region)) {
      return {
        message: `uses a value from outside '${isolated.op?.name}', which is isolated from its surroundings`,
        note: definitionOf(value),
      };
    }
    this.dominance ??= new Dominance();
    if (this.dominance.valueDominates(value, op) || (op.block && !this.dominance.isReachable(op.block)))
      return undefined;
    return { message: `uses operand #${position} where it is not sure to be defined`, note: definitionOf(value) };
  }
}

/** The op's own `infer` and `verify`. */
function checkByHooks(op: Operation): Problem {
  const { spec } = op.def;
  try {
    return (spec.infer ? checkInferred(op, spec.infer(op)) : undefined) ?? spec.verify?.(op);
  } catch (error) {
    return blame(error, op, `'${op.name}'`);
  }
}

/** The checks whose outcome is the same for all ops of one signature. */
function checkSignature(op: Operation): Problem {
  const { traits, spec, layout, isRegistered } = op.def;
  const problem =
    (traits & Elementwise ? checkElementwise(op) : undefined) ?? (traits & CachedChecks ? checkByHooks(op) : undefined);
  // A signature says nothing of regions.
  const signature = signatureOfOp(op);
  signature.isValid = problem === undefined && op.regions.length === 0;
  const looksFurther =
    (traits & (Terminator | DefinesSymbol | SymbolTable)) !== 0 ||
    spec.parents !== undefined ||
    (!(traits & CachedChecks) && (spec.infer ?? spec.verify) !== undefined) ||
    layout.regions.length + layout.successors.length + op.attrs.size > 0;
  signature.isPlain = signature.isValid && signature.isWellFormed && isRegistered && !looksFurther;
  return problem;
}

function checkOp(op: Operation): Problem {
  const { traits } = op.def;
  return (
    (signatureOfOp(op).isValid ? undefined : checkSignature(op)) ??
    (traits & CachedChecks ? undefined : checkByHooks(op)) ??
    (op.successors.length > 0 ? checkBranch(op) : undefined) ??
    (traits & SymbolTable ? checkSymbolTable(op.regions[0].first) : undefined) ??
    (traits & DefinesSymbol ? checkSymbol(op) : undefined) ??
    (op.attrs.size > 0 ? checkDialectAttrs(op) : undefined)
  );
}

function checkInferred(op: Operation, inferred: readonly Type[] | string): Problem {
  if (typeof inferred === 'string') return inferred;
  return haveTypes(op.results, inferred)
    ? undefined
    : `must give ${inferred.join(', ') || 'no result'}, but gives ${typesOf(op.results).join(', ') || 'none'}`;
}

function checkElementwise(op: Operation): Problem {
  const model = op.results[0]?.type;
  if (!model || op.operands.every((operand) => operand.type === model)) return undefined;
  const shaped = typesOf(op.operands).filter(isShapedType);
  if (shaped.length === 0) return isShapedType(model) ? `gives ${model} from scalars alone` : undefined;
  const odd = [...shaped, ...typesOf(op.results)].find(
    (type) => !mayHaveSameShape(type, shaped[0]) || isTensorType(type) !== isTensorType(shaped[0]),
  );
  return odd && `works element by element, but ${shaped[0]} and ${odd} differ in shape`;
}

/** Compares what is passed along an edge with what receives it. */
export function checkPassed(given: readonly Value[], wanted: readonly Type[], receiver: string): string | undefined {
  return haveTypes(given, wanted) ? undefined : describePassed(given, wanted, receiver);
}

function describePassed(given: readonly Value[], wanted: readonly Type[], receiver: string): string {
  if (given.length !== wanted.length)
    return `passes ${counted(given.length, 'value')} to ${receiver}, which takes ${wanted.length}`;
  const position = given.findIndex((value, i) => value.type !== wanted[i]);

  return `passes ${given[position].type} as value #${position} to ${receiver}, which takes ${wanted[position]}`;
}

function checkBranch(op: Operation): Problem {
  const branch = Branch.of(op);
  for (let i = 0; branch && i < op.successors.length; i++) {
    const problem = checkPassed(
      branch.forwarded(i).map((use) => use.value),
      typesOf(op.successors[i].args),
      `successor #${i}`,
    );
    if (problem) return problem;
  }
  return undefined;
}

function checkRegionFlow(op: Operation): Problem {
  for (const { from, to, sources, targets } of RegionFlow.of(op)?.edges() ?? []) {
    if (sources.length === 0 && targets.length === 0) continue;
    const receiver = to ? `region #${op.regions.indexOf(to)}` : 'its result list';
    const message = checkPassed(
      sources.map((use) => use.value),
      typesOf(targets),
      receiver,
    );
    if (message) return { message, note: from === op ? undefined : note(from, 'the values come from here') };
  }
  return undefined;
}

function checkSymbolTable(block: Block | undefined): Problem {
  const defined = new Map<string, Operation>();
  for (let op = block?.first; op; op = op.next) {
    const name = symbolNameOf(op);
    if (name === undefined) continue;
    const earlier = defined.get(name);
    if (earlier)
      return { message: `already has a symbol @${name}`, at: op, note: note(earlier, 'it is first defined here') };
    defined.set(name, op);
  }
  return undefined;
}

function checkSymbol(op: Operation): Problem {
  const parent = op.parentOp;
  if (symbolNameOf(op) === undefined || !parent?.def.isRegistered || parent.has(SymbolTable)) return undefined;
  return `defines a symbol, but stands in '${parent.name}', which is no symbol table`;
}

function checkDialectAttrs(op: Operation): Problem {
  for (const [name, value] of op.attrs.entries) {
    const problem = findDialect(dialectNameOf(name))?.spec.verifyAttr?.(op, name, value);
    if (problem) return problem;
  }
  return undefined;
}
