import {
  counted,
  didYouMean,
  FunctionLike,
  fail,
  isArrayType,
  isNumberType,
  lookupSymbol,
  type ModuleOp,
  type RuntimeValue,
} from '../ir/index.ts';
import { type BackEnd, type LoadOptions, lowerAndLoad, type Main } from './back-end.ts';
import { chooseBackEnd } from './back-ends.ts';

export interface RunOptions extends LoadOptions {
  readonly engine: BackEnd['name'];
}

export function findEntry(module: ModuleOp, name: string): Main {
  const op = lookupSymbol(module, name);
  const view = FunctionLike.of(op);
  if (!op || !view) {
    const names = module.body.entry.ops.flatMap((other) => FunctionLike.of(other)?.name ?? []);
    return fail(op ?? module, `there is no function @${name}${didYouMean(name, names)}`);
  }
  if (view.body.isEmpty) fail(op, `@${name} has no body to run`);
  const hint = [...view.inputs, ...view.results].every(isArrayType) ? '; --input and --output pass arrays' : '';
  if (view.inputs.length > 0)
    fail(op, `@${name} cannot start a program, since it takes ${counted(view.inputs.length, 'argument')}${hint}`);
  const other = view.results.find((type) => !isNumberType(type));
  if (other) fail(op, `@${name} cannot start a program, since it returns ${other} and not a number${hint}`);
  return { op, results: view.results.filter(isNumberType) };
}

/** Runs a function that takes nothing, and gives its results. A back end that compiles lowers the module in place. */
export function execute(module: ModuleOp, name: string, options: RunOptions): readonly RuntimeValue[] {
  const { backEnd } = chooseBackEnd(options.engine);
  return lowerAndLoad(backEnd, backEnd.run, module, findEntry(module, name), options);
}
