/**
 * Reads an op without its parser when an earlier line had the same text around other names:
 * after `%1 = arith.addi %a, %b : i32`, all that `%7 = arith.addi %x, %y : i32` needs is to look up two values.
 */
import type { AnyOpDef } from '../define/op-def.ts';
import { listOfObjects, NONE, Operation } from '../graph/operation.ts';
import { haveTypes, mixHash, type OpSignature, signatureOfOp } from '../graph/signature.ts';
import type { Value } from '../graph/value.ts';
import type { Lexer } from './lexer.ts';
import type { Word } from './words.ts';

const [END, NEWLINE, PERCENT, EQUALS, CLOSING_BRACE] = [0, 10, 37, 61, 125];
/** Longer lines seldom repeat, and a file on one line must not be scanned again for each op. */
const LONGEST_LINE = 400;

interface Precedent {
  /** The line after the op's name, with a bare `%` for each name. */
  readonly skeleton: Uint16Array;
  readonly follower: Follower;
  readonly signature: OpSignature;
  /** For each operand, which name of the line it is. */
  readonly order: readonly number[];
  /** A hand-written parser may treat a name differently when it has seen it before. */
  readonly needsDistinctValues: boolean;
  readonly collision: Precedent | undefined;
}

/** What comes after the line. A parser that stopped before it once will do so again. */
type Follower = Word | 'result' | 'closing brace';

export class Repeats {
  private readonly precedents = new Map<number, Precedent>();
  // The line that `read` looked at last.
  private start = 0;
  private end = 0;
  private hash = 0;
  private readonly skeleton = new Uint16Array(LONGEST_LINE);
  private skeletonLength = 0;
  private follower: Follower | undefined = undefined;
  private readonly values: Value[] = [];
  private valueCount = 0;

  constructor(private readonly lexer: Lexer) {}

  /** The op whose name is the current token, if it has a precedent. Otherwise the lexer stays where it is. */
  read(def: AnyOpDef): Operation | undefined {
    const { lexer, values } = this;
    this.follower =
      def.hasCachedSyntax && !def.spec.regions && this.scanLine(def)
        ? this.followerAt(lexer.skipBlanks(this.end))
        : undefined;
    let precedent = this.follower && this.precedents.get(this.hash);
    while (precedent && !(precedent.signature.def === def && this.repeats(precedent))) precedent = precedent.collision;
    if (!precedent || (precedent.needsDistinctValues && !this.hasDistinctValues())) return undefined;
    const { signature, order } = precedent;
    const operands = listOfObjects<Value>(order.length);
    for (let i = 0; i < order.length; i++) operands[i] = values[order[i]];
    if (!haveTypes(operands, signature.operandTypes)) return undefined;
    const op = new Operation(def, lexer.source, NONE, signature.props, signature.attrs, NONE);
    op.sourceOffset = lexer.start;
    op.takeOperands(operands);
    op.createResults(signature.resultTypes);
    op.knownSignature = signature;
    lexer.seek(this.end);
    return op;
  }

  /** Takes the op that the parser made of the text from `start`, after `read` had declined it. */
  learn(op: Operation, start: number): void {
    const { follower, hash } = this;
    const isWholeLine = start === this.start && this.lexer.previousEnd === this.end;
    if (!follower || !isWholeLine || op.regions.length > 0 || op.successors.length > 0) return;
    if (op.operands.length !== this.valueCount || !this.hasDistinctValues()) return;
    const order = op.operands.map((operand) => this.values.indexOf(operand));
    if (order.some((position) => position < 0 || position >= this.valueCount)) return;
    const needsDistinctValues = Boolean(op.def.spec.syntax ?? op.def.spec.directives);
    const collision = this.precedents.get(hash);
    const skeleton = this.skeleton.slice(0, this.skeletonLength);
    this.precedents.set(hash, {
      skeleton,
      follower,
      signature: signatureOfOp(op),
      order,
      needsDistinctValues,
      collision,
    });
  }

  /** Hashes the rest of the line, names aside. Fails unless each name stands for one value that is defined already. */
  private scanLine(def: AnyOpDef): boolean {
    const { lexer, skeleton } = this;
    const { codes } = lexer;
    let at = lexer.end;
    let hash = def.id;
    let count = 0;
    let length = 0;
    this.start = at;
    for (let code = codes[at]; code !== NEWLINE; code = codes[at]) {
      if (code === END || length === LONGEST_LINE) return false;
      skeleton[length++] = code;
      hash = mixHash(hash, code);
      if (code === PERCENT) {
        const end = lexer.endOfName(at);
        const named = lexer.words.at(at, end).values;
        if (named?.length !== 1) return false;
        this.values[count++] = named[0];
        at = end;
      } else at++;
    }
    this.end = at;
    this.hash = hash >> 2;
    this.valueCount = count;
    this.skeletonLength = length;
    return true;
  }

  private followerAt(at: number): Follower | undefined {
    const { lexer } = this;
    const code = lexer.codes[at];
    if (code === PERCENT) return lexer.codes[lexer.endOfName(at) + 1] === EQUALS ? 'result' : undefined;
    if (code === CLOSING_BRACE) return 'closing brace';
    const end = lexer.endOfWord(at);
    return end > at ? lexer.words.at(at, end) : undefined;
  }

  private repeats({ skeleton, follower }: Precedent): boolean {
    const { skeleton: current, skeletonLength } = this;
    if (follower !== this.follower || skeleton.length !== skeletonLength) return false;
    for (let i = 0; i < skeletonLength; i++) if (skeleton[i] !== current[i]) return false;
    return true;
  }

  private hasDistinctValues(): boolean {
    for (let i = 1; i < this.valueCount; i++) if (this.values.indexOf(this.values[i]) < i) return false;
    return true;
  }
}
