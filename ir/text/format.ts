/** Compiles an op's format to a parser and a printer, once, when the op is first read or printed. */
import type { AnyOpDef, AnySpec, Syntax } from '../define/op-def.ts';
import { alternatives } from '../support/strings.ts';
import {
  allOperandsPiece,
  functionalTypePiece,
  operandPiece,
  type Piece,
  propPiece,
  regionPiece,
  successorPiece,
  typeList,
  typePiece,
} from './format-fields.ts';
import { type FormatElement, readFormat } from './format-grammar.ts';

export function customSyntaxOf(def: AnyOpDef): Syntax | undefined {
  const { syntax, format } = def.spec;
  def.compiledFormat ??= format === undefined ? undefined : compileFormat(def, format, def.spec.directives);
  return syntax ?? def.compiledFormat;
}

export function compileFormat(def: AnyOpDef, format: string, directives: AnySpec['directives']): Syntax {
  return new FormatCompiler(def, directives).sequence(readFormat(def.name, format));
}

const printOnly = (print: Piece['print']): Piece => ({ parse: () => {}, print });

class FormatCompiler {
  /** The properties that the format prints, and `attr-dict` therefore does not. */
  private readonly covered: string[] = [];
  /** Spacing is settled here, from the elements to the left, and not when printing. */
  private wantsSpace = true;
  private followsPunctuation = false;

  constructor(
    private readonly def: AnyOpDef,
    private readonly directives?: AnySpec['directives'],
  ) {}

  private reject(message: string): never {
    throw new SyntaxError(`in the format of '${this.def.name}': ${message}`);
  }

  sequence(elements: readonly FormatElement[]): Piece {
    return this.join(elements.map((element) => this.element(element)));
  }

  private join(pieces: readonly Piece[]): Piece {
    const [parsers, printers] = [pieces.map(({ parse }) => parse), pieces.map(({ print }) => print)];
    return {
      parse(p, draft) {
        for (let i = 0; i < pieces.length; i++) parsers[i](p, draft);
      },
      print(out, op) {
        for (let i = 0; i < pieces.length; i++) printers[i](out, op);
      },
      isNext: pieces.find((piece) => piece.isNext)?.isNext,
    };
  }

  private element(element: FormatElement): Piece {
    const { layout } = this.def;
    switch (element.kind) {
      case 'literal':
        return /^[ \n]?$/.test(element.text) ? this.whiteSpace(element.text) : this.literal(element.text);
      case 'field':
        return this.field(element.name, element.isQualified);
      case 'type':
        return this.spaced(typePiece(typeList(layout, element.name)));
      case 'functional-type':
        return this.spaced(functionalTypePiece(typeList(layout, element.inputs), typeList(layout, element.results)));
      case 'attr-dict':
        return this.attrDict(element.withKeyword);
      case 'custom':
        return this.spaced(this.custom(element.name, element.fields));
      case 'optional':
        return this.optional(element.anchor, element.present, element.absent);
      case 'oilist':
        return this.anyOrder(element.clauses);
    }
  }

  private whiteSpace(text: string): Piece {
    this.wantsSpace = false;
    this.followsPunctuation = text === '';
    return printOnly((out) => (text === '\n' ? out.newline() : out.write(text)));
  }

  private literal(text: string): Piece {
    const hugsLeft = text.length === 1 && (this.followsPunctuation ? '>)}],' : '<>(){}[],').includes(text);
    const spelling = this.wantsSpace && !hugsLeft ? ` ${text}` : text;
    this.wantsSpace = !(text.length === 1 && '<({['.includes(text));
    this.followsPunctuation = !/^[A-Za-z_]/.test(text);
    return { parse: (p) => p.expect(text), print: (out) => out.write(spelling), isNext: (p) => p.at(text) };
  }

  private spaced(piece: Piece): Piece {
    const needsSpace = this.wantsSpace || !this.followsPunctuation;
    this.wantsSpace = true;
    this.followsPunctuation = false;
    if (!needsSpace) return piece;
    const { print } = piece;
    return {
      ...piece,
      print(out, op) {
        out.write(' ');
        print(out, op);
      },
    };
  }

