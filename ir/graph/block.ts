import { Terminator } from '../define/traits.ts';
import { type Location, UNKNOWN_LOCATION } from '../location.ts';
import type { Type } from '../types/type.ts';
import { NONE } from './lists.ts';
import type { Operation, WalkAction } from './operation.ts';
import { newValues, typesOf, Value } from './value.ts';

/** The gap between the order numbers of neighbours, so that most insertions need no renumbering. */
const ORDER_STRIDE = 16;

/** A list of ops that run in order, with its arguments. */
export class Block {
  region: Region | undefined = undefined;
  previous: Block | undefined = undefined;
  next: Block | undefined = undefined;
  first: Operation | undefined = undefined;
  last: Operation | undefined = undefined;
  args: readonly Value[] = NONE;
  /** @internal The number that the printer gave it last. */
  label = -1;
  /** For each op that branches here, how many of its edges do. */
  private incoming: Map<Operation, number> | undefined = undefined;
  private orderIsValid = true;

  constructor(argTypes: readonly Type[] = NONE, loc: Location = UNKNOWN_LOCATION) {
    if (argTypes.length > 0) this.args = newValues(argTypes, undefined, this, loc);
  }

  get parentOp(): Operation | undefined {
    return this.region?.op;
  }

  get isEntry(): boolean {
    return this.region?.first === this;
  }

  /** A snapshot of the ops. */
  get ops(): Operation[] {
    const ops: Operation[] = [];
    for (let op = this.first; op; op = op.next) ops.push(op);
    return ops;
  }

  /** A snapshot of the ops before the terminator. */
  get bodyOps(): Operation[] {
    return this.last?.has(Terminator) ? this.ops.slice(0, -1) : this.ops;
  }

  /** The last op, which verified IR is sure to have wherever a terminator is required. */
  get terminator(): Operation {
    if (!this.last) throw new RangeError('an empty block has no terminator');
    return this.last;
  }

  get successors(): readonly Block[] {
    return this.last?.successors ?? NONE;
  }

  /** Control can come back to this block. */
  get isInCycle(): boolean {
    const reached = new Set(this.successors);
    for (const next of reached) for (const successor of next.successors) reached.add(successor);
    return reached.has(this);
  }

  /** The ops that branch here, each once. */
  get branches(): Operation[] {
    return this.incoming ? [...this.incoming.keys()] : [];
  }

  /** The length of `branches`, in constant time. */
  get branchCount(): number {
    return this.incoming?.size ?? 0;
  }

  /** The blocks that branch here, once per edge. */
  get predecessors(): Block[] {
    const blocks: Block[] = [];
    for (const [{ block }, edges] of this.incoming ?? []) for (let i = 0; block && i < edges; i++) blocks.push(block);
    return blocks;
  }

  /** The op that branches here, if exactly one edge does. */
  get onlyBranch(): Operation | undefined {
    if (this.incoming?.size !== 1) return undefined;
    const [[branch, edges]] = this.incoming;
    return edges === 1 ? branch : undefined;
  }

  get hasPredecessors(): boolean {
    return this.incoming !== undefined && this.incoming.size > 0;
  }

  /** @internal */
  addBranch(op: Operation): void {
    this.incoming ??= new Map();
    this.incoming.set(op, (this.incoming.get(op) ?? 0) + 1);
  }

  /** @internal */
  removeBranch(op: Operation): void {
    this.incoming?.delete(op);
  }

  addArgument<T extends Type>(type: T, loc: Location = UNKNOWN_LOCATION, position = this.args.length): Value<T> {
    const arg = new Value(type, undefined, this, position, loc);
    this.setArguments(this.args.toSpliced(position, 0, arg));
    return arg;
  }

  /** The arguments must have no uses left. */
  eraseArguments(shouldErase: (arg: Value) => boolean): void {
    this.setArguments(this.args.filter((arg) => !shouldErase(arg)));
  }

  private setArguments(args: readonly Value[]): void {
    for (let i = 0; i < args.length; i++) args[i].index = i;
    this.args = args;
    this.parentOp?.markChanged();
  }

  /** Puts `op` before `anchor`, or at the end, taking it from wherever it is. */
  insert(op: Operation, anchor?: Operation): void {
    if (op === anchor) return;
    op.block?.remove(op);
    const previous = anchor ? anchor.previous : this.last;
    op.isVerified = op.isFolded = false;
    if (previous?.has(Terminator) || previous?.successors.length) previous.markChanged();
    this.parentOp?.markChanged();
    op.block = this;
    op.previous = previous;
    op.next = anchor;
    if (previous) previous.next = op;
    else this.first = op;
    if (anchor) anchor.previous = op;
    else this.last = op;
    if (!anchor) op.order = (previous?.order ?? 0) + ORDER_STRIDE;
    else if (!previous) op.order = anchor.order - ORDER_STRIDE;
    else if (anchor.order - previous.order > 1) op.order = previous.order + 1;
    else this.orderIsValid = false;
  }

  /** @internal */
  remove(op: Operation): void {
    this.parentOp?.markChanged();
    if (op.previous) op.previous.next = op.next;
    else this.first = op.next;
    if (op.next) op.next.previous = op.previous;
    else this.last = op.previous;
    op.block = op.previous = op.next = undefined;
  }

