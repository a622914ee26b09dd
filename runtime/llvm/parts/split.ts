/**
 * A large module is split into parts, which LLVM compiles at the same time. The cuts go around the functions that are
 * never inlined, such as outlined kernels. All else stays in the first part.
 */
import * as llvm from '../../../dialects/llvm/index.ts';
import {
  anyOp,
  type Block,
  Builder,
  cloneOp,
  endOf,
  Module,
  type ModuleOp,
  NONE,
  type Operation,
  update,
  VectorType,
} from '../../../ir/index.ts';
import { KERNEL_ATTR } from '../../../passes/analysis/kernel-functions.ts';
import { isLocal } from '../export/names.ts';
import { dropNeedlessParameters } from './parameters.ts';
import { References } from './references.ts';

export interface Part {
  readonly module: ModuleOp;
  /** It holds only kernels that are vectorized and unrolled already. */
  readonly isTuned: boolean;
}

/** Fewer ops do not pay for setting up a code generator. */
const LEAST_OPS_IN_PART = 1000;
/** Sizes tell times only roughly, so each core takes a few parts. */
const PARTS_PER_CORE = 3;

const Linked = anyOp(llvm.Func, llvm.Global);
const isLocalSymbol = (op: Operation): boolean => op.is(Linked) && isLocal(op);
const standsAlone = (op: Operation): op is llvm.FuncOp => op.is(llvm.Func) && op.noInline && isLocal(op);
const isHelper = (op: Operation): boolean => isLocalSymbol(op) && !standsAlone(op);

/** The kernel generator left this to LLVM's vectorizers and unroller. */
function isScalarLoop(block: Block): boolean {
  const { ops } = block;
  const accesses = ops.some(({ def }) => def === llvm.Load || def === llvm.Store);
  return accesses && !ops.some(({ operands }) => operands.some((value) => value.is(VectorType))) && block.isInCycle;
}

const hasScalarLoop = (op: Operation): boolean => op.is(llvm.Func) && op.body.blocks.some(isScalarLoop);

interface Group {
  readonly roots: readonly Operation[];
  readonly size: number;
  readonly isTuned: boolean;
}

/** Merges groups of one kind into a few of about equal size: the largest that is left joins the smallest so far. */
function balance(groups: readonly Group[], cores: number): Group[] {
  const size = groups.reduce((sum, group) => sum + group.size, 0);
  const count = cores === 1 ? 1 : Math.min(cores * PARTS_PER_CORE, Math.ceil(size / LEAST_OPS_IN_PART));
  const merged: Group[] = [];
  for (const group of groups.toSorted((a, b) => b.size - a.size)) {
    const smallest = merged.length < count ? undefined : merged.pop();
    merged.push({
      ...group,
      roots: [...(smallest?.roots ?? NONE), ...group.roots],
      size: group.size + (smallest?.size ?? 0),
    });
    merged.sort((a, b) => b.size - a.size);
  }
  return merged;
}

function declare(b: Builder, op: Operation): void {
  if (op.is(llvm.Func)) {
    const { symName, functionType, CConv, argAttrs, resAttrs } = op;
    if (op.body.isEmpty) b.clone(op);
    else b.create(llvm.Func, { symName, functionType, CConv, argAttrs, resAttrs });
  } else if (op.is(llvm.Global)) {
    const { symName, globalType, isConstant, addrSpace, threadLocal, alignment } = op;
    const linkage = op.linkage === 'extern_weak' ? op.linkage : 'external';
    b.create(llvm.Global, { symName, globalType, isConstant, addrSpace, threadLocal, alignment, linkage });
  }
}

/** Takes the functions out of `module`, which becomes the first part. */
export function splitModule(module: ModuleOp, cores: number): Part[] {
  const symbols = module.body.entry.ops;
  const roots = symbols.filter(standsAlone);
  const whole = [{ module, isTuned: false }];
  if (roots.length < 2) return whole;
  const references = new References(module);
  const groups = roots.map((root): Group => {
    const all = [...references.closure([root], isHelper)];
    return {
      roots: [root],
      size: references.sizeOf(all),
      isTuned: root.attrs.has(KERNEL_ATTR) && !all.some(hasScalarLoop),
    };
  });
  if (groups.reduce((sum, { size }) => sum + size, 0) < 2 * LEAST_OPS_IN_PART) return whole;
  for (const root of roots)
    if (root.attrs.has(KERNEL_ATTR)) dropNeedlessParameters(root, references.onlyCallsOf(root) ?? NONE);
  const others = [false, true].flatMap((isTuned) =>
    balance(
      groups.filter((group) => group.isTuned === isTuned),
      cores,
    ),
  );

  // A helper goes where it is used. Several parts may each have a copy, unless its address could tell them apart.
  const allRoots = [symbols.filter((op) => !isLocalSymbol(op)), ...others.map((group) => group.roots)];
  const [seen, pinned] = [new Set<Operation>(), new Set<Operation>()];
  for (const op of allRoots.flatMap((some) => [...references.closure(some, isHelper)]))
    (seen.has(op) && !references.onlyCallsOf(op) ? pinned : seen).add(op);
  allRoots[0] = [...allRoots[0], ...pinned];
  const contents = allRoots.map((some) => references.closure(some, (op) => isHelper(op) && !pinned.has(op)));

  const modules = [module, ...others.map(() => new Builder().create(Module, { body: new Builder().region(NONE) }))];
  const imports = contents.map((held) =>
    [...held].flatMap((op) => [...references.usedBy(op)]).filter((op) => !held.has(op)),
  );
  for (const op of new Set(imports.flat())) if (op.is(Linked) && isLocal(op)) update(op, { linkage: 'external' });
  const placed = new Set(contents[0]);
  for (const [i, { body }] of modules.entries()) {
    for (const op of new Set(imports[i])) declare(new Builder(endOf(body.entry), op.loc), op);
    for (const op of i === 0 ? NONE : contents[i]) {
      body.entry.insert(placed.has(op) ? cloneOp(op) : op);
      placed.add(op);
    }
  }
  // What nothing uses may name what has moved away.
  for (const op of symbols) if (!placed.has(op)) op.erase();
  return [...whole, ...others.map(({ isTuned }, i) => ({ module: modules[i + 1], isTuned }))];
}
