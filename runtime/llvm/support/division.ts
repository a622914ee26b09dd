/** Long division, a bit at a time: the quotient's bits enter on the right as the dividend's leave on the left. */
function divideUnsigned(width: number, name: string): string {
  const type = `i${width}`;
  return `${type} @${name}(${type} %a, ${type} %b) {
entry:
  br label %step
step:
  %i = phi i32 [0, %entry], [%next, %step]
  %bits = phi ${type} [%a, %entry], [%quotient, %step]
  %rest = phi ${type} [0, %entry], [%remainder, %step]
  %top = lshr ${type} %bits, ${width - 1}
  %doubled = shl ${type} %rest, 1
  %trial = or ${type} %doubled, %top
  %fits = icmp uge ${type} %trial, %b
  %taken = select i1 %fits, ${type} %b, ${type} 0
  %remainder = sub ${type} %trial, %taken
  %shifted = shl ${type} %bits, 1
  %digit = zext i1 %fits to ${type}
  %quotient = or ${type} %shifted, %digit
  %next = add i32 %i, 1
  %more = icmp ult i32 %next, ${width}
  br i1 %more, label %step, label %done
done:
  ret ${type} %quotient
}`;
}

/** `%result` is `%value` negated if `%sign` is all ones, and `%value` itself if it is zero. */
function applySign(type: string, result: string, value: string, sign: string): string {
  return `%${result}.flipped = xor ${type} %${value}, %${sign}
  %${result} = sub ${type} %${result}.flipped, %${sign}`;
}

function divideSigned(width: number, name: string, unsigned: string): string {
  const type = `i${width}`;
  return `${type} @${name}(${type} %a, ${type} %b) {
  %a.sign = ashr ${type} %a, ${width - 1}
  %b.sign = ashr ${type} %b, ${width - 1}
  %sign = xor ${type} %a.sign, %b.sign
  ${applySign(type, 'x', 'a', 'a.sign')}
  ${applySign(type, 'y', 'b', 'b.sign')}
  %unsigned = call ${type} @${unsigned}(${type} %x, ${type} %y)
  ${applySign(type, 'quotient', 'unsigned', 'sign')}
  ret ${type} %quotient
}`;
}

function remainder(type: string, name: string, divide: string): string {
  return `${type} @${name}(${type} %a, ${type} %b) {
  %quotient = call ${type} @${divide}(${type} %a, ${type} %b)
  %product = mul ${type} %quotient, %b
  %remainder = sub ${type} %a, %product
  ret ${type} %remainder
}`;
}

/** Definitions of the four division instructions on integers of one width, under the given names. */
export function divisions(width: number, names: Readonly<Record<'udiv' | 'sdiv' | 'urem' | 'srem', string>>): string[] {
  return [
    divideUnsigned(width, names.udiv),
    divideSigned(width, names.sdiv, names.udiv),
    remainder(`i${width}`, names.urem, names.udiv),
    remainder(`i${width}`, names.srem, names.sdiv),
  ];
}
