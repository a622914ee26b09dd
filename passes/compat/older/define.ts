import {
  type AnyOpDef,
  checkStructure,
  compileFormat,
  type Declared,
  defineOp,
  fail,
  type Hooks,
  type NoFields,
  type Op,
  type OpDef,
  type Operation,
  opDefs,
  type Props,
  type Regions,
  type Replacement,
  Rewriter,
  type Slots,
  type Syntax,
  upgrades,
} from '../../../ir/index.ts';

const finishers = new Map<AnyOpDef, (op: Operation) => void>();

upgrades.finish = (op) => finishers.get(op.def)?.(op);

/** Like `afterReading`, for an op whose fields may be so far from today's that its accessors cannot be used. */
export function afterReadingAny(def: AnyOpDef, finish: (op: Operation) => void): void {
  finishers.set(def, finish);
}

/** Completes an op of today that may have been read from older text. It has not been verified yet. */
export function afterReading<F>(def: OpDef<F>, finish: (op: Op<F>, rewriter: Rewriter) => void): void {
  afterReadingAny(def, (op) => {
    if (op.is(def)) finish(op, new Rewriter().focus(op));
  });
}

/** Declares an op that no longer exists. It is read as usual, and replaced as soon as the file has been read. */
export function defineOldOp<
  O extends Slots = NoFields,
  R extends Slots = NoFields,
  P extends Props = NoFields,
  G extends Regions = NoFields,
>(
  name: string,
  spec: { operands?: O; results?: R; props?: P; regions?: G } & NoInfer<Hooks<Declared<O, R, P, G, NoFields>>>,
  replace: NoInfer<(op: Op<Declared<O, R, P, G, NoFields>>, rewriter: Rewriter) => Replacement>,
): void {
  const def = defineOp<O, R, P, G>(name, spec);
  opDefs.delete(name);
  upgrades.ops.set(name, def);
  afterReading(def, (op, rewriter) => {
    const problem = checkStructure(op) ?? spec.verify?.(op);
    if (problem) fail(op, `'${name}' ${typeof problem === 'string' ? problem : problem.message}`);
    try {
      rewriter.replace(op, replace(op, rewriter));
    } catch (error) {
      // Builders take a misuse for a mistake in the calling code, but here the fields come from the file.
      throw error instanceof TypeError ? fail(op, `'${name}' cannot be upgraded: ${error.message}`) : error;
    }
  });
}

/** Accepts an earlier custom form of an op. A format may call the op's own directives and these. */
export function alsoRead(
  def: AnyOpDef,
  form: string | Syntax['parse'],
  directives: Readonly<Record<string, Syntax['parse']>> = {},
): void {
  const readOnly = (parse: Syntax['parse']): Syntax => ({ parse, print: () => {} });
  const all = {
    ...def.spec.directives,
    ...Object.fromEntries(Object.entries(directives).map(([name, parse]) => [name, readOnly(parse)])),
  };
  const syntax = readOnly(
    typeof form === 'string' ? (p, draft, fields) => compileFormat(def, form, all).parse(p, draft, fields) : form,
  );
  upgrades.syntaxes.set(def, [...(upgrades.syntaxes.get(def) ?? []), syntax]);
}
