import type { Attribute } from '../attributes/attribute.ts';
import type { DictionaryAttr } from '../attributes/collections.ts';
import type { AnyOpDef, OpMatcher } from '../define/op-def.ts';
import { type Location, Source, SourceLocation } from '../location.ts';
import type { Type } from '../types/type.ts';
import type { Block, Region } from './block.ts';
import { listOf, NONE, roomFor } from './lists.ts';
import type { OpSignature } from './signature.ts';
import { newValues, Use, UseBatch, Value } from './value.ts';

const NO_USES: readonly Use[] = roomFor(0);

export type WalkAction = 'skip' | 'stop';

/**
 * An operation. All have this one signature, whatever their kind, so that code which handles any op stays monomorphic.
 * `defineOp` adds the named accessors to the prototype.
 *
 * The methods that change the IR tell no listener: in a pattern, go through the rewriter.
 */
export class Operation {
  block: Block | undefined = undefined;
  previous: Operation | undefined = undefined;
  next: Operation | undefined = undefined;
  /** @internal Rises along the block, while the block says that its order is valid. */
  order = 0;
  /** @internal The op's place in the greedy driver's worklist, or -1. */
  worklistSlot = -1;
  /** @internal */
  sourceOffset = 0;
  private ownUses = NO_USES;
  operands: readonly Value[] = NONE;
  results: readonly Value[] = NONE;
  successors: readonly Block[] = NONE;
  isErased = false;
  /** @internal Neither the op nor anything within it has changed since it passed the verifier. */
  isVerified = false;
  /** @internal Likewise, since the greedy driver found nothing in it to fold or erase. */
  isFolded = false;
  /** @internal What `signatureOfOp` found, until the op changes. */
  knownSignature: OpSignature | undefined = undefined;

  /** @internal */
  constructor(
    readonly def: AnyOpDef,
    /** The parser gives its source and sets `sourceOffset`, which saves an object for each op whose location nobody wants. */
    private locOrSource: Location | Source,
    operands: readonly Value[],
    private ownProps: readonly (Attribute | undefined)[],
    private ownAttrs: DictionaryAttr,
    readonly regions: readonly Region[],
  ) {
    if (operands.length > 0) {
      this.operands = listOf(operands);
      if (!UseBatch.open?.take(this)) this.linkOperands();
    }
    for (let i = 0; i < regions.length; i++) regions[i].attachTo(this);
  }

  get loc(): Location {
    if (this.locOrSource instanceof Source) this.locOrSource = new SourceLocation(this.locOrSource, this.sourceOffset);
    return this.locOrSource;
  }

  set loc(loc: Location) {
    this.locOrSource = loc;
  }

  /** The op's operands as uses, in step with `operands`. */
  get uses(): readonly Use[] {
    if (this.ownUses.length < this.operands.length) this.makeUses();
    return this.ownUses;
  }

  /** The declared properties, in the order of `def.layout.props`. Never changed in place, so ops can share the array. */
  get props(): readonly (Attribute | undefined)[] {
    return this.ownProps;
  }

  set props(props: readonly (Attribute | undefined)[]) {
    this.ownProps = props;
    this.markChanged();
  }

  /** The attributes that the op's declaration does not know. */
  get attrs(): DictionaryAttr {
    return this.ownAttrs;
  }

  set attrs(attrs: DictionaryAttr) {
    this.ownAttrs = attrs;
    this.markChanged();
  }

  /** @internal */
  markChanged(): void {
    this.knownSignature = undefined;
    for (let op: Operation | undefined = this; op && (op.isVerified || op.isFolded); op = op.parentOp) {
      op.isVerified = op.isFolded = false;
    }
  }

  get name(): string {
    return this.def.name;
  }

  /** Narrows to a kind of op, with its accessors. */
  is<O>(kind: OpMatcher<O>): this is O {
    return kind.matches(this);
  }

  /** The op has every one of these traits. */
  has(traits: number): boolean {
    return (this.def.traits & traits) === traits;
  }

  /** A property or other attribute, by its name in the text. */
  getAttr(name: string): Attribute | undefined {
    const prop = this.def.layout.propsByName.get(name);
    return prop ? this.props[prop.index] : this.attrs.get(name);
  }

  /** Sets a property or other attribute, or with `undefined` removes it. */
  setAttr(name: string, value: Attribute | undefined): void {
    const prop = this.def.layout.propsByName.get(name);
    if (prop) this.props = this.props.with(prop.index, value ?? prop.kind.stored);
    else this.attrs = value ? this.attrs.with(name, value) : this.attrs.without(name);
  }

