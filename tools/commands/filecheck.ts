import { checkInput } from '../filecheck/checker.ts';
import { CANNOT_CHECK, normalizeBlanks, parseChecks, parsingAt } from '../filecheck/directives.ts';
import { defineVariable } from '../filecheck/numeric.ts';
import { Input } from '../filecheck/pattern.ts';
import { describeFailure, excerpt } from '../filecheck/report.ts';
import { Variables } from '../filecheck/variables.ts';
import { readSource, type SourceText } from '../files.ts';
import { flag, parseFlags } from '../flags.ts';
import { type Command, type Io, UserError } from '../io.ts';

const commandLine = {
  usage: 'terrace filecheck [flags] check-file < input',
  summary: 'Checks that the input matches the CHECK lines of a file. Exits with 1 if not, and 2 if it cannot tell.',
  flags: {
    'input-file': flag.string('Check this file, not standard input', { valueName: 'file' }),
    'check-prefix': flag.list('Use this in place of CHECK', { valueName: 'prefix' }),
    'check-prefixes': flag.list('The same, for several', { commas: true, valueName: 'a,b' }),
    'comment-prefixes': flag.list('Use these in place of COM and RUN', { commas: true, valueName: 'a,b' }),
    'implicit-check-not': flag.list('Forbid this between all matches', { valueName: 'pattern' }),
    D: flag.list('Set a variable; -D#NAME=1 sets a numeric one', { joined: true, valueName: 'NAME=value' }),
    'match-full-lines': flag.boolean('A match must cover its whole line'),
    'strict-whitespace': flag.boolean('Match spaces and tabs exactly'),
    'ignore-case': flag.boolean('Match letters of either case'),
    'enable-var-scope': flag.boolean("Forget variables at each label, except those named with a '$'"),
    'allow-empty': flag.boolean('Accept empty input'),
    'allow-unused-prefixes': flag.boolean('Accept a prefix that no check has'),
    'allow-deprecated-dag-overlap': flag.boolean('Let -DAG matches overlap'),
    'dump-input': flag.choice('When to show the input (default: fail)', ['always', 'fail', 'never']),
    'dump-input-filter': flag.choice("'all' shows every line of it", ['all', 'annotation-full', 'annotation', 'error']),
    'dump-input-context': flag.integer('Lines to show round each mark (default: 5)'),
    color: flag.boolean('Accepted, without effect'),
    v: flag.boolean('Accepted, without effect', { aliases: ['vv'] }),
  },
};

function readOrGiveUp(path: string | undefined, io: Io): SourceText {
  try {
    return readSource(path, io);
  } catch (error) {
    throw error instanceof UserError ? new UserError(error.message, CANNOT_CHECK) : error;
  }
}

export const filecheck: Command = async (args, io) => {
  const parsed = parseFlags(commandLine, [...(io.env.FILECHECK_OPTS?.match(/\S+/g) ?? []), ...args], io);
  if (!parsed) return 0;
  const { flags, positionals } = parsed;
  if (positionals.length === 0)
    throw new UserError(`name the file with the checks: ${commandLine.usage}`, CANNOT_CHECK);

  const variables = new Variables();
  for (const definition of flags.D) parsingAt(`-D${definition}`, () => defineVariable(definition, variables));
  const checks = parseChecks(readOrGiveUp(positionals[0], io), {
    variables,
    prefixes: [...flags['check-prefix'], ...flags['check-prefixes']],
    commentPrefixes: flags['comment-prefixes'],
    implicitNots: flags['implicit-check-not'],
    allowUnusedPrefixes: flags['allow-unused-prefixes'],
    strictWhitespace: flags['strict-whitespace'],
    matchFullLines: flags['match-full-lines'],
    ignoreCase: flags['ignore-case'],
  });

  const { name, text: original } = readOrGiveUp(flags['input-file'], io);
  if (!original && !flags['allow-empty'])
    throw new UserError(`${name} is empty; --allow-empty accepts that`, CANNOT_CHECK);
  const text = normalizeBlanks(original, flags['strict-whitespace']);
  const failures = checkInput(checks, new Input(text, flags['ignore-case']), {
    variables,
    scopeVariables: flags['enable-var-scope'],
    allowDagOverlap: flags['allow-deprecated-dag-overlap'],
  });

  const dump = flags['dump-input'];
  const context =
    dump === 'always' || flags['dump-input-filter'] === 'all' ? Infinity : (flags['dump-input-context'] ?? 5);
  for (const failure of failures)
    io.stderr(describeFailure(failure, { name, text }, dump === 'never' ? undefined : context));
  if (failures.length === 0 && dump === 'always') io.stderr(excerpt(text, [], Infinity));
  return failures.length === 0 ? 0 : 1;
};
