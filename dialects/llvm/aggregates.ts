/** Reading and replacing the lanes of vectors and the members of structs and arrays. */

import {
  anyOp,
  CachedChecks,
  CachedSyntax,
  Dim,
  defineOp,
  elementOf,
  i32,
  intArrayProp,
  like,
  Pure,
  type Syntax,
  sameElements,
  signlessInteger,
  type Type,
  update,
  type Value,
} from '../../ir/index.ts';
import { PoisonValue, Undef, Zero } from './constants.ts';
import { aggregate, anyValue, memberType, oneDimVector } from './types.ts';

export const ExtractElement = defineOp('llvm.extractelement', {
  summary: 'One lane of a vector.',
  operands: { vector: oneDimVector, position: signlessInteger },
  results: { res: elementOf('vector') },
  traits: Pure,
  format: '$vector `[` $position `:` type($position) `]` attr-dict `:` type($vector)',
});

export const InsertElement = defineOp('llvm.insertelement', {
  summary: 'A vector with one lane replaced.',
  operands: { vector: oneDimVector, value: elementOf('vector'), position: signlessInteger },
  results: { res: like('vector') },
  traits: Pure,
  format: '$value `,` $vector `[` $position `:` type($position) `]` attr-dict `:` type($vector)',
});

/** MLIR ends these ops' lines with a space. */
const trailingSpace: Syntax = { parse: () => undefined, print: () => undefined };

export const ShuffleVector = defineOp('llvm.shufflevector', {
  summary: 'Picks lanes from two vectors; -1 picks poison.',
  operands: { v1: oneDimVector, v2: like('v1') },
  results: { res: oneDimVector },
  props: { mask: intArrayProp(i32) },
  traits: Pure | CachedSyntax,
  format: '$v1 `,` $v2 $mask attr-dict `:` type($v1) custom<trailingSpace>()',
  directives: { trailingSpace },
  defaultResults: ({ v1: { type }, mask }) =>
    mask.length > 0 ? [type.withDims([Dim.get(mask.length, type.isScalable)])] : 'needs at least one lane in its mask',
  verify: ({ v1, mask }) =>
    v1.type.isScalable && mask.some((lane) => lane !== 0) ? 'can only repeat lane 0 of a scalable vector' : undefined,
});

const noMember = (type: Type, position: readonly number[]): string =>
  `finds no member at [${position.join(', ')}] in ${type}`;
const startsWith = (path: readonly number[], prefix: readonly number[]): boolean =>
  prefix.every((step, i) => step === path[i]);

export const InsertValue = defineOp('llvm.insertvalue', {
  summary: 'A struct or an array with one member replaced.',
  operands: { container: aggregate, value: anyValue },
  results: { res: like('container') },
  props: { position: intArrayProp() },
  traits: Pure | CachedSyntax,
  syntax: {
    parse(p, draft) {
      const value = p.operand();
      p.expect(',');
      const container = p.operand();
      const position = p.list('[', () => p.integer());
      draft.addAttrs(p.attrDict());
      p.expect(':');
      const type = p.type();
      draft.refer('container', container, type);
      draft.refer('value', value, memberType(type, position) ?? draft.fail(noMember(type, position)));
      draft.set({ position });
    },
    print(out, op) {
      const place = `${out.value(op.value)}, ${out.value(op.container)}[${op.position.join(', ')}]`;
      out.write(` ${place}${out.attrDict(op, ['position'])} : ${out.spell(op.container.type)} `);
    },
  },
  verify({ container, value, position }) {
    const member = memberType(container.type, position);
    if (!member) return noMember(container.type, position);
    return member === value.type ? undefined : `puts ${value.type} where ${member} belongs`;
  },
});

export const ExtractValue = defineOp('llvm.extractvalue', {
  summary: 'One member of a struct or an array.',
  operands: { container: aggregate },
  results: { res: anyValue },
  props: { position: intArrayProp() },
  traits: Pure | CachedSyntax | CachedChecks,
  format: '$container `` $position attr-dict `:` type($container) custom<trailingSpace>()',
  directives: { trailingSpace },
  infer({ container: { type }, position }) {
    const member = memberType(type, position);
    return member ? [member] : noMember(type, position);
  },
});

/** The nearest place that a member can be read from, looking through what built the aggregate. An empty path is the member itself. */
export function traceMember(container: Value, position: readonly number[]): { source: Value; path: readonly number[] } {
  let [source, path] = [container, position];
  while (path.length > 0) {
    const { op } = source;
    if (op?.is(ExtractValue)) [source, path] = [op.container, [...op.position, ...path]];
    else if (!op?.is(InsertValue)) break;
    else if (startsWith(path, op.position)) [source, path] = [op.value, path.slice(op.position.length)];
    else if (startsWith(op.position, path)) break;
    else source = op.container;
  }
  return { source, path };
}

ExtractValue.extend({
  fold(op) {
    const { source, path } = traceMember(op.container, op.position);
    if (path.length === 0) return source;
    if (source !== op.container) return update(op, { container: source, position: path });
    return source.op?.is(anyOp(Undef, PoisonValue, Zero)) ? source.constant : undefined;
  },
});

InsertValue.extend({
  fold({ container, value, position }) {
    const read = value.producer(ExtractValue);
    return read?.container === container && sameElements(read.position, position) ? container : undefined;
  },
});
