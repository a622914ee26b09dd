/**
 * Reads an op without its parser when an earlier line had the same text around other names:
 * after `%1 = arith.addi %a, %b : i32`, all that `%7 = arith.addi %x, %y : i32` needs is to look up two values.
 */
import type { AnyOpDef } from '../define/op-def.ts';
import { Region } from '../graph/block.ts';
import { NONE, roomFor } from '../graph/lists.ts';
import { Operation } from '../graph/operation.ts';
import { haveTypes, type OpSignature, signatureOfOp } from '../graph/signature.ts';
import type { Value } from '../graph/value.ts';
import type { Lexer } from './lexer.ts';
import { addToHash, type Word } from './words.ts';

const [END, NEWLINE, PERCENT, EQUALS, CLOSING_BRACE] = [0, 10, 37, 61, 125];
/** Longer lines seldom repeat, and a file on one line must not be scanned again for each op. */
const LONGEST_LINE = 400;

interface Precedent {
  /** Where its skeleton starts among the others, and how long it is. */
  readonly skeleton: number;
  readonly length: number;
  readonly follower: Follower;
  readonly signature: OpSignature;
  /** For each operand, the number of its value. */
  readonly order: readonly number[];
  readonly regionCount: number;
  readonly collision: Precedent | undefined;
}

/** What comes after the line. A parser that stopped before it once will do so again. */
type Follower = Word | 'result' | 'closing brace';

export class Repeats {
  private readonly precedents = new Map<number, Precedent>();
  /** The rest of each line after the op's name, with values numbered as they first appear: `%0, %1, %0 : f32`. */
  private skeletons = new Uint16Array(LONGEST_LINE * 4);
  // The line that `read` looked at last. Its skeleton follows those of the precedents.
  private start = 0;
  private end = 0;
  private hash = 0;
  private skeleton = 0;
  private length = 0;
  private follower: Follower | undefined = undefined;
  private readonly values: Value[] = [];
  private valueCount = 0;
  private nameCount = 0;

  constructor(private readonly lexer: Lexer) {}

  /** The op whose name is the current token, if it has a precedent. Otherwise the lexer stays where it is. */
  read(def: AnyOpDef): Operation | undefined {
    const { lexer, values } = this;
    this.follower = def.hasCachedSyntax && this.scanLine(def) ? this.followerAt(lexer.skipBlanks(this.end)) : undefined;
    let precedent = this.follower && this.precedents.get(this.hash);
    while (precedent && !(precedent.signature.def === def && this.repeats(precedent))) precedent = precedent.collision;
    if (!precedent) return undefined;
    const { signature, order, regionCount } = precedent;
    const operands = roomFor<Value>(order.length);
    for (let i = 0; i < order.length; i++) operands[i] = values[order[i]];
    if (!haveTypes(operands, signature.operandTypes)) return undefined;
    const regions = regionCount === 0 ? NONE : Array.from({ length: regionCount }, () => new Region());
    const op = new Operation(def, lexer.source, operands, signature.props, signature.attrs, regions);
    op.sourceOffset = lexer.start;
    op.createResults(signature.resultTypes);
    if (regionCount > 0) def.spec.complete?.(op);
    op.knownSignature = signature;
    lexer.seek(this.end);
    return op;
  }

  /** Takes the op that the parser made of the text from `start`, after `read` had declined it. */
  learn(op: Operation, start: number): void {
    const { follower, hash, skeleton, length } = this;
    const isWholeLine = start === this.start && this.lexer.previousEnd === this.end;
    if (!follower || !isWholeLine || op.successors.length > 0) return;
    if (op.operands.length !== this.nameCount) return;
    const order = op.operands.map((operand) => this.values.indexOf(operand));
    if (order.some((position) => position < 0 || position >= this.valueCount)) return;
    const collision = this.precedents.get(hash);
    this.precedents.set(hash, {
      skeleton,
      length,
      follower,
      signature: signatureOfOp(op),
      order,
      regionCount: op.regions.length,
      collision,
    });
    this.keepSkeleton();
  }

  private keepSkeleton(): void {
    const { skeletons } = this;
    this.skeleton += this.length;
    if (this.skeleton + LONGEST_LINE < skeletons.length) return;
    this.skeletons = new Uint16Array(skeletons.length * 2);
    this.skeletons.set(skeletons);
  }

  /** Hashes the rest of the line, names aside. Fails unless each name stands for one value that is defined already. */
  private scanLine(def: AnyOpDef): boolean {
    const { lexer, skeletons, skeleton } = this;
    const { codes } = lexer;
    let at = lexer.end;
    let hash = def.id;
    let length = 0;
    this.start = at;
    this.valueCount = this.nameCount = 0;
    for (let code = codes[at]; code !== NEWLINE; code = codes[at]) {
      if (code === END || length >= LONGEST_LINE) return false;
      skeletons[skeleton + length++] = code;
      hash = addToHash(hash, code);
      if (code === PERCENT) {
        const end = lexer.endOfName(at);
        const named = lexer.words.at(at, end).values;
        if (named?.length !== 1) return false;
        const number = this.numberOf(named[0]);
        skeletons[skeleton + length++] = number;
        hash = addToHash(hash, number);
        at = end;
      } else at++;
    }
    this.end = at;
    this.hash = hash & 0x3fffffff;
    this.length = length;
    return true;
  }

  private numberOf(value: Value): number {
    const { values, valueCount } = this;
    this.nameCount++;
    for (let i = 0; i < valueCount; i++) if (values[i] === value) return i;
    values[valueCount] = value;
    return this.valueCount++;
  }

  private followerAt(at: number): Follower | undefined {
    const { lexer } = this;
    const code = lexer.codes[at];
    if (code === PERCENT) return lexer.codes[lexer.endOfName(at) + 1] === EQUALS ? 'result' : undefined;
    if (code === CLOSING_BRACE) return 'closing brace';
    const end = lexer.endOfWord(at);
    return end > at ? lexer.words.at(at, end) : undefined;
  }

  private repeats({ skeleton, length, follower }: Precedent): boolean {
    const { skeletons, skeleton: current } = this;
    if (follower !== this.follower || length !== this.length) return false;
    for (let i = 0; i < length; i++) if (skeletons[skeleton + i] !== skeletons[current + i]) return false;
    return true;
  }
}
