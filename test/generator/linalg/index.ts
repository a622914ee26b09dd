/** A structured op, perhaps between a fill and an elementwise op, with odd and dynamic shapes, on tensors or buffers. */
import { constant, FLOATS, INTEGERS, isFloat, literal, specialBits } from '../elements.ts';
import { arrayType, overlappingBuffers, separateBuffers, showAll, tensors } from './operands.ts';
import { generic, named, windowed } from './ops.ts';

/** Named ops take `i1` for a truth value, and `index` for no number at all. */
const NUMBERS = [...INTEGERS.filter((element) => element !== 'i1' && element !== 'index'), ...Object.keys(FLOATS)];

/** Floats are whole and so small that no order of the terms rounds a sum. Infinities and NaN do not depend on order either. */
function elementSource({ below, oneOf }, element, terms) {
  if (!isFloat(element)) return () => literal(below(15) - 7, element);
  const fits = (limit) => (terms + 2) * Math.max(limit * limit, 2 * limit) <= 2 ** (FLOATS[element][1] + 1);
  const limit = [7, 2, 1].find(fits);
  const hasSpecials = element !== 'f80' && below(4) === 0;
  const special = () => specialBits(element, below(2) === 0)[oneOf(['zero', 'infinity', 'infinity', 'nan'])];
  return limit && (() => (hasSpecials && below(16) === 0 ? special() : literal(below(2 * limit + 1) - limit, element)));
}

function programAround(choose, makeOp) {
  const { below, oneOf } = choose;
  const kind = oneOf(['tensor', 'memref']);
  // Overlap feeds results back in, so only integers stay exact.
  const overlaps = kind === 'memref' && below(3) === 0;
  const element = oneOf(overlaps ? ['i8', 'i16', 'i32', 'i64'] : below(2) ? ['f32', 'f32', 'i32'] : NUMBERS);
  const { shapes, terms, head, body } = makeOp(choose, element);
  const draw = elementSource(choose, element, terms);
  if (!draw) return programAround(choose, makeOp);

  const onTensors = (text) => (kind === 'tensor' ? text : '');
  const {
    globals = [],
    lines,
    layouts = [],
    shown,
  } = kind === 'tensor'
    ? tensors(shapes, element, draw)
    : (overlaps ? overlappingBuffers : separateBuffers)(choose, shapes, element, draw);
  const typeOf = (shape, i) => arrayType(kind, shape, element, layouts[i]);
  const isDynamic = below(3) === 0;
  const seen = shapes.map((shape, i) =>
    typeOf(
      shape.map((size) => (isDynamic && below(3) ? '?' : size)),
      i,
    ),
  );

  const steps = [
    below(3) === 0 && ((out) => `linalg.fill ins(%one : ${element}) outs(${out} : ${seen[2]})`),
    (out) => `${head} ins(%lhs, %rhs : ${seen.slice(0, 2)}) outs(${out} : ${seen[2]}) ${body}`,
    below(3) === 0 && ((out) => `linalg.add ins(${out}, %init : ${seen[2]}, ${seen[2]}) outs(${out} : ${seen[2]})`),
  ].filter(Boolean);
  const ops = steps.map((step, i) =>
    kind === 'tensor' ? `%t${i + 1} = ${step(i === 0 ? '%init' : `%t${i}`)} -> ${seen[2]}` : step('%init'),
  );
  return `${globals.join('\n')}
    func.func @kernel(%lhs: ${seen[0]}, %rhs: ${seen[1]}, %init: ${seen[2]})${onTensors(` -> ${seen[2]}`)} {
      %one = ${constant(literal(1, element), element)}
      ${ops.join('\n')}
      return${onTensors(` %t${ops.length} : ${seen[2]}`)}
    }
    func.func @main() {
      ${lines.join('\n')}
      ${shapes.map((shape, i) => `%arg${i} = ${kind}.cast %in${i} : ${typeOf(shape, i)} to ${seen[i]}`).join('\n')}
      ${onTensors('%result = ')}call @kernel(%arg0, %arg1, %arg2) : (${seen}) -> (${onTensors(seen[2])})
      ${shown ?? showAll('%result', kind, shapes[2], element, seen[2])}
      return
    }`;
}

export const linalgProgram = (choose) => programAround(choose, choose.below(3) ? generic : named);
export const windowProgram = (choose) => programAround(choose, windowed);
