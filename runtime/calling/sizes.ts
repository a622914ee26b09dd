/** Sizes and indices within a function, as they follow from the arguments of a call. */
import * as linalg from '../../dialects/linalg/index.ts';
import {
  type AffineExpr,
  type Block,
  constantExpr,
  dimExpr,
  Elementwise,
  isArrayType,
  isDynamic,
  memo,
  range,
  Value,
} from '../../ir/index.ts';
import { type Quantity, sizeAlong, symbolicBound, type Term } from '../../passes/analysis/value-bounds/index.ts';
import { applied, type Measure } from './measures.ts';

/** The measure of a size along `dim`, or without it of an index. */
export type Measurer = (value: Value, dim?: number) => Measure | undefined;

const partsOf = (quantity: Quantity): [value: Value, dim?: number] =>
  quantity instanceof Value ? [quantity] : [quantity.value, quantity.dim];

/** Equal formulas have one measure, so sizes that are sure to agree need no check. */
export class Sizes {
  /** The dims of the formulas. */
  private readonly inputs: Measure[] = [];
  private readonly formulas = new Map<Value, Map<number | undefined, AffineExpr | undefined>>();
  private readonly measures = new Map<AffineExpr, Measure>();

  constructor(
    private readonly entry: Block,
    private readonly ofArgument: Measurer,
  ) {}

  measure(value: Value, dim?: number): Measure | undefined {
    return this.measureOf(this.formulaOf(value, dim));
  }

  measureTerm(term: Term): Measure | undefined {
    return this.measureOf(this.solve(term));
  }

  private measureOf(formula: AffineExpr | undefined): Measure | undefined {
    return formula && memo(this.measures, formula, () => this.spell(formula));
  }

  private spell(formula: AffineExpr): Measure {
    if (formula.kind === 'constant' && Number.isSafeInteger(Number(formula.value))) return Number(formula.value);
    const used = range(this.inputs.length).filter((dim) => formula.usesDim(dim));
    const dims = this.inputs.map((_, dim) => (used.includes(dim) ? dimExpr(used.indexOf(dim)) : undefined));
    return applied(
      formula.replace(dims),
      used.map((dim) => this.inputs[dim]),
    );
  }

  private formulaOf(value: Value, dim?: number): AffineExpr | undefined {
    const stated = dim === undefined ? undefined : linalg.operandShape(value)[dim];
    if (stated !== undefined && !isDynamic(stated)) return constantExpr(stated);
    const known = memo(this.formulas, value, () => new Map());
    if (!known.has(dim)) known.set(dim, this.derive(value, dim));
    return known.get(dim);
  }

  private derive(value: Value, dim?: number): AffineExpr | undefined {
    if (value.argumentOf === this.entry) {
      const input = this.ofArgument(value, dim);
      return input === undefined ? undefined : dimExpr(this.inputs.push(input) - 1);
    }
    if (dim === undefined) return this.solve(value);
    const model = value.op?.has(Elementwise)
      ? value.op.operands.find(({ type }) => isArrayType(type))
      : linalg.Structured.of(value.op)?.inits[value.index];
    return model ? this.formulaOf(model, dim) : this.solve(sizeAlong(value, dim));
  }

  /** The search ends at what has a formula already, so a long chain of sizes is followed once. */
  private solve(term: Term): AffineExpr | undefined {
    if (typeof term === 'number') return constantExpr(term);
    const bound = symbolicBound(term, 'equal', (quantity) => {
      const [value, dim] = partsOf(quantity);
      return value.argumentOf === this.entry || this.formulas.get(value)?.get(dim) !== undefined;
    });
    const parts = bound?.operands.map((quantity) => this.formulaOf(...partsOf(quantity)));
    return parts?.includes(undefined) ? undefined : bound?.map.results[0].replace(parts ?? []);
  }
}