  /** @internal */
  ensureOrder(): void {
    if (this.orderIsValid) return;
    let order = 0;
    for (let op = this.first; op; op = op.next, order += ORDER_STRIDE) op.order = order;
    this.orderIsValid = true;
  }

  /** The op of this block that is `op` or holds it. */
  ancestorOf(op: Operation): Operation | undefined {
    let ancestor: Operation | undefined = op;
    while (ancestor && ancestor.block !== this) ancestor = ancestor.parentOp;
    return ancestor;
  }

  walk(visit: (op: Operation) => void): void {
    for (let op = this.first, next = op?.next; op; op = next, next = op?.next) op.walk(visit);
  }
}

/** How to build the one block of a region. That block must be valid in any op whose verifier accepts its `argTypes`. */
export interface RegionPlan {
  readonly argTypes: readonly Type[];
  /** `loc` is where the op was when its region was deferred. The block may use no value from outside. */
  build(loc: Location): Block;
}

/** A list of blocks that belongs to an op. Control enters at the first. */
export class Region {
  op: Operation | undefined = undefined;
  private firstBlock: Block | undefined = undefined;
  private lastBlock: Block | undefined = undefined;
  private plan: RegionPlan | undefined = undefined;
  private plannedLoc = UNKNOWN_LOCATION;

  constructor(...blocks: Block[]) {
    for (let i = 0; i < blocks.length; i++) this.insert(blocks[i]);
  }

  get first(): Block | undefined {
    if (this.plan !== undefined) this.carryOut(this.plan);
    return this.firstBlock;
  }

  get last(): Block | undefined {
    if (this.plan !== undefined) this.carryOut(this.plan);
    return this.lastBlock;
  }

  /** Gives an empty region a block that is built when someone first looks inside. The verifier does not. */
  defer(plan: RegionPlan): void {
    if (!this.isEmpty) throw new RangeError('only an empty region can be deferred');
    this.op?.markChanged();
    this.plan = plan;
    this.plannedLoc = this.op?.loc ?? UNKNOWN_LOCATION;
  }

  get isDeferred(): boolean {
    return this.plan !== undefined;
  }

  /** To all appearances the block has always been there, so the op has not changed. */
  private carryOut(plan: RegionPlan): void {
    const block = plan.build(this.plannedLoc);
    block.region = this;
    this.firstBlock = this.lastBlock = block;
    this.plan = undefined;
    if (this.op?.isVerified) block.walk(markVerified);
  }

  get isEmpty(): boolean {
    return this.plan === undefined && this.firstBlock === undefined;
  }

  get hasOneBlock(): boolean {
    return !this.isEmpty && this.firstBlock === this.lastBlock;
  }

  /** The types of `args`, for which a deferred block need not be built. */
  get argTypes(): readonly Type[] {
    return this.plan?.argTypes ?? typesOf(this.args);
  }

  /** The first block, of a region that is known to have one. */
  get entry(): Block {
    if (!this.first) throw new RangeError('an empty region has no entry block');
    return this.first;
  }

  get args(): readonly Value[] {
    return this.first?.args ?? NONE;
  }

  /** A snapshot of the blocks. */
  get blocks(): Block[] {
    const blocks: Block[] = [];
    for (let block = this.first; block; block = block.next) blocks.push(block);
    return blocks;
  }

  /** @internal */
  attachTo(op: Operation): void {
    if (this.op)
      throw new Error(`this region belongs to '${this.op.name}': move its blocks with takeRegion, or clone it`);
    this.op = op;
  }

  /** Puts `block` before `anchor`, or at the end, taking it from wherever it is. */
  insert(block: Block, anchor?: Block): Block {
    if (block === anchor) return block;
    block.region?.remove(block);
    this.op?.markChanged();
    block.last?.markChanged();
    block.region = this;
    block.previous = anchor ? anchor.previous : this.last;
    block.next = anchor;
    if (block.previous) block.previous.next = block;
    else this.firstBlock = block;
    if (anchor) anchor.previous = block;
    else this.lastBlock = block;
    return block;
  }

  remove(block: Block): void {
    this.op?.markChanged();
    if (block.previous) block.previous.next = block.next;
    else this.firstBlock = block.next;
    if (block.next) block.next.previous = block.previous;
    else this.lastBlock = block.previous;
    block.region = block.previous = block.next = undefined;
  }

  /** `inner` is this region or lies within it. */
  contains(inner: Region | undefined): boolean {
    for (let region = inner; region; region = region.op?.parentRegion) if (region === this) return true;
    return false;
  }

  /** The value is defined in this region, at any depth. */
  encloses(value: Value): boolean {
    return this.contains(value.block?.region);
  }

  /** The values from outside that the ops in here use. */
  get captures(): Value[] {
    const captured = new Set<Value>();
    this.walk((op) => {
      for (const operand of op.operands) if (!this.encloses(operand)) captured.add(operand);
    });
    return [...captured];
  }

  walk(visit: (op: Operation) => void): void {
    for (let block = this.first; block; block = block.next) block.walk(visit);
  }

  walkTopDown(visit: (op: Operation) => WalkAction | void): boolean {
    for (let block = this.first; block; block = block.next) {
      for (let op = block.first, next = op?.next; op; op = next, next = op?.next)
        if (!op.walkTopDown(visit)) return false;
    }
    return true;
  }
}

function markVerified(op: Operation): void {
  op.isVerified = true;
}
