/**
 * The functions on memrefs that a program only needs to declare, written once in MLIR's text. The interpreter runs
 * them as they are, and a compiling back end lowers them like any program. They need of a back end only what
 * `vector.print` does, `putchar` and `terrace_gather`. Only those that a program names are ever parsed.
 */
import '../../dialects/arith/index.ts';
import '../../dialects/func/index.ts';
import '../../dialects/llvm/index.ts';
import '../../dialects/math/index.ts';
import '../../dialects/scf/index.ts';
import '../../dialects/vector/index.ts';
import { type ModuleOp, parseModule } from '../../ir/index.ts';
import { COMPARING, comparingOf } from './comparing.ts';
import { DESCRIPTORS } from './descriptors.ts';
import { ELEMENTS } from './elements.ts';
import { PRINTING, printingOf } from './printing.ts';

/** What the name of a `printMemref*` or `verifyMemRef*` function says. */
interface MemrefFunction {
  readonly suffix: string;
  /** The function that does the work. It takes a rank and the address of a descriptor for each memref. */
  readonly worker: string;
  /** Set for a function that takes one rank only. */
  readonly rank: string | undefined;
  /** The C interface passes one pointer for each memref. */
  readonly isForC: boolean;
}

export function parseMemrefFunction(name: string): MemrefFunction | undefined {
  const match = /^(_mlir_ciface_)?(?:(printMemref(?:Shape)?)|printMemref(\d)d|verifyMem[Rr]ef)([A-Z][A-Z\dnd]+)$/.exec(
    name,
  );
  if (!match || !Object.hasOwn(ELEMENTS, match[4])) return undefined;
  const [, prefix, printer, rank, suffix] = match;
  const worker = (rank ? 'print_ranked.' : (printer ?? 'verifyMemRef')) + suffix;
  return { suffix, worker, rank, isForC: prefix !== undefined };
}

/** Without the C interface, lowered code would pass a ranked memref in pieces, which nothing here takes. */
export function isInLibrary(name: string): boolean {
  const parsed = parseMemrefFunction(name);
  return parsed ? parsed.isForC || parsed.rank === undefined : name === 'memrefCopy';
}

/** Defines `name` by a call of its worker. */
function wrapper(name: string, { worker, rank, isForC }: MemrefFunction): string {
  const verifies = worker.startsWith('verify');
  const memrefs = verifies ? ['%a', '%b'] : ['%a'];
  const parameter = (m: string): string =>
    !isForC ? `${m}.rank: i64, ${m}.descriptor: !llvm.ptr` : rank ? `${m}.descriptor: !llvm.ptr` : `${m}: !llvm.ptr`;
  const open = (m: string): string =>
    rank
      ? `${m}.rank = arith.constant ${rank} : i64`
      : `${m}.rank, ${m}.descriptor = call @open(${m}) : (!llvm.ptr) -> (i64, !llvm.ptr)`;
  const [result, returned] = verifies ? ['i64', '%count'] : ['()', ''];
  return `
func.func @${name}(${memrefs.map(parameter)}) -> ${result} {
  ${isForC ? memrefs.map(open).join('\n') : ''}
  ${returned && `${returned} =`} call @${worker}(${memrefs.map((m) => `${m}.rank, ${m}.descriptor`)})
    : (${memrefs.map(() => 'i64, !llvm.ptr')}) -> ${result}
  return ${returned && `${returned} : i64`}
}
`;
}

function textFor(name: string): string {
  const parsed = parseMemrefFunction(name);
  if (!parsed) return '';
  const element = ELEMENTS[parsed.suffix]();
  return (
    element.text + printingOf(element) + comparingOf(element) + (name === parsed.worker ? '' : wrapper(name, parsed))
  );
}

/** The definitions in a text, which blank lines part, by name. */
export function definitionsIn(text: string): Map<string, string> {
  return new Map(text.split('\n\n').map((definition) => [/@([\w.]+)/.exec(definition)?.[1] ?? '', definition]));
}

/** A module with the named definitions, and all that they refer to. */
export function moduleWith(names: Iterable<string>, definitions: ReadonlyMap<string, string>): ModuleOp {
  const wanted = new Set(names);
  for (const name of wanted)
    for (const [, used] of definitions.get(name)?.matchAll(/@([\w.]+)/g) ?? []) wanted.add(used);
  return parseModule([...wanted].map((name) => definitions.get(name)).join('\n'));
}

/** A new module that defines these functions of the library. */
export function libraryModule(names: readonly string[]): ModuleOp {
  return moduleWith(names, definitionsIn([DESCRIPTORS, PRINTING, COMPARING, ...names.map(textFor)].join('')));
}
