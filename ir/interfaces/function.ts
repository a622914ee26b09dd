/** What function-like ops of any dialect share: fields, syntax and checks. */

import { spellSymbol } from '../attributes/builtin.ts';
import { DictionaryAttr } from '../attributes/collections.ts';
import { constraint } from '../define/constraints.ts';
import type { Op } from '../define/fields.ts';
import { defineInterface } from '../define/interface.ts';
import type { Problem, Syntax } from '../define/op-def.ts';
import { dictionaryProp, listProp, symbolNameProp, typeProp, visibilityProp } from '../define/props.ts';
import type { Region } from '../graph/block.ts';
import type { Operation } from '../graph/operation.ts';
import { haveTypes } from '../graph/signature.ts';
import { typesOf } from '../graph/value.ts';
import { counted } from '../support/strings.ts';
import type { ArgumentDecl, OpParser } from '../text/op-parser.ts';
import type { Printer } from '../text/printer.ts';
import { FunctionType, type Type } from '../types/type.ts';

/** What a function of any dialect says of itself. */
export interface FunctionView {
  readonly name: string;
  readonly inputs: readonly Type[];
  readonly results: readonly Type[];
  /** Empty for a declaration. */
  readonly body: Region;
  readonly argAttrs: readonly DictionaryAttr[] | undefined;
  readonly resAttrs: readonly DictionaryAttr[] | undefined;
}

/** An op that defines or declares a function. See `FunctionView`. */
export const FunctionLike = defineInterface<FunctionView>('FunctionLike');

/** A dictionary for each argument and each result. Calls have them too. */
export const signatureAttrProps = {
  arg_attrs: listProp(dictionaryProp).optional(),
  res_attrs: listProp(dictionaryProp).optional(),
};

export interface Signature extends Omit<FunctionView, 'body'> {
  /** The arguments by name, for the body. Empty if only their types were given. */
  readonly args: readonly ArgumentDecl[];
  /** The arguments end with `...`. */
  readonly isVariadic: boolean;
}

function keptIfAny(items: readonly { attrs?: DictionaryAttr }[]): DictionaryAttr[] | undefined {
  return items.some(({ attrs }) => attrs?.size) ? items.map(({ attrs }) => attrs ?? DictionaryAttr.empty) : undefined;
}

/** Reads `@name(%a: i32 {attrs}) -> (f32 {attrs})`. */
export function parseSignature(p: OpParser): Signature {
  const name = p.symbolName();
  const typeWithAttrs = (): { type: Type; attrs: DictionaryAttr } => ({ type: p.type(), attrs: p.attrDict() });
  const args: ArgumentDecl[] = [];
  const inputs: { type: Type; attrs?: DictionaryAttr }[] = [];
  let isVariadic = false;
  p.list('(', () => {
    if (isVariadic) p.fail(`'...' must come last`);
    if (p.accept('...')) isVariadic = true;
    else if (p.atOperand ? args.length < inputs.length : args.length > 0)
      p.fail('either all arguments have names, or none');
    else if (p.atOperand) inputs.push(args[args.push(p.argument({ allowAttrs: true })) - 1]);
    else {
      inputs.push(typeWithAttrs());
      if (p.at('loc')) p.attribute();
    }
  });
  const results = !p.accept('->')
    ? []
    : p.at('(')
      ? p.list('(', typeWithAttrs)
      : [{ type: p.type(), attrs: undefined }];
  const types = (items: readonly { type: Type }[]): Type[] => items.map(({ type }) => type);
  return {
    name,
    args,
    isVariadic,
    inputs: types(inputs),
    results: types(results),
    argAttrs: keptIfAny(inputs),
    resAttrs: keptIfAny(results),
  };
}

/** Reads a body, if there is one. */
export function parseFunctionBody(p: OpParser, { args }: Signature): Region | undefined {
  const start = p.start;
  const body = p.at('{') ? p.region(args) : undefined;
  return body?.isEmpty
    ? p.fail('a function body cannot be empty; leave out the braces to declare the function', start)
    : body;
}

function spellWithAttrs(out: Printer, type: Type, attrs: DictionaryAttr | undefined): string {
  return attrs ? out.spell(type) + out.entries(attrs.entries) : out.spell(type);
}

