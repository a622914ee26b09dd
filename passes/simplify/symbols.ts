/** Passes on whole symbols. */
import * as func from '../../dialects/func/index.ts';
import {
  definePass,
  idsOf,
  mapSymbolRefs,
  memo,
  type Operation,
  option,
  Rewriter,
  StringAttr,
  SymbolRefAttr,
  symbolNameOf,
  symbolRefsOf,
  withTraits,
} from '../../ir/index.ts';
import { isHiddenWithin, isSymbol, resolveFrom, symbolsNamedBy } from '../analysis/symbol-uses.ts';
import { regionsAreEquivalent } from './equivalence.ts';

/** Erases the symbols within `root` that pass `mayErase`, and that neither the outside nor anything that stays can name. */
export function eraseDeadSymbols(
  rewriter: Rewriter,
  root: Operation,
  mayErase = (_: Operation): boolean => true,
): void {
  const candidates = new Set(
    root.findAll(withTraits()).filter((op) => isSymbol(op) && isHiddenWithin(root, op) && mayErase(op)),
  );
  const live = [root];
  for (const start of live) {
    start.walkTopDown((op) => {
      if (candidates.has(op)) return 'skip';
      for (const symbol of symbolsNamedBy(op)) if (candidates.delete(symbol)) live.push(symbol);
      return undefined;
    });
  }
  for (const symbol of candidates) if (!symbol.isErased) rewriter.erase(symbol);
}

definePass('symbol-dce', {
  summary: 'Erases the private symbols that nothing public leads to.',
  run: (root) => eraseDeadSymbols(new Rewriter(), root),
});

definePass('symbol-privatize', {
  summary: 'Makes the top-level symbols private.',
  options: { exclude: option.strings('The symbols to leave as they are') },
  run(root, { exclude }) {
    for (const op of root.regions.flatMap((region) => region.first?.ops ?? [])) {
      if (isSymbol(op) && !exclude.includes(symbolNameOf(op) ?? ''))
        op.setAttr('sym_visibility', StringAttr.get('private'));
    }
  },
});

/** Equal for functions that differ only in their names and in how their ops are connected. */
function outlineOf(op: func.FuncOp): string {
  const name = op.getAttr('sym_name');
  const parts = [op.props.map((prop) => (prop === name ? 'name' : prop?.id)).join(), op.attrs.id];
  op.body.walk((nested) => parts.push(nested.def.id, idsOf(nested.props.filter((prop) => prop !== undefined))));
  return parts.join(';');
}

/** Keeps the first of each set of equal functions in a table, and points all references at it. */
export function eliminateDuplicateFunctions(rewriter: Rewriter, root: Operation): void {
  const kept = new Map<string, func.FuncOp[]>();
  const originals = new Map<Operation | undefined, func.FuncOp>();
  for (const op of root.findAll(func.Func).filter((candidate) => !candidate.body.isEmpty)) {
    const alike = memo(kept, outlineOf(op), (): func.FuncOp[] => []);
    const original = alike.find((other) => other.block === op.block && regionsAreEquivalent(other.body, op.body));
    if (original) originals.set(op, original);
    else alike.push(op);
  }
  root.walk((op) => {
    const redirect = (reference: SymbolRefAttr): SymbolRefAttr => {
      const original = originals.get(resolveFrom(op, reference));
      return original ? SymbolRefAttr.get(...reference.path.with(-1, original.symName)) : reference;
    };
    if (symbolRefsOf(op).length > 0) rewriter.modify(op, () => mapSymbolRefs(op, redirect));
  });
  for (const duplicate of originals.keys()) if (duplicate) rewriter.erase(duplicate);
}

definePass('duplicate-function-elimination', {
  summary: 'Keeps one of each set of functions that differ only in name.',
  run: (root) => eliminateDuplicateFunctions(new Rewriter(), root),
});
