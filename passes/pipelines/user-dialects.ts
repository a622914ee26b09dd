import '../../dialects/index.ts';
import { definePass, dialectNameOf, dialects, fail, type Operation, passes, type Step } from '../../ir/index.ts';

const SHIPPED: ReadonlySet<string> = new Set(dialects.keys());
/** Lowerings may make each other's ops, so there must be an end to trying. */
const MOST_ROUNDS = 100;

function firstUserOp(root: Operation): Operation | undefined {
  let found: Operation | undefined;
  root.walkTopDown((op) => {
    if (op.def.isRegistered && !SHIPPED.has(dialectNameOf(op.name))) found = op;
    return found && 'stop';
  });
  return found;
}

const lowerUserDialects = definePass('lower-user-dialects', {
  summary: "Runs, for each op of a dialect that Terrace does not ship, the pass whose 'removes' names it.",
  run(root, _, context) {
    for (let op = firstUserOp(root), round = 0; op; op = firstUserOp(root), round++) {
      const names = [op.name, dialectNameOf(op.name)];
      const [pass] = names.flatMap((name) => [...passes.values()].filter(({ spec }) => spec.removes?.includes(name)));
      if (!pass) fail(op, `'${op.name}' cannot be lowered: no pass declares removes: ['${names[1]}']`);
      if (round === MOST_ROUNDS) fail(op, `the lowerings of '${op.name}' keep making ops for each other`);
      context.run([pass.fromText('')], root);
      if (root.contains(op) && !op.isErased) fail(op, `'${op.name}' is still there after the pass '${pass.name}'`);
    }
  },
});

/** What takes users' own ops to shipped ones: nothing, unless a dialect has been added. */
export function userDialectSteps(): Step[] {
  return dialects.size > SHIPPED.size ? [lowerUserDialects.with()] : [];
}
