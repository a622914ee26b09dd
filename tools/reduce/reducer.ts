import { type Operation, parseModule, printOp, Source, verifyChanges } from '../../ir/index.ts';
import { CUTS, type Cut } from './cuts.ts';

/** The texts that one kind of edit can make from a text. */
interface Candidates {
  readonly count: number;
  /** The text after the edits from `start` up to `end`, if it is worth a try. */
  without(start: number, end: number): string | undefined;
}

type Test = (text: string) => Promise<boolean>;
type Strategy = (text: string) => Candidates;

const read = (text: string): Operation => parseModule(new Source('<candidate>', text), { allowUnregistered: true });

/** The printed IR after `edit`, if it is valid. */
function edited(text: string, edit: (module: Operation) => void): string | undefined {
  try {
    const module = read(text);
    edit(module);
    verifyChanges(module);
    const printed = printOp(module);
    // Only the parser notices a use of a value whose op is gone.
    read(printed);
    return printed;
  } catch {
    // Cuts are blind, and one that makes no sense here may break any rule of the IR.
    return undefined;
  }
}

function byCutting(cut: Cut): Strategy {
  // Users come before the ops that they use, which then need no stand-ins.
  const editsOf = (module: Operation): { op: Operation; edit(): void }[] => {
    const ops: Operation[] = [];
    module.walk((op) => ops.push(op));
    return ops.reverse().flatMap((op) => (op === module ? [] : cut(op).map((edit) => ({ op, edit }))));
  };
  return (text) => ({
    count: editsOf(read(text)).length,
    without: (start, end) =>
      edited(text, (module) => {
        for (const { op, edit } of editsOf(module).slice(start, end)) if (!op.isErased) edit();
      }),
  });
}

const byLines: Strategy = (text) => {
  const lines = text.split(/(?<=\n)/);
  return { count: lines.length, without: (start, end) => lines.toSpliced(start, end - start).join('') };
};

/** Tries runs of edits, from all at once down to one at a time. */
async function sweep(input: string, strategy: Strategy, accept: Test): Promise<string> {
  let [text, candidates] = [input, strategy(input)];
  for (let size = candidates.count; size > 0; size = size > 1 ? Math.ceil(size / 2) : 0) {
    for (let start = 0; start < candidates.count; ) {
      const smaller = candidates.without(start, start + size);
      if (smaller !== undefined && (await accept(smaller))) [text, candidates] = [smaller, strategy(smaller)];
      else start += size;
    }
  }
  return text;
}

/**
 * Shrinks a text until no single edit keeps the failure. Valid IR stays valid; any other text, and IR whose failure
 * goes when it is printed, loses whole lines. `keep` hears of each text that is the smallest so far.
 */
export async function reduceText(input: string, stillFails: Test, keep: (text: string) => void): Promise<string> {
  const accepted = new Set<string>();
  const accept: Test = async (text) => {
    if (accepted.has(text) || !(await stillFails(text))) return false;
    accepted.add(text);
    keep(text);
    return true;
  };
  const printed = edited(input, () => {});
  const isStructured = printed !== undefined && (await accept(printed));
  const strategies = isStructured ? CUTS.map(byCutting) : [byLines];
  let text = isStructured ? printed : input;
  accepted.add(text);
  for (let earlier: string | undefined; earlier !== text; ) {
    earlier = text;
    for (const strategy of strategies) text = await sweep(text, strategy, accept);
  }
  return text;
}
