/** The canonical forms of two reshapes in a row, which are the same for tensors and memrefs. */
import {
  type AnyOpDef,
  type ArrayType,
  type Builder,
  canonical,
  type Mixed,
  type OpMatcher,
  type Type,
  type Value,
} from '../../../ir/index.ts';
import { collapsedSizes, composeGroups, groupsBetween, groupsOfGroups, type Reassociation } from '../reassociation.ts';

interface Regrouping {
  readonly src: Value<ArrayType>;
  readonly result: Value<ArrayType>;
  readonly reassociation: Reassociation;
}

interface RegroupingOps {
  readonly Expand: AnyOpDef & OpMatcher<Regrouping & { readonly outputShape: readonly Mixed[] }>;
  readonly Collapse: AnyOpDef & OpMatcher<Regrouping>;
  castTo(builder: Builder, value: Value, type: Type): Value;
  /** Reshapes are merged only if all their types pass. */
  isPlain?(type: ArrayType): boolean;
}

export function defineRegroupingPatterns(
  dialect: string,
  { Expand, Collapse, castTo, isPlain = () => true }: RegroupingOps,
): void {
  function innerOf<Inner extends Regrouping>(op: Regrouping, kind: AnyOpDef & OpMatcher<Inner>): Inner | string {
    const inner = op.src.producer(kind);
    if (!inner) return `the source is no '${kind.name}'`;
    return [inner.src, op.src, op.result].every(({ type }) => isPlain(type)) ? inner : 'a type has a layout';
  }

  /** expand (expand x)  =>  expand x */
  canonical(`merge-${dialect}-expands`, Expand, {
    match: (op) => innerOf(op, Expand),
    rewrite: ({ src, reassociation: coarse }, rw, { reassociation: fine, outputShape, result }) =>
      rw.createNamed(Expand, { src, reassociation: composeGroups(fine, coarse), outputShape, result: result.type }),
  });

  /** collapse (collapse x)  =>  collapse x */
  canonical(`merge-${dialect}-collapses`, Collapse, {
    match: (op) => innerOf(op, Collapse),
    rewrite: ({ src, reassociation: fine }, rw, { reassociation: coarse, result }) =>
      rw.createNamed(Collapse, { src, reassociation: composeGroups(fine, coarse), result: result.type }),
  });

  /** expand (collapse x)  =>  expand x, or collapse x */
  canonical(`${dialect}-expand-of-collapse`, Expand, {
    match(op) {
      const collapse = innerOf(op, Collapse);
      if (typeof collapse === 'string') return collapse;
      const from = { shape: collapse.src.type.shape, groups: collapse.reassociation };
      const to = { shape: op.result.type.shape, groups: op.reassociation };
      if (from.shape.length === to.shape.length) return 'the rank stays the same';
      const shrinks = from.shape.length > to.shape.length;
      const reassociation = shrinks ? groupsBetween(from, to) : groupsBetween(to, from);
      return reassociation
        ? { src: collapse.src, reassociation, shrinks }
        : 'no single reshape leads from one shape to the other';
    },
    rewrite: ({ src, reassociation, shrinks }, rw, { outputShape, result }) =>
      shrinks
        ? rw.createNamed(Collapse, { src, reassociation, result: result.type })
        : rw.createNamed(Expand, { src, reassociation, outputShape, result: result.type }),
  });

  /** collapse (expand x)  =>  collapse x, expand x, or cast x */
  canonical(`${dialect}-collapse-of-expand`, Collapse, {
    match(op) {
      const expand = innerOf(op, Expand);
      if (typeof expand === 'string') return expand;
      if (expand.src.type === op.result.type) return 'the two cancel or must both stay';
      const growth = op.result.type.rank - expand.src.type.rank;
      const reassociation =
        growth < 0
          ? groupsOfGroups(expand.reassociation, op.reassociation)
          : groupsOfGroups(op.reassociation, expand.reassociation);
      return reassociation ? { expand, reassociation, growth } : 'the groups cut across each other';
    },
    rewrite({ expand: { src, outputShape: sizes }, reassociation, growth }, rw, op) {
      const result = op.result.type;
      if (growth === 0) return castTo(rw, src, result);
      if (growth < 0) return rw.createNamed(Collapse, { src, reassociation, result });
      const outputShape = collapsedSizes(rw, sizes, op.reassociation);
      return rw.createNamed(Expand, { src, reassociation, result, outputShape });
    },
  });
}
