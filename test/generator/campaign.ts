/** Runs generated programs on every engine and through passes, and collects those whose output changes. */
import { observePatterns, parseModule, printOp, runPasses } from '../../ir/index.ts';
import { Random } from '../../runtime/checking/random.ts';
import { execute } from '../../runtime/execute.ts';
import { joinPrograms, programText, SEPARATOR } from './programs.ts';
import { LARGEST_VSCALE } from './transfers.ts';

export const PIPELINES = `canonicalize,cse inline,sccp,canonicalize,remove-dead-values sroa,mem2reg,control-flow-sink
  loop-invariant-code-motion,loop-invariant-subset-hoisting inline,int-range-optimizations,arith-unsigned-when-equivalent
  vector-drop-unit-dims vector-drop-innermost-unit-dims vector-simplify vector-flatten-transfers vector-linearize
  vector-forward-transfers,hoist-transfers vector-scalarize-transfers vector-split-transfers vector-fold-tensor-slices
  vector-eliminate-masks,vector-infer-in-bounds convert-vector-to-scf lower-vector-permutation-maps,lower-vector-transfers
  lower-vector-mask,lower-vector-create-mask,vector-materialize-masks,vector-emulate-masked-load-store
  lower-vector-contract,lower-vector-outerproduct,lower-vector-multi-reduction,lower-vector-scan
  lower-vector-transpose,lower-vector-broadcast,lower-vector-shape-cast,lower-vector-bitcast,lower-vector-strided-slices
  lower-vector-gather,lower-vector-scatter,lower-vector-interleave,lower-vector-step,lower-vector-shuffle
  vector-unroll{shapes=*:...1x2} vector-sink,vector-reduction-to-contract,vector-fold-extensions
  vector-merge-reductions,vector-break-down-reductions,vector-bubble-bitcasts,vector-rewrite-narrow-types
  linalg-fold-unit-extent-dims,linalg-fuse-elementwise-ops lower-to-llvm`.split(/\s+/);

const PIPELINES_PER_PROGRAM = 2;

function printedBy(module, options) {
  let printed = '';
  execute(module, 'main', { engine: 'interpret', leaks: 'ignore', ...options, output: (text) => (printed += text) });
  return printed;
}

export class Campaign {
  /** Each has the seed, what was done to the program, and what went wrong. */
  failures = [];
  /** How often each pattern fired. */
  fired = new Map();

  constructor(public optLevels = [0, 3]) {}

  /** The seeds share one native module and one vscale. */
  run(seeds) {
    const vscale = 1 + new Random(seeds[0]).below(LARGEST_VSCALE);
    const programs = seeds.flatMap((seed) => {
      const program = { seed, vscale, text: programText(seed), expected: '' };
      const isValid = this.attempt(program, 'the interpreter', () => {
        program.expected = printedBy(parseModule(program.text), { vscale });
      });
      return isValid ? [program] : [];
    });
    for (const program of programs) this.transform(program);
    for (const optLevel of this.optLevels) this.compile(programs, { engine: 'native', optLevel, vscale });
  }

  private attempt({ seed, vscale }, stage, work) {
    let problem: string | undefined;
    try {
      problem = work();
    } catch (error) {
      problem = error.message;
    }
    if (problem) this.failures.push({ seed, vscale, stage, problem });
    return !problem;
  }

  private transform(program) {
    const { seed, text, vscale, expected } = program;
    const firing = ({ name }, _op, _rewriter, rewrite) => {
      this.fired.set(name, (this.fired.get(name) ?? 0) + 1);
      rewrite();
    };
    for (const pipeline of new Random(seed).shuffled(PIPELINES).slice(0, PIPELINES_PER_PROGRAM)) {
      this.attempt(program, pipeline, () => {
        const module = parseModule(text);
        if (pipeline === 'lower-to-llvm') runPasses(module, `fix-vscale{vscale=${vscale}}`);
        observePatterns({ firing }, () => runPasses(module, pipeline));
        if (printedBy(module, { vscale }) !== expected) return 'the output differs';
        if (!pipeline.includes('canonicalize')) return undefined;
        const [once, twice] = [1, 2].map(() => {
          runPasses(module, 'canonicalize');
          return printOp(module);
        });
        return once === twice ? undefined : 'a second canonicalize changes the IR';
      });
    }
  }

  private compile(programs, options) {
    let outputs = [];
    try {
      outputs = printedBy(parseModule(joinPrograms(programs.map(({ text }) => text))), options).split(SEPARATOR);
    } catch {
      // Each program is run alone below, which shows the one at fault.
    }
    for (const [i, program] of programs.entries()) {
      if (outputs[i]?.trim() === program.expected.trim()) continue;
      this.attempt(program, `-O${options.optLevel}`, () => {
        if (printedBy(parseModule(program.text), options) !== program.expected) return 'the output differs';
        return outputs.length > 0 ? 'the output differs among other programs only' : undefined;
      });
    }
  }
}
