import {
  anyType,
  counted,
  DenseArrayAttr,
  DictionaryAttr,
  type Draft,
  defineOp,
  type FlowEdge,
  ImplicitTerminator,
  IntegerAttr,
  i1,
  i64,
  index,
  intArrayProp,
  isTrue,
  NONE,
  NoRegionArguments,
  numberIn,
  type Operation,
  type OpOf,
  type OpParser,
  RecursiveEffects,
  type Region,
  RegionFlow,
  SingleBlock,
  Terminator,
  typesOf,
  variadic,
} from '../../ir/index.ts';
import { exitEdge, plainEdge, Yield } from './yield.ts';

export const If = defineOp('scf.if', {
  summary: 'Runs one of two regions.',
  operands: { condition: i1 },
  results: { results: variadic(anyType) },
  regions: { thenRegion: 'block', elseRegion: 'any' },
  traits: RecursiveEffects | SingleBlock | NoRegionArguments,
  endsWith: Yield,
  syntax: {
    parse(p, draft) {
      draft.refer('condition', p.operand());
      const results = p.arrowTypes();
      const thenRegion = parseBranch(p, draft);
      const elseRegion = p.accept('else') ? parseBranch(p, draft) : undefined;
      draft.set({ results, thenRegion, elseRegion }).addAttrs(p.attrDict());
    },
    print(out, op) {
      const terminator = op.results.length > 0;
      out.write(` ${out.value(op.condition)}${terminator ? ` -> (${out.types(typesOf(op.results))})` : ''} `);
      out.region(op.thenRegion, { terminator });
      if (!op.elseRegion.isEmpty) {
        out.write(' else ');
        out.region(op.elseRegion, { terminator });
      }
      out.write(out.attrDict(op));
    },
  },
  verify: (op) => (op.results.length > 0 && op.elseRegion.isEmpty ? `has results, so it needs an 'else'` : undefined),
  evaluate({ condition }, op, machine) {
    const region = isTrue(condition) ? op.thenRegion : op.elseRegion;
    return region.isEmpty ? undefined : machine.run(region, NONE);
  },
});
export type IfOp = OpOf<typeof If>;

/** Not left to `ImplicitTerminator`, which would fill an absent 'else' too. */
function parseBranch(p: OpParser, draft: Draft): Region {
  const region = p.region();
  draft.ensureTerminator(region, Yield);
  return region;
}

export const IndexSwitch = defineOp('scf.index_switch', {
  summary: 'Runs the region whose case equals an index, or else a default.',
  operands: { arg: index },
  results: { results: variadic(anyType) },
  props: { cases: intArrayProp() },
  regions: { defaultRegion: 'block', caseRegions: 'variadic' },
  traits: RecursiveEffects | ImplicitTerminator,
  endsWith: Yield,
  speculatable: () => false,
  verify(op) {
    const cases = caseValuesOf(op);
    if (cases.length !== op.caseRegions.length)
      return `has ${counted(cases.length, 'case value')} for ${counted(op.caseRegions.length, 'case region')}`;
    if (op.regions.some((region) => !region.hasOneBlock || region.args.length > 0))
      return 'needs each region to be one block with no arguments';
    const seen = new Set<bigint>();
    const repeated = cases.find((value) => seen.has(value) || !seen.add(value));
    return repeated === undefined ? undefined : `has the case ${repeated} twice`;
  },
  syntax: {
    parse(p, draft) {
      draft.refer('arg', p.operand());
      draft.addAttrs(p.attrDict());
      const results = p.accept('->') ? p.types() : [];
      const cases: bigint[] = [];
      const caseRegions: Region[] = [];
      while (p.accept('case')) {
        cases.push(p.bigInteger());
        caseRegions.push(parseCase(p, draft));
      }
      p.expect('default');
      draft.set({ results, caseRegions, defaultRegion: p.region() });
      draft.addAttrs(DictionaryAttr.get([['cases', DenseArrayAttr.fromBits(cases, i64)]]));
    },
    print(out, op) {
      out.write(` ${out.value(op.arg)}${out.attrDict(op, ['cases'])}`);
      out.write(op.results.length > 0 ? ` -> ${out.types(typesOf(op.results))} ` : ' ');
      for (const [i, value] of caseValuesOf(op).entries()) {
        out.newline();
        out.write(`case ${value} `);
        out.region(op.regions[i + 1], { terminator: true });
      }
      out.newline();
      out.write('default ');
      out.region(op.defaultRegion);
    },
  },
  evaluate: ({ arg }, op, machine) => machine.run(regionFor(op, arg), NONE),
});
export type IndexSwitchOp = OpOf<typeof IndexSwitch>;

function parseCase(p: OpParser, draft: Draft): Region {
  const region = p.region();
  return region.last?.last?.has(Terminator) ? region : draft.fail(`needs each case to end with 'scf.yield'`);
}

/** The cases of an `scf.index_switch` with all their 64 bits, which `op.cases` would round. */
export function caseValuesOf(op: Operation): bigint[] {
  const cases = op.getAttr('cases');
  return cases instanceof DenseArrayAttr && cases.literals ? cases.literals.split(',').map(BigInt) : [];
}

/** The region that an `scf.index_switch` runs for `value`. The default is region 0. */
export function regionFor(op: Operation, value: bigint): Region {
  return op.regions[caseValuesOf(op).indexOf(value) + 1];
}

function edgesThrough(op: Operation, regions: readonly Region[]): FlowEdge[] {
  return regions.flatMap((region) =>
    region.isEmpty ? plainEdge(op, undefined) : [plainEdge(op, region), exitEdge(region.entry.terminator, op)],
  );
}

RegionFlow.implement(If, (op) => ({
  edges(constantOf) {
    const condition = numberIn(constantOf?.(op.condition));
    return edgesThrough(op, condition === undefined ? op.regions : [condition ? op.thenRegion : op.elseRegion]);
  },
}));

RegionFlow.implement(IndexSwitch, (op) => ({
  edges(constantOf) {
    const value = constantOf?.(op.arg);
    return edgesThrough(op, value instanceof IntegerAttr ? [regionFor(op, value.value)] : op.regions);
  },
}));
