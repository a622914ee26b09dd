/** The integers that advance by a fixed amount in each iteration. */
import * as arith from '../../dialects/arith/index.ts';
import { cannotWrapEarly, LinearForm, linearFormOf } from '../../dialects/arith/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import { anyOp, index, isIntType, memo, type Value } from '../../ir/index.ts';

/** In iteration `k`, counted from 0, the value is `start + k * stride`, cut to its type. All atoms are invariant. */
export interface Sequence {
  readonly start: LinearForm;
  readonly stride: LinearForm;
}

export function constantStride({ stride }: Sequence): bigint | undefined {
  return stride.terms.size === 0 ? stride.constant : undefined;
}

export class Sequences {
  private readonly known = new Map<Value, Sequence | undefined>();
  /** The inductions that never wrap around, so that wider values can be made from them. */
  private readonly exact = new Map<Value, Sequence>();

  constructor(private readonly loop: scf.ForOp) {
    this.exact.set(scf.inductionVar(loop), { start: linearFormOf(loop.lowerBound), stride: linearFormOf(loop.step) });
    for (const { init, arg, yielded } of scf.carriedBy(loop)) {
      if (!isIntType(arg.type)) continue;
      const { op } = yielded.value;
      const stride = this.strideOf(arg, yielded.value);
      if (!op || !stride) continue;
      const sequence = { start: linearFormOf(init.value), stride };
      (cannotWrapEarly(op) ? this.exact : this.known).set(arg, sequence);
    }
  }

  private strideOf(arg: Value, next: Value): LinearForm | undefined {
    const update = next.producer(anyOp(arith.AddI, arith.SubI));
    if (!update) return undefined;
    const operands = update.operands.map((operand) =>
      cannotWrapEarly(update) ? linearFormOf(operand) : this.opaque(operand),
    );
    const stride = operands[0]
      .plus(operands[1], update.def === arith.AddI ? 1n : -1n)
      .plus(LinearForm.ofAtom(arg), -1n);
    return [...stride.terms.keys()].some((atom) => this.loop.encloses(atom)) ? undefined : stride;
  }

  private opaque(value: Value): LinearForm {
    return this.loop.encloses(value) ? LinearForm.ofAtom(value) : linearFormOf(value);
  }

  of(value: Value): Sequence | undefined {
    return isIntType(value.type) ? memo(this.known, value, () => this.find(value)) : undefined;
  }

  private find(value: Value): Sequence | undefined {
    const cast = this.loop.encloses(value) ? value.producer(anyOp(arith.IndexCast, arith.TruncI)) : undefined;
    if (cast && arith.widthOf(value.type) < arith.widthOf(cast.in.type)) return this.of(cast.in);
    const { constant, terms } = linearFormOf(value);
    let [start, stride] = [new LinearForm(constant), new LinearForm()];
    for (const [atom, factor] of terms) {
      const induction = this.exact.get(atom);
      if (!induction && this.loop.encloses(atom)) return undefined;
      start = start.plus(induction?.start ?? LinearForm.ofAtom(atom), factor);
      if (induction) stride = stride.plus(induction.stride, factor);
    }
    return { start, stride };
  }
}

/** A sum of terms, as an index. */
export function buildForm(math: arith.Arithmetic, { constant, terms }: LinearForm): Value {
  const products = [...terms].map(([atom, factor]) => math.mul(math.convert(atom, index), factor));
  return [...products, math.operand(constant)].reduce((sum, term) => math.add(sum, term));
}

/** A sequence in one iteration, as an index. */
export function buildElement(math: arith.Arithmetic, { start, stride }: Sequence, iteration: Value): Value {
  return math.add(math.mul(iteration, buildForm(math, stride)), buildForm(math, start));
}
