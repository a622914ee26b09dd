/** How a format reads and prints each kind of field. */
import { itemsOf, type Layout, type ListField, type PropField, type Side, type Slot } from '../define/layout.ts';
import type { Operation } from '../graph/operation.ts';
import { typesOf } from '../graph/value.ts';
import { counted } from '../support/strings.ts';
import type { Type } from '../types/type.ts';
import type { Draft } from './draft.ts';
import type { OpParser } from './op-parser.ts';
import { atAttribute } from './parse-attribute.ts';
import { atType } from './parse-type.ts';
import type { Printer } from './printer.ts';

/** A compiled element of a format. The last two members serve optional groups. */
export interface Piece {
  parse(p: OpParser, draft: Draft): void;
  print(out: Printer, op: Operation): void;
  /** The next token starts this. */
  isNext?(p: OpParser): boolean;
  /** The op has something to print for this. */
  isPresent?(op: Operation): boolean;
}

export function operandPiece(slot: Slot): Piece {
  if (slot.arity === 'mixed') {
    return {
      parse: (p, draft) => draft.refer(slot, p.mixedList()),
      print: (out, op) => out.write(`[${out.mixed(slot.mixed(op))}]`),
      isNext: (p) => p.at('['),
      isPresent: (op) => slot.numbers(op).length > 0,
    };
  }
  return {
    parse(p, draft) {
      if (slot.arity === 'variadic') draft.refs[slot.id] = p.operands();
      else if (slot.arity === 'one' || p.atOperand) draft.refs[slot.id] = [p.operand()];
    },
    print: (out, op) =>
      out.write(slot.side.groupCount === 0 ? op.operands[slot.position].label : out.values(slot.values(op))),
    isNext: (p) => p.atOperand,
    isPresent: (op) => slot.values(op).length > 0,
  };
}

/** Hands out a flat list among the slots of one side. `sizeOf` gives the sizes that are known already. */
function distribute<Item>(
  draft: Draft,
  side: Side,
  items: readonly Item[],
  sizeOf?: (slot: Slot) => number | undefined,
): Item[][] {
  const sizes = side.slots.map(
    (slot) => sizeOf?.(slot) ?? (slot.arity === 'one' ? 1 : Math.floor(Math.max(0, side.groupSize(items.length)))),
  );
  const total = sizes.reduce((a, b) => a + b, 0);
  if (total !== items.length) draft.fail(`needs ${counted(total, side.noun)} here, but found ${items.length}`);
  const rest = [...items];
  return sizes.map((size) => rest.splice(0, size));
}

export function allOperandsPiece(side: Side): Piece {
  return {
    parse(p, draft) {
      for (const [i, refs] of distribute(draft, side, p.operands()).entries()) draft.refs[side.slots[i].id] = refs;
    },
    print: (out, op) => out.write(out.values(op.operands)),
    isNext: (p) => p.atOperand,
    isPresent: (op) => op.operands.length > 0,
  };
}

/** The types of one slot, or of all `operands` or `results`. */
export interface TypeList {
  readonly isSingle: boolean;
  readonly isList: boolean;
  of(op: Operation): Type[];
  assign(draft: Draft, types: readonly Type[]): void;
}

export function typeList(layout: Layout, name: string): TypeList {
  if (name !== 'operands' && name !== 'results') {
    const slot = layout.slot(name);
    return {
      isSingle: slot.arity === 'one',
      isList: slot.arity === 'variadic' || slot.arity === 'mixed',
      of: (op) => typesOf(slot.values(op)),
      assign(draft, types) {
        if (slot.arity === 'one' && types.length !== 1)
          draft.fail(`needs one type for '${name}', but found ${types.length}`);
        draft.types[slot.id] = types;
        if (slot.side.noun === 'operand') draft.refs[slot.id] ??= [];
      },
    };
  }
  const side = layout[name];
  return {
    isSingle: false,
    isList: true,
    of: (op) => typesOf(side.values(op)),
    assign(draft, types) {
      const sizeOf = name === 'operands' ? (slot: Slot): number => draft.refs[slot.id]?.length ?? 0 : undefined;
      for (const [i, group] of distribute(draft, side, types, sizeOf).entries()) draft.types[side.slots[i].id] = group;
    },
  };
}

export function typePiece(list: TypeList): Piece {
  return {
    parse: (p, draft) => list.assign(draft, !list.isSingle && !atType(p) ? [] : list.isList ? p.types() : [p.type()]),
    print: (out, op) => out.write(out.types(list.of(op))),
    isNext: atType,
    isPresent: (op) => list.of(op).length > 0,
  };
}

export function functionalTypePiece(inputs: TypeList, results: TypeList): Piece {
  return {
    parse(p, draft) {
      const type = p.functionType();
      inputs.assign(draft, type.inputs);
      results.assign(draft, type.results);
    },
    print: (out, op) => out.write(out.functionType(inputs.of(op), results.of(op))),
  };
}

export function propPiece(field: PropField, isQualified: boolean): Piece {
  const { kind, index } = field;
  const { codec } = kind;
  const isPresent = (op: Operation): boolean => !kind.isDefault(op.props[index]);
  if (kind.isFlag) return { parse: (_, draft) => draft.setProp(field, codec.encode(true)), print: () => {}, isPresent };
  return {
    parse(p, draft) {
      const start = p.start;
      const attr = !isQualified && codec.parse ? codec.parse(p) : p.attribute();
      if (kind.decode(attr) === undefined) p.fail(`'${field.name}' must be ${codec.summary}, not ${attr}`, start);
      draft.setProp(field, attr);
    },
    print(out, op) {
      const attr = op.props[index] ?? (kind.fallback === undefined ? undefined : codec.encode(kind.fallback));
      if (attr) out.write(!isQualified && codec.spell ? codec.spell(attr, out) : out.spell(attr));
    },
    isNext: (p) => (codec.isNext && !isQualified ? codec.isNext(p) : atAttribute(p) && !p.at('{') && !p.at('(')),
    isPresent,
  };
}

export function regionPiece(field: ListField): Piece {
  return {
    parse(p, draft) {
      if (field.form !== 'variadic') draft.regions[field.index] = [p.region()];
      else if (p.at('{')) draft.regions[field.index] = p.separated(() => p.region());
    },
    print(out, op) {
      for (const [i, region] of itemsOf(field, op.regions).entries()) {
        if (i > 0) out.write(', ');
        out.region(region);
      }
    },
    isNext: (p) => p.at('{'),
    isPresent: (op) => itemsOf(field, op.regions).some((region) => !region.isEmpty),
  };
}

export function successorPiece(field: ListField): Piece {
  return {
    parse(p, draft) {
      if (field.form !== 'variadic') draft.successors[field.index] = [p.successor()];
      else if (p.kind === '^name') draft.successors[field.index] = p.separated(() => p.successor());
    },
    print: (out, op) =>
      out.write(
        itemsOf(field, op.successors)
          .map((block) => out.block(block))
          .join(', '),
      ),
    isNext: (p) => p.kind === '^name',
    isPresent: (op) => itemsOf(field, op.successors).length > 0,
  };
}
