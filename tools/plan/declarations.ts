/** What the passes' `removes` and `creates` say about the way down. */
import {
  type AnyPass,
  dialectNameOf,
  Elementwise,
  FunctionLike,
  isTensorType,
  type Operation,
  passes,
  typesOf,
} from '../../ir/index.ts';

const dialectOf = (name: string): string => dialectNameOf(name) || name;

/** The names by which a pass can say that it removes `op`. Any op on tensors goes with the tensor dialect. */
export function namesOf(op: Operation): string[] {
  const signature = FunctionLike.of(op);
  const types = signature ? [...signature.inputs, ...signature.results] : typesOf([...op.operands, ...op.results]);
  const names = [op.name, dialectNameOf(op.name)];
  if (!types.some(isTensorType)) return names;
  return [...names, 'tensor', ...(op.has(Elementwise) ? ['elementwise ops on tensors'] : [])];
}

export function passesRemoving(names: readonly string[]): AnyPass[] {
  return [...passes.values()].filter(({ spec }) => spec.removes?.some((name) => names.includes(name)));
}

/** These dialects, and all that lowering them may bring in. */
export function dialectsBelow(names: readonly string[]): Set<string> {
  const reached = new Set(names.map(dialectOf));
  for (const dialect of reached)
    for (const { spec } of passesRemoving([dialect]))
      for (const name of spec.creates ?? []) reached.add(dialectOf(name));
  return reached;
}

/** The dialects that one pass takes straight to llvm. They stand beside any other target, and not above it. */
export function groundDialects(): string[] {
  const direct = [...passes.values()].filter(({ spec }) => spec.creates?.includes('llvm'));
  return direct.flatMap(({ spec }) => spec.removes ?? []).filter((name) => !name.includes('.'));
}

/**
 * The passes that remove some of `present`, the most promising first. A pass whose output has further to go comes
 * earlier, so that the later ones run once. Then a pass for single ops precedes one for their dialect, which may rely on it.
 */
export function rankPasses(present: readonly string[]): AnyPass[] {
  const ranked = passesRemoving(present).map((pass) => {
    const { removes = [], creates } = pass.spec;
    const removed = removes.filter((name) => present.includes(name));
    const height = creates ? dialectsBelow(creates).size : Number.MAX_SAFE_INTEGER;
    return { pass, height, isForOps: Number(removed.every((name) => name.includes('.'))), breadth: removed.length };
  });
  ranked.sort((a, b) => b.height - a.height || b.isForOps - a.isForOps || b.breadth - a.breadth);
  return ranked.map(({ pass }) => pass);
}
