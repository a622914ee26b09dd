/** Ops whose results are exact, on the hard values of every type. An operand is a constant, which folds, or is hidden. */
import { range } from '../../ir/index.ts';
import { constant, FLOATS, INTEGERS, isFloat, literal, specialBits, widthOf } from './elements.ts';

/** The interpreter holds a float as a double. */
const EXACT_FLOATS = Object.keys(FLOATS).filter((element) => widthOf(element) <= 64);
const WIDE_INTEGERS = INTEGERS.filter((element) => element !== 'i1' && element !== 'index');

const words = (text) => text.split(/\s+/);
const ROUNDINGS = words('math.ceil math.floor math.round math.roundeven math.trunc math.sqrt');
const FLOAT_PAIRS = words('addf subf mulf divf remf maximumf minimumf');
const INTEGER_PAIRS = words('addi subi muli andi xori maxsi maxui minsi minui');
const DIVISIONS = words('divsi divui remsi remui ceildivsi ceildivui floordivsi');
const FLOAT_TESTS = words('oeq one olt oge ueq une ult uge ord uno');

function hardValue({ below, oneOf }, element) {
  if (isFloat(element)) return oneOf(Object.values(specialBits(element, below(2) === 0)));
  const power = 1n << BigInt(oneOf([widthOf(element) - 1, below(widthOf(element))]));
  // With one more bit far below, a conversion to a float shows whether it rounds twice.
  return literal(oneOf([0n, -1n, power, power - 1n, -power, power + (power >> oneOf([8n, 11n, 24n])) + 1n]), element);
}

export function scalarProgram(choose) {
  const { below, oneOf } = choose;
  const [lines, parameters] = [[], []];
  const lanes = oneOf([0, 0, 3, 4]);
  const typeOf = (element) => (lanes ? `vector<${lanes}x${element}>` : element);
  const emit = (text) => `%v${lines.push(`%v${lines.length} = ${text}`) - 1}`;
  const show = (value, element) => lines.push(`vector.print ${value} : ${typeOf(element)}`);
  const cast = (name, value, from, to) => emit(`arith.${name} ${value} : ${typeOf(from)} to ${typeOf(to)}`);

  function operand(element, draw = () => hardValue(choose, element)) {
    const text = constant(lanes ? `dense<[${range(lanes).map(draw)}]>` : draw(), typeOf(element));
    return below(3) ? `%p${parameters.push([text, typeOf(element)]) - 1}` : emit(text);
  }

  const showBits = (value, element) =>
    show(cast('bitcast', value, element, `i${widthOf(element)}`), `i${widthOf(element)}`);

  /** Which NaN an op makes is left open, so all count as one. */
  function showFloat(value, element) {
    const [type, bits] = [typeOf(element), `i${widthOf(element)}`];
    const isNumber = emit(`arith.cmpf ord, ${value}, ${value} : ${type}`);
    const other = emit(constant(lanes ? 'dense<-1>' : -1, typeOf(bits)));
    const own = cast('bitcast', value, element, bits);
    show(emit(`arith.select ${isNumber}, ${own}, ${other} : ${typeOf('i1')}, ${typeOf(bits)}`), bits);
  }

  const apply = (name, element, ...operands) => emit(`${name} ${operands} : ${typeOf(element)}`);
  const onFloats = [
    (f) => showFloat(apply(`arith.${oneOf(FLOAT_PAIRS)}`, f, operand(f), operand(f)), f),
    (f) => showFloat(apply(oneOf(ROUNDINGS), f, operand(f)), f),
    (f) => showBits(apply(oneOf(['arith.negf', 'math.absf']), f, operand(f)), f),
    (f) => showBits(apply('math.copysign', f, operand(f), operand(f)), f),
    (f) => show(apply(`arith.cmpf ${oneOf(FLOAT_TESTS)},`, f, operand(f), operand(f)), 'i1'),
    (f) => {
      const to = oneOf(EXACT_FLOATS.filter((other) => widthOf(other) !== widthOf(f)));
      showFloat(cast(widthOf(to) > widthOf(f) ? 'extf' : 'truncf', operand(f), f, to), to);
    },
    (f, from = oneOf(WIDE_INTEGERS)) => showFloat(cast(oneOf(['sitofp', 'uitofp']), operand(from), from, f), f),
  ];
  const onIntegers = [
    (i) => show(apply(`arith.${oneOf(INTEGER_PAIRS)}`, i, operand(i), operand(i)), i),
    (i) => {
      const amount = operand(i, () => literal(below(widthOf(i)), i));
      show(apply(`arith.${oneOf(['shli', 'shrsi', 'shrui'])}`, i, operand(i), amount), i);
    },
    (_, i = oneOf(WIDE_INTEGERS)) => {
      const divisor = operand(i, () => literal(oneOf([1, 2, 3, -2, -3]), i));
      show(apply(`arith.${oneOf(DIVISIONS)}`, i, operand(i), divisor), i);
    },
    (_, i = oneOf(WIDE_INTEGERS)) => show(apply(`math.${oneOf(['ctlz', 'cttz', 'ctpop', 'absi'])}`, i, operand(i)), i),
  ];
  for (const _ of range(8)) {
    if (below(3)) oneOf(onFloats)(oneOf(EXACT_FLOATS));
    else oneOf(onIntegers)(oneOf(INTEGERS));
  }
  return `
    func.func @kernel(${parameters.map(([, type], i) => `%p${i}: ${type}`)}) {
      ${lines.join('\n')}
      return
    }
    func.func @main() {
      ${parameters.map(([text], i) => `%p${i} = ${text}`).join('\n')}
      call @kernel(${parameters.map((_, i) => `%p${i}`)}) : (${parameters.map(([, type]) => type)}) -> ()
      return
    }`;
}
