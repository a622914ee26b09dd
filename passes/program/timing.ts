/** Has a program count the calls, time and work of each of its kernels, and gives it a function that returns the counts. */
import * as arith from '../../dialects/arith/index.ts';
import * as func from '../../dialects/func/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import {
  after,
  Builder,
  CallSiteLocation,
  DenseAttr,
  DYNAMIC,
  endOf,
  FunctionType,
  FusedLocation,
  f64,
  i8,
  i64,
  isDynamic,
  type Location,
  lookupSymbol,
  MemRefType,
  type ModuleOp,
  NamedLocation,
  TensorType,
  type Value,
} from '../../ir/index.ts';
import { originOf } from '../lowering/verification/origins.ts';
import { inputsOf, type Site, sitesIn } from './sites.ts';
import { buildWork, extentsOf } from './work.ts';

/** `() -> (memref<?xi8>, memref<?xi64>)`: a list of `KernelLabel` as JSON, and for each kernel its `COUNTERS`. */
export const PROFILE_READER = 'terrace.profile';
export const COUNTERS = ['calls', 'nanoseconds', 'operations', 'bytes'] as const;
const [LABELS, COUNTS, CLOCK] = ['terrace.profile.labels', 'terrace.profile.counts', 'terrace_clock'];

export interface KernelLabel {
  readonly op: string;
  readonly place: string;
  readonly shape: string;
  readonly hasDoubles: boolean;
}

function placeOf(loc: Location): string {
  if (loc instanceof NamedLocation) return loc.name;
  if (loc instanceof CallSiteLocation) return placeOf(loc.callee);
  if (loc instanceof FusedLocation) return loc.parts.map(placeOf).join(', ');
  const { position } = loc;
  return position ? `${position.file}:${position.line}:${position.column}` : '';
}

function labelOf(site: Site): KernelLabel {
  const { name, loc } = originOf(site.main);
  const shape = extentsOf(site.main).map((extent) => (isDynamic(extent) ? '?' : extent));
  const hasDoubles = inputsOf(site).some(({ type }) => type instanceof MemRefType && type.element === f64);
  return { op: name, place: placeOf(loc), shape: shape.join('x'), hasDoubles };
}

/** Takes the place of any earlier reader. Gives the type of the counts. */
export function addProfileReader(module: ModuleOp, labels: readonly KernelLabel[]): MemRefType {
  for (const name of [PROFILE_READER, LABELS, COUNTS]) lookupSymbol(module, name)?.erase();
  const b = new Builder(endOf(module.body.entry), module.loc);
  const json = new TextEncoder().encode(JSON.stringify(labels));
  const contents = [
    DenseAttr.fromBytes(TensorType.get([json.length], i8), json),
    DenseAttr.get(TensorType.get([Math.max(1, labels.length) * COUNTERS.length], i64), [0n]),
  ];
  const globals = contents.map((initialValue, i) => {
    const type = MemRefType.get([initialValue.count], initialValue.partType);
    return b.create(memref.Global, { symName: [LABELS, COUNTS][i], symVisibility: 'private', type, initialValue });
  });
  const results = globals.map(({ type }) => type.withShape([DYNAMIC]));
  const body = b.region([], () => {
    const buffers = globals.map(({ symName, type }) => b.emit(memref.GetGlobal, { symbol: symName, result: type }));
    b.create(func.Return, { operands: buffers.map((buffer, i) => memref.castTo(b, buffer, results[i])) });
  });
  b.create(func.Func, { symName: PROFILE_READER, functionType: FunctionType.get([], results), body });
  return globals[1].type;
}

/** kernel  =>  start = clock(); kernel; counts[n] += (1, clock() - start, its operations, its bytes) */
function time(b: Builder, site: Site, number: number, countsType: MemRefType): void {
  const f = new arith.Arithmetic(b);
  const clock = (): Value => b.create(func.Call, { callee: CLOCK, results: [i64] }).results[0];
  b.focus(site.ops[0]);
  const start = clock();
  b.point = after(site.ops[site.ops.length - 1]);
  const nanoseconds = f.sub(clock(), start);
  const { operations, bytes } = buildWork(b, site);
  const amounts = { calls: b.index(1), nanoseconds, operations: b.index(operations), bytes: b.index(bytes) };
  const counts = b.emit(memref.GetGlobal, { symbol: COUNTS, result: countsType });
  for (const [i, counter] of COUNTERS.entries()) {
    const value = counter === 'nanoseconds' ? nanoseconds : f.cast(arith.IndexCast, amounts[counter], i64);
    // Calls may run on several threads at once.
    b.create(memref.AtomicRMW, {
      kind: 'addi',
      value,
      memref: counts,
      indices: [b.index(number * COUNTERS.length + i)],
    });
  }
}

export function timeKernels(module: ModuleOp): void {
  const sites = module.body.entry.ops.filter((op) => op.is(func.Func)).flatMap(sitesIn);
  const countsType = addProfileReader(module, sites.map(labelOf));
  const b = new Builder(endOf(module.body.entry), module.loc);
  if (!lookupSymbol(module, CLOCK))
    b.create(func.Func, { symName: CLOCK, symVisibility: 'private', functionType: FunctionType.get([], [i64]) });
  for (const [number, site] of sites.entries()) time(b, site, number, countsType);
}
