import {
  NamedSequence,
  type Payload,
  type ScriptOptions,
  Transform,
  TransformState,
} from '../../dialects/transform/index.ts';
import {
  DiagnosticError,
  definePass,
  didYouMean,
  fail,
  IntegerAttr,
  type Operation,
  option,
  type PassContext,
  parseModule,
  StringAttr,
  withTraits,
} from '../../ir/index.ts';

/** Runs the named sequence `entry`, which is in `root` or a library, with these payloads for its arguments. */
export function runScript(
  root: Operation,
  entry: string,
  args: readonly (readonly Payload[])[],
  context: PassContext,
  options: ScriptOptions = {},
): void {
  const sequences = [root, ...(options.library ?? [])]
    .flatMap((scope) => scope.findAll(NamedSequence))
    .filter(({ body }) => !body.isEmpty);
  const sequence = sequences.find(({ symName }) => symName === entry);
  if (!sequence)
    fail(
      root,
      `there is no 'transform.named_sequence' @${entry}${didYouMean(
        entry,
        sequences.map(({ symName }) => symName),
      )}`,
    );
  if (sequence.body.args.length !== args.length)
    fail(sequence, `@${entry} takes ${sequence.body.args.length} handles, but is given ${args.length}`);
  const outcome = new TransformState(root, context, options).run(sequence.body, args);
  if (!Array.isArray(outcome)) throw new DiagnosticError([outcome]);
}

/** The libraries that were loaded for a module. */
const libraries = new WeakMap<Operation, readonly Operation[]>();

export const preloadLibrary = definePass('transform-preload-library', {
  summary: 'Loads files of named sequences for the transform interpreter.',
  options: { transformLibraryPaths: option.strings('The files, or folders of .mlir files') },
  preserves: 'all',
  run(root, { transformLibraryPaths }, context) {
    const loaded = transformLibraryPaths
      .flatMap((path) => context.readSources(path))
      .map((source) => parseModule(source));
    libraries.set(root, [...(libraries.get(root) ?? []), ...loaded]);
  },
});

export const transformInterpreter = definePass('transform-interpreter', {
  summary: 'Runs a transform script on the IR around it.',
  options: {
    entryPoint: option.string('The named sequence to run', '__transform_main'),
    debugPayloadRootTag: option.string(`Start from the op whose 'transform.target_tag' is this`),
    debugBindTrailingArgs: option.strings(
      `Further arguments: 'op.name' for those ops, '^op.name' for their results, '#1;2' for integers`,
    ),
    disableExpensiveChecks: option.boolean('Do not look for handles whose payload was consumed through another handle'),
  },
  run(root, { entryPoint, debugPayloadRootTag: tag, debugBindTrailingArgs, disableExpensiveChecks }, context) {
    const all = root.findAll(withTraits());
    const start = tag === '' ? root : all.find((op) => op.attrs.get('transform.target_tag') === StringAttr.get(tag));
    if (!start) fail(root, `no op has the transform.target_tag "${tag}"`);
    const named = (name: string): Operation[] => all.filter((op) => op.name === name && start.contains(op));
    const bind = (text: string): Payload[] => {
      if (/^#-?\d+(;-?\d+)*$/.test(text))
        return text
          .slice(1)
          .split(';')
          .map((digits) => IntegerAttr.get(BigInt(digits)));
      return text.startsWith('^') ? named(text.slice(1)).flatMap((op) => op.results) : named(text);
    };
    const options = { library: libraries.get(root), checksAliases: !disableExpensiveChecks };
    runScript(root, entryPoint, [[start], ...debugBindTrailingArgs.map(bind)], context, options);
  },
});

export const eraseScript = definePass('transform-erase-script', {
  summary: 'Erases transform scripts, leaving the IR that they transform.',
  removes: ['transform'],
  creates: [],
  standard: {},
  before: { 'drop-tiled-layouts': 'the types that a script names are none of the program' },
  run(root) {
    root.walkTopDown((op) => {
      if (!op.is(NamedSequence) && !op.is(Transform)) return undefined;
      op.erase();
      return 'skip';
    });
  },
});
