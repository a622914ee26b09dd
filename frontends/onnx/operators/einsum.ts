/** Einsum, as contractions of two tensors at a time, from the left. */
import { counted, type Mixed, quote, range } from '../../../api/index.ts';
import { broadcastAccess, broadcastSizes } from '../arrays/broadcasting.ts';
import { squeeze } from '../arrays/layout.ts';
import { type Access, cast, compute, contract, nest, widened } from '../arrays/loops.ts';
import { filled, type Operand } from '../arrays/operand.ts';
import { type Node, NUMBERS } from '../node.ts';

/** A label for each dim: a letter, or for a dim of the ellipsis, its distance from the end of that. */
type Labels = readonly (string | number)[];

interface Term {
  readonly x: Operand;
  readonly labels: Labels;
}

const TERM = /[a-zA-Z]*(\.\.\.[a-zA-Z]*)?/.source;
const EQUATION = new RegExp(`^${TERM}(,${TERM})*(->${TERM})?$`);

const lettersIn = (term: string): string[] => [...term.replace('...', '')];

function labelsOf(term: string, hidden: number): Labels {
  const [before, after] = term.split('...');
  return after === undefined ? [...before] : [...before, ...range(hidden).reverse(), ...after];
}

function parse(node: Node, inputs: readonly Operand[]): [terms: Term[], result: Labels] {
  const equation = node.string('equation').replaceAll(' ', '');
  if (!EQUATION.test(equation)) node.fail(`${quote(equation)} is no equation`);
  const [left, right] = equation.split('->');
  const written = left.split(',');
  if (written.length !== inputs.length) node.fail(`${quote(equation)} is not about ${counted(inputs.length, 'input')}`);
  const hidden = inputs.map((x, i) => x.rank - lettersIn(written[i]).length);
  const terms = inputs.map((x, i) => {
    const fits = written[i].includes('...') ? hidden[i] >= 0 : hidden[i] === 0;
    return fits ? { x, labels: labelsOf(written[i], hidden[i]) } : node.fail(`${quote(written[i])} does not fit ${x}`);
  });
  const letters = written.flatMap(lettersIn);
  const lone = letters.filter((letter) => letters.indexOf(letter) === letters.lastIndexOf(letter));
  const result = right ?? `...${lone.sort().join('')}`;
  for (const [i, letter] of lettersIn(result).entries())
    if (!letters.includes(letter) || lettersIn(result).indexOf(letter) < i)
      node.fail(`the result's label ${quote(letter)} is repeated, or stands in no input`);
  return [terms, labelsOf(result, Math.max(...hidden))];
}

export function einsum(node: Node): Operand {
  const { code } = node;
  const inputs = node.alike(undefined, NUMBERS);
  const [given, result] = parse(node, inputs);
  const known = new Map<string | number, Mixed>();
  const sizesOf = (labels: Labels): Mixed[] => labels.map((label) => known.get(label) ?? 1);
  for (const { x, labels } of given)
    for (const [dim, label] of labels.entries()) {
      code.agree(x.sizes[dim], x.sizes[labels.indexOf(label)], `the sizes along a diagonal of ${x}`);
      known.set(label, broadcastSizes(code, [sizesOf([label]), [x.sizes[dim]]])[0]);
    }
  const terms = given.map(({ x, labels }): Term => {
    const [whole] = broadcastAccess(x, sizesOf(labels));
    const repeated = range(x.rank).filter((dim) => x.sizes[dim] === 1 && known.get(labels[dim]) !== 1);
    return { x: squeeze(whole, repeated), labels: labels.filter((_, dim) => !repeated.includes(dim)) };
  });

  /** The product of one or two terms, summed over the labels that are not kept. */
  function combine(factors: readonly Term[], kept: Labels): Term {
    const loops = [...new Set([...kept, ...factors.flatMap(({ labels }) => labels)])];
    const [a, b] = factors.map(({ x, labels }): Access => [x, labels.map((label) => loops.indexOf(label))]);
    const sizes = sizesOf(kept);
    if (b) return { x: contract(a, b, sizes), labels: kept };
    if (loops.length === kept.length)
      return { x: compute(code, a[0].type, sizes, [a], (_, element) => element), labels: kept };
    const wide = widened(a[0]);
    const sums: Access = [filled(code, wide.type, sizes, 0), range(kept.length)];
    return { x: nest([[wide, a[1]]], [sums], (f, element, sum) => f.add(sum, element))[0], labels: kept };
  }

  if (terms.length === 1) return cast(combine(terms, result).x, inputs[0].type);
  const product = terms.reduce((a, b, i) => {
    const needed = [...result, ...terms.slice(i + 1).flatMap(({ labels }) => labels)];
    const kept = [...new Set([...a.labels, ...b.labels])].filter((label) => needed.includes(label));
    return combine([a, b], i === terms.length - 1 ? result : kept);
  });
  return cast(product.x, inputs[0].type);
}
