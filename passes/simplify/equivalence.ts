import {
  type Block,
  Commutative,
  Mapping,
  mixHash,
  type Operation,
  type Region,
  sameElements,
  typesOf,
} from '../../ir/index.ts';

/** Equivalent ops have equal hashes. */
export function hashOf(op: Operation): number {
  const { props, results, operands } = op;
  let hash = mixHash(op.def.id, op.attrs.id);
  for (let i = 0; i < props.length; i++) hash = mixHash(hash, props[i]?.id ?? 0);
  for (let i = 0; i < results.length; i++) hash = mixHash(hash, results[i].type.id);
  // A sum, so that the order of a commutative op's operands does not matter.
  let sum = 0;
  for (let i = 0; i < operands.length; i++) sum = (sum + mixHash(0, operands[i].id)) | 0;
  return mixHash(hash, sum) >> 2;
}

/** The two ops compute the same from the same values, locations aside. `pairs` takes values of `a` to those of `b`. */
export function areEquivalent(a: Operation, b: Operation, pairs?: Mapping): boolean {
  if (
    a.def !== b.def ||
    a.attrs !== b.attrs ||
    !sameElements(a.props, b.props) ||
    a.regions.length !== b.regions.length
  )
    return false;
  if (a.results.length !== b.results.length || a.results.some(({ type }, i) => type !== b.results[i].type))
    return false;
  const operands = pairs?.getAll(a.operands) ?? a.operands;
  if (!sameElements(operands, b.operands) && !(a.has(Commutative) && sameElements(operands.toReversed(), b.operands)))
    return false;
  if (
    !sameElements(
      a.successors.map((block) => pairs?.getBlock(block) ?? block),
      b.successors,
    )
  )
    return false;
  pairs?.setAll(a.results, b.results);
  return a.regions.every((region, i) => regionsAreEquivalent(region, b.regions[i], pairs));
}

export function regionsAreEquivalent(a: Region, b: Region, pairs = new Mapping()): boolean {
  const [blocks, twins] = [a.blocks, b.blocks];
  if (blocks.length !== twins.length) return false;
  for (const [i, block] of blocks.entries()) pairs.setAll(block.args, twins[i].args).setBlock(block, twins[i]);
  const blocksAreEquivalent = (block: Block, twin: Block): boolean => {
    const [ops, others] = [block.ops, twin.ops];
    return (
      sameElements(typesOf(block.args), typesOf(twin.args)) &&
      ops.length === others.length &&
      ops.every((op, i) => areEquivalent(op, others[i], pairs))
    );
  };
  return blocks.every((block, i) => blocksAreEquivalent(block, twins[i]));
}