  private cover(name: string): void {
    const field = this.def.layout.field(name);
    const prop = field?.role === 'prop' ? field.prop : field?.role === 'operand' ? field.slot.statics : undefined;
    if (prop) this.covered.push(prop.name);
  }

  private field(name: string, isQualified: boolean): Piece {
    if (name === 'operands') return this.spaced(allOperandsPiece(this.def.layout.operands));
    const field = this.def.layout.field(name);
    this.cover(name);
    if (field?.role === 'operand') return this.spaced(operandPiece(field.slot));
    if (field?.role === 'region') return this.spaced(regionPiece(field.list));
    if (field?.role === 'successor') return this.spaced(successorPiece(field.list));
    if (field?.role !== 'prop') this.reject(`'${name}' is no operand, property, region or successor`);
    const piece = propPiece(field.prop, isQualified);
    return field.prop.kind.isFlag ? piece : this.spaced(piece);
  }

  private attrDict(withKeyword: boolean): Piece {
    this.followsPunctuation = false;
    return {
      parse: (p, draft) => draft.addAttrs(withKeyword ? p.attrDictWithKeyword() : p.attrDict()),
      print: (out, op) => out.write(out.attrDict(op, this.covered, withKeyword)),
    };
  }

  private custom(name: string, fields: readonly string[]): Piece {
    const directive = this.directives?.[name] ?? this.reject(`'directives' has no '${name}'`);
    for (const field of fields) this.cover(field);
    return {
      parse: (p, draft) => directive.parse(p, draft, fields),
      print: (out, op) => directive.print(out, op, fields),
      isPresent: (op) => fields.some((field) => this.presenceOf(field)(op)),
    };
  }

  private presenceOf(name: string): NonNullable<Piece['isPresent']> {
    return new FormatCompiler(this.def).field(name, false).isPresent ?? this.reject(`'${name}' cannot be an anchor`);
  }

  private optional(anchor: FormatElement, present: readonly FormatElement[], absent: readonly FormatElement[]): Piece {
    const pieces = present.map((element) => this.element(element));
    const isPresent =
      pieces[present.indexOf(anchor)].isPresent ?? this.reject('the anchor must be a field or its type');
    const [then, otherwise] = [this.join(pieces), this.sequence(absent)];
    const isNext = then.isNext ?? this.reject('an optional group must start with a literal or a field');
    const [{ parse, print }, isAbsentEmpty] = [then, absent.length === 0];
    return {
      parse: (p, draft) => (isNext(p) ? parse(p, draft) : isAbsentEmpty || otherwise.parse(p, draft)),
      print: (out, op) => (isPresent(op) ? print(out, op) : isAbsentEmpty || otherwise.print(out, op)),
      isPresent,
      isNext,
    };
  }

  /** Clauses that each start with a keyword, and may come in any order. */
  private anyOrder(clauseElements: readonly FormatElement[][]): Piece {
    const clauses = clauseElements.map((elements) => {
      const pieces = elements.map((element) => this.element(element));
      const keyword =
        elements[0].kind === 'literal' ? elements[0].text : this.reject('a clause must start with a keyword');
      return { keyword, pieces, whole: this.join(pieces) };
    });
    return {
      parse(p, draft) {
        const seen: string[] = [];
        for (
          let clause = clauses.find(({ keyword }) => p.at(keyword));
          clause;
          clause = clauses.find(({ keyword }) => p.at(keyword))
        ) {
          if (seen.includes(clause.keyword))
            p.fail(`each of ${alternatives(clauses.map(({ keyword }) => keyword))} may be given once`);
          seen.push(clause.keyword);
          clause.whole.parse(p, draft);
        }
      },
      print(out, op) {
        for (const { pieces, whole } of clauses)
          if (pieces.some((piece) => piece.isPresent?.(op))) whole.print(out, op);
      },
    };
  }
}
