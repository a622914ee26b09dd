/**
 * Decides for each tensor operand whether its op may work on the operand's own buffer. Operands are taken one by one,
 * and each stays in place unless the buffers that this joins would have a write that spoils a read, or is forbidden.
 * Only pairs from different sets need checking, and of those only the ones whose spans meet.
 */
import { fail, isTensorType, NONE, note, type Operation, Terminator, type Use, type Value } from '../../../ir/index.ts';
import { isTensor, ownerOf, type Sharing } from '../interface.ts';
import type { BufferizeOptions } from '../options.ts';
import { type Access, type Accesses, type AliasSet, AliasSets, join, someMeet } from './alias-sets.ts';
import { Conflicts } from './conflicts.ts';
import { aliasesIn, type TensorFacts } from './facts.ts';
import { Timeline } from './timeline.ts';

/** Why an operand gets a copy. */
export type Obstacle = { readonly write: Use; readonly read: Use } | 'read-only' | 'race';

export class InPlaceAnalysis implements Sharing {
  readonly options: BufferizeOptions;
  readonly obstacles = new Map<Use, Obstacle>();
  private readonly timeline: Timeline;
  private readonly conflicts: Conflicts;
  private readonly sets = new AliasSets((value) => this.singleton(value));
  /** For a tensor that is the very buffer of an earlier one, the earliest such. */
  private readonly originals = new Map<Value, Value>();

  constructor(readonly facts: TensorFacts) {
    this.options = facts.options;
    this.timeline = new Timeline(facts.scope);
    this.conflicts = new Conflicts(facts, this.timeline);
    for (const op of facts.scope.bottomUp) {
      const groups = op.results.length > 1 ? facts.viewOf(op)?.sharedResults?.(facts) : undefined;
      for (const group of groups ?? NONE) this.sets.merge(group.map((result) => this.sets.of(result)));
    }
    const uses = this.orderedOps().flatMap((op) => op.uses.filter((use) => isTensor(use.value)));
    for (const use of uses) if (facts.roleOf(use).mustBeInPlace) this.force(use);
    for (const use of uses) if (!facts.roleOf(use).mustBeInPlace) this.decide(use);
    for (const op of facts.scope.bottomUp) for (const result of op.results) this.findOriginal(result);
  }

  isInPlace(use: Use): boolean {
    return !this.obstacles.has(use);
  }

  areSame(a: Value, b: Value): boolean {
    return this.originalOf(a) === this.originalOf(b);
  }

  mayOverlap(a: Value, b: Value): boolean {
    return this.sets.of(a) === this.sets.of(b);
  }

  aliasesOf(value: Value): readonly Value[] {
    return this.sets.of(value).members;
  }

  isWritten(value: Value): boolean {
    return this.sets.of(value).writes !== undefined;
  }

  mayBeReadOnly(value: Value): boolean {
    const { isWritable, members } = this.sets.of(value);
    // What an unconverted op gives goes through `to_buffer`, which counts as a write when that op's turn comes.
    return (
      !isWritable && members.some((member) => this.facts.viewOf(ownerOf(member)) && !this.facts.isWritable(member))
    );
  }

  private singleton(value: Value): AliasSet {
    const reads = value.uses
      .filter((use) => this.facts.needsContents(use))
      .map((use): Access => ({ kind: 'read', use, ...this.timeline.lifeOf(use) }))
      .sort((a, b) => a.end - b.end);
    return {
      members: [value],
      reads: reads.reduce<Accesses>(join, undefined),
      writes: undefined,
      isWritable: this.facts.isWritable(value),
    };
  }

  private orderedOps(): Operation[] {
    const { analysisHeuristic, analysisFuzzerSeed } = this.options;
    const ops = this.facts.scope.bottomUp;
    if (analysisFuzzerSeed !== 0) return shuffled(ops, analysisFuzzerSeed);
    if (analysisHeuristic === 'top-down') return ops;
    if (analysisHeuristic === 'bottom-up') return ops.toReversed();
    const first = new Set<Operation>();
    for (const terminator of ops.filter((op) => op.has(Terminator))) {
      const chain = new Set([terminator]);
      for (const op of chain) {
        first.add(op);
        for (const { op: producer, type } of op.operands) {
          if (producer && isTensorType(type) && terminator.parentRegion?.contains(producer.parentRegion))
            chain.add(producer);
        }
      }
    }
    return [...new Set([...first, ...ops.toReversed()])];
  }

  private force(use: Use): void {
    this.decide(use);
    const obstacle = this.obstacles.get(use);
    if (!obstacle) return;
    const start = `'${use.op.name}' must work on the buffer of operand ${use.index} itself`;
    if (obstacle === 'read-only') fail(use.op, `${start}, which may not be written to`);
    if (obstacle === 'race') fail(use.op, `${start}, which the threads of a parallel loop share`);
    fail(use.op, `${start}, whose old contents are still needed`, note(obstacle.read.op, 'they are read here'));
  }

  private decide(use: Use): void {
    const { op } = use;
    const role = this.facts.roleOf(use);
    const sets = [...new Set([use.value, ...aliasesIn(role)].map((value) => this.sets.of(value)))];
    const { start, end } = this.timeline.spanOf(op);
    const write: Accesses = role.writes ? { kind: 'write', use, start, end: start } : undefined;
    const claim: Accesses = role.writes ? { kind: 'claim', use, start, end } : undefined;
    const obstacle = this.findObstacle(sets, write, claim);
    if (obstacle) {
      this.obstacles.set(use, obstacle);
      return;
    }
    const merged = this.sets.merge(sets);
    merged.writes = join(merged.writes, write);
    merged.reads = join(merged.reads, claim);
  }

  private findObstacle(
    sets: readonly AliasSet[],
    write: Access | undefined,
    claim: Access | undefined,
  ): Obstacle | undefined {
    if (!write && !sets.some((set) => set.writes)) return undefined;
    if (sets.some((set) => !set.isWritable)) return 'read-only';
    const isShared = write && this.options.checkParallelRegions && sets.some((set) => set.reads);
    if (isShared && this.conflicts.isRace(write.use)) return 'race';
    let found: Obstacle | undefined;
    const isConflict = (read: Access, { use }: Access): boolean => {
      if (this.conflicts.spoils(use, read)) found = { write: use, read: read.use };
      return found !== undefined;
    };
    const parts = [...sets, { reads: claim, writes: write }];
    parts.some((reader) =>
      parts.some((writer) => reader !== writer && someMeet(reader.reads, writer.writes, isConflict)),
    );
    return found;
  }

  private originalOf(value: Value): Value {
    return this.originals.get(value) ?? value;
  }

  private findOriginal(result: Value): void {
    const sources = this.facts.sourcesOf(result);
    const isSame = (use: Use): boolean =>
      this.isInPlace(use) &&
      this.areSame(use.value, sources[0].value) &&
      (this.facts.roleOf(use).becomes?.includes(result) ||
        this.facts.viewOf(use.op)?.keepsBuffer?.(use, result, this) === true);
    if (sources.length > 0 && sources.every(isSame)) this.originals.set(result, this.originalOf(sources[0].value));
  }
}

function shuffled(ops: readonly Operation[], seed: number): Operation[] {
  const keyed = ops.map((op, i) => ({
    op,
    key: Math.imul(Math.imul(i + 1, 0x9e3779b1) ^ seed, 0x85ebca6b ^ (2 * seed)),
  }));
  return keyed.sort((a, b) => a.key - b.key).map(({ op }) => op);
}