/** `@name(%a: i32) -> f32`, as `parseSignature` reads it. */
export function spellSignature(
  out: Printer,
  { name, inputs, results, body, argAttrs, resAttrs }: FunctionView,
  isVariadic = false,
): string {
  let text = `${spellSymbol(name)}(`;
  for (let i = 0; i < inputs.length; i++) {
    const attrs = argAttrs?.[i];
    text +=
      (i > 0 ? ', ' : '') + (body.isEmpty ? spellWithAttrs(out, inputs[i], attrs) : out.argument(body.args[i], attrs));
  }
  text += !isVariadic ? ')' : inputs.length > 0 ? ', ...)' : '...)';
  if (results.length === 0) return text;
  const needsParentheses = results.length > 1 || results[0] instanceof FunctionType || resAttrs?.[0].size;
  const spelled = resAttrs
    ? results.map((type, i) => spellWithAttrs(out, type, resAttrs[i])).join(', ')
    : out.types(results);
  return needsParentheses ? `${text} -> (${spelled})` : `${text} -> ${spelled}`;
}

function checkAttrs(noun: string, attrs: readonly DictionaryAttr[] | undefined, count: number): string | undefined {
  if (!attrs) return undefined;
  if (attrs.length !== count) return `has ${counted(count, noun)}, but attributes for ${attrs.length}`;
  const [name] = attrs.flatMap(({ entries }) => entries).find(([key]) => !key.includes('.')) ?? [];
  return name ? `takes only ${noun} attributes with a dialect prefix, not '${name}'` : undefined;
}

/** Checks a function's entry block and the attributes of its arguments against its signature. */
export function verifyFunction({ inputs, results, body, argAttrs, resAttrs }: FunctionView): Problem {
  const problem = checkAttrs('argument', argAttrs, inputs.length) ?? checkAttrs('result', resAttrs, results.length);
  if (problem || body.isEmpty || haveTypes(body.args, inputs)) return problem;
  return `takes (${inputs.join(', ')}), but its entry block takes (${typesOf(body.args).join(', ')})`;
}

/** Passes every function type. */
export const anyFunction = constraint('a function type', (type) => type instanceof FunctionType);

/** The properties of a function whose type is a builtin function type. */
export const functionProps = {
  sym_name: symbolNameProp,
  function_type: typeProp(anyFunction),
  sym_visibility: visibilityProp,
  ...signatureAttrProps,
};

const FUNCTION_PROP_NAMES = Object.keys(functionProps);

type PlainFunction = Omit<Op<{ props: typeof functionProps; regions: { body: 'any' } }>, 'builderArgs'> & Operation;

/** Implements `FunctionLike` for an op with `functionProps` and a region `body`. */
export function functionViewOf({ symName, functionType, body, argAttrs, resAttrs }: PlainFunction): FunctionView {
  return { name: symName, inputs: functionType.inputs, results: functionType.results, body, argAttrs, resAttrs };
}

/** `private @name(...) -> ... attributes {...} {...}`, for an op with `functionProps` and a region `body`. */
export const functionSyntax: Syntax<PlainFunction> = {
  parse(p, draft) {
    const symVisibility =
      p.kind === 'word' ? ['public', 'private', 'nested'].find((word) => p.accept(word)) : undefined;
    const signature = parseSignature(p);
    const { name, inputs, results, argAttrs, resAttrs } = signature;
    if (signature.isVariadic) draft.fail(`cannot take '...'`);
    draft.set({ symName: name, symVisibility, functionType: FunctionType.get(inputs, results), argAttrs, resAttrs });
    const attrs = p.attrDictWithKeyword();
    const repeated = attrs.size > 0 && ['sym_name', 'sym_visibility', 'function_type'].find((key) => attrs.has(key));
    if (repeated) draft.fail(`gets '${repeated}' from its signature, so it cannot be among the attributes`);
    draft.addAttrs(attrs);
    draft.set({ body: parseFunctionBody(p, signature) });
  },
  print(out, op) {
    out.write(` ${op.symVisibility ? `${op.symVisibility} ` : ''}${spellSignature(out, functionViewOf(op))}`);
    out.write(out.attrDict(op, FUNCTION_PROP_NAMES, true));
    if (op.body.isEmpty) return;
    out.write(' ');
    out.region(op.body, { args: false });
  },
};