  /** The uses that make up a declared operand or group of operands. */
  usesOf(field: string): readonly Use[] {
    return this.def.layout.slot(field).partOf(this, this.uses);
  }

  /** Replaces all operands. Where the sizes of several groups change, use `update`. */
  setOperands(values: readonly Value[]): void {
    this.dropUses();
    this.operands = listOf(values);
    this.linkOperands();
    this.markChanged();
  }

  /** @internal It lets go of them too: an op that is old and dead would keep its young uses through every minor collection. */
  dropUses(): void {
    const { uses } = this;
    for (let i = 0; i < uses.length; i++) uses[i].unlink();
    this.ownUses = NO_USES;
  }

  /** @internal */
  linkOperands(): void {
    const { uses } = this;
    for (let i = 0; i < uses.length; i++) uses[i].link();
  }

  private makeUses(): void {
    const { operands } = this;
    const uses = roomFor<Use>(operands.length);
    for (let i = 0; i < operands.length; i++) uses[i] = new Use(this, i, operands[i]);
    this.ownUses = uses;
  }

  /** @internal */
  operandChanged(use: Use): void {
    const signature = this.operands[use.index].type === use.value.type ? this.knownSignature : undefined;
    (this.operands as Value[])[use.index] = use.value;
    this.markChanged();
    this.knownSignature = signature;
  }

  /** @internal Part of creating an op: result types may be inferred from the rest of it. */
  createResults(types: readonly Type[]): void {
    // A literal, for the reason that `listOf` gives.
    if (types.length === 1) this.results = [new Value(types[0], this, undefined, 0, undefined)];
    else if (types.length > 1) this.results = newValues(types, this, undefined, undefined);
  }

  setSuccessors(blocks: readonly Block[]): void {
    for (const block of this.successors) block.removeBranch(this);
    this.successors = listOf(blocks);
    for (const block of blocks) block.addBranch(this);
    this.markChanged();
  }

  get isUnused(): boolean {
    for (let i = 0; i < this.results.length; i++) if (this.results[i].firstUse !== undefined) return false;
    return true;
  }

  get parentRegion(): Region | undefined {
    return this.block?.region;
  }

  get parentOp(): Operation | undefined {
    return this.block?.region?.op;
  }

  /** The nearest op of this kind around this one. */
  enclosing<O>(kind: OpMatcher<O>): (O & Operation) | undefined {
    for (let op = this.parentOp; op; op = op.parentOp) if (op.is(kind)) return op;
    return undefined;
  }

  /** `inner` is this op or lies within it. */
  contains(inner: Operation | undefined): boolean {
    for (let op = inner; op; op = op.parentOp) if (op === this) return true;
    return false;
  }

  /** The value is defined in one of this op's regions. */
  encloses(value: Value): boolean {
    return this.contains(value.block?.parentOp);
  }

  /** Both ops are in one block, and this one comes first. */
  isBefore(other: Operation): boolean {
    if (!this.block || this.block !== other.block) return false;
    this.block.ensureOrder();
    return this.order < other.order;
  }

  /** Visits the nested ops and then this one. The visited op may be erased. */
  walk(visit: (op: Operation) => void): void {
    for (let i = 0; i < this.regions.length; i++) this.regions[i].walk(visit);
    visit(this);
  }

  /** Visits this op and then, unless told to skip them, the nested ones. Returns false if stopped. */
  walkTopDown(visit: (op: Operation) => WalkAction | void): boolean {
    const action = visit(this);
    if (action) return action === 'skip';
    for (let i = 0; i < this.regions.length; i++) if (!this.regions[i].walkTopDown(visit)) return false;
    return true;
  }

  /** This op and the nested ones that are of a kind, inner before outer. */
  findAll<O>(kind: OpMatcher<O>): (O & Operation)[] {
    const found: (O & Operation)[] = [];
    this.walk((op) => {
      if (op.is(kind)) found.push(op);
    });
    return found;
  }

  /** Takes the op out of its block, to be inserted elsewhere. */
  detach(): void {
    this.block?.remove(this);
  }

  /** Removes the op and all within it for good. */
  erase(): void {
    this.detach();
    if (this.regions.length > 0) this.walk(dropReferences);
    else dropReferences(this);
  }
}

function dropReferences(op: Operation): void {
  op.dropUses();
  // A user that is left behind may lie outside the op that changed.
  for (let i = 0; i < op.results.length; i++) op.results[i].firstUse?.op.markChanged();
  if (op.successors.length > 0) op.setSuccessors(NONE);
  op.isErased = true;
}
