/** The bodies that named ops imply. Reading, verifying and printing need none, so they are built when first looked into. */
import {
  Block,
  Builder,
  Cache,
  DiagnosticError,
  endOf,
  idsOf,
  type Location,
  memo,
  type Operation,
  type RegionPlan,
  type Type,
  UNKNOWN_LOCATION,
  verify,
} from '../../ir/index.ts';
import { Payload, type PayloadFn } from './payload.ts';
import { payloadType, Yield } from './structured.ts';

function buildBlock(argTypes: readonly Type[], body: PayloadFn, loc: Location): { block: Block; problem?: string } {
  const block = new Block(argTypes, loc);
  const payload = new Payload(new Builder(endOf(block), loc));
  payload.builder.create(Yield, { values: [body(payload, block.args)] });
  return { block, problem: payload.problem };
}

function isValid({ args, bodyOps, terminator }: Block): boolean {
  try {
    for (const op of bodyOps) verify(op);
  } catch (error) {
    if (error instanceof DiagnosticError) return false;
    throw error;
  }
  return terminator.operands[0].type === args.at(-1)?.type;
}

/** One body is built on trial. If it is not valid there is no plan, so that the verifier gets to see what is wrong. */
function planFor(argTypes: readonly Type[], body: PayloadFn): RegionPlan | null {
  const { block, problem } = buildBlock(argTypes, body, UNKNOWN_LOCATION);
  return problem || !isValid(block) ? null : { argTypes, build: (loc) => buildBlock(argTypes, body, loc).block };
}

const plans = new Cache<string, RegionPlan | null>();

/**
 * Gives an op the body that its name implies, unless it has one. `variant` tells apart the bodies that one kind of op
 * can have on the same types. `body` may run much later and for another op, so it must not look at this one.
 */
export function fillBody(op: Operation, body: PayloadFn, variant = ''): string | undefined {
  const region = op.regions[0];
  if (!region.isEmpty) return undefined;
  const argTypes = op.operands.map(payloadType);
  const plan = memo(plans, `${op.def.id} ${variant} ${idsOf(argTypes)}`, () => planFor(argTypes, body));
  if (plan) {
    region.defer(plan);
    return undefined;
  }
  const { block, problem } = buildBlock(argTypes, body, op.loc);
  region.insert(block);
  return problem;
}
