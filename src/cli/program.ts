// The subcommand table. Flags and handlers are imported lazily, so that --help is fast.
import { Command, CommanderError, Option } from 'commander';
import { RoadspanError } from '../core/errors.js';
import { guardOutputs } from './output-guard.js';
import { createGuardedTerminal, isBrokenPipe, createWarningHandler, type Terminal } from './terminal.js';
import { parseAngleArgument, getDegreesWarning } from './values.js';
import { VERSION } from './version.js';
import { formatUsageError, replaceOptionNames } from './messages.js';

/** A subcommand handler. Receives the positional arguments and the flags, and returns the exit code. */
type Action = (inputs: string[], flags: never, terminal: Terminal) => Promise<number>;

interface Subcommand {
  readonly name: string;
  readonly inputs: string;
  readonly summary: string;
  readonly loadFlags: () => Promise<Option[]>;
  readonly loadAction: () => Promise<Action>;
}

export const SUBCOMMANDS: readonly Subcommand[] = [
  {
    name: 'plan',
    inputs: '<world-or-built>',
    summary: 'find a path, or answer a file of queries',
    loadFlags: async () => (await import('./subcommand-flags.js')).createPlanFlags(),
    loadAction: async () => (await import('./plan/plan.js')).runPlanCommand,
  },
  {
    name: 'drive',
    inputs: '<world-or-built>',
    summary: 'plan a path, drive it in a simulator, and check the motion',
    loadFlags: async () => (await import('./drive/drive-flags.js')).createDriveFlags(),
    loadAction: async () => (await import('./drive/drive.js')).runDriveCommand,
  },
  {
    name: 'serve',
    inputs: '[world-or-built]',
    summary: 'answer JSON requests on stdin, a line at a time, for programs in other languages',
    loadFlags: async () => (await import('./serve/serve-flags.js')).createServeFlags(),
    loadAction: async () => (await import('./serve/serve.js')).runServeCommand,
  },
  {
    name: 'build',
    inputs: '<world>',
    summary: 'build a planner, print its size and save it',
    loadFlags: async () => (await import('./subcommand-flags.js')).createBuildFlags(),
    loadAction: async () => (await import('./build.js')).runBuildCommand,
  },
  {
    name: 'compare',
    inputs: '<world>',
    summary: 'measure roadmap density against stretch',
    loadFlags: async () => (await import('./benchmark/compare-flags.js')).createCompareFlags(),
    loadAction: async () => (await import('./benchmark/compare.js')).runCompareCommand,
  },
  {
    name: 'bench',
    inputs: '<world>',
    summary: 'put planners side by side on the same queries',
    loadFlags: async () => (await import('./benchmark/bench-flags.js')).createBenchFlags(),
    loadAction: async () => (await import('./benchmark/bench.js')).runBenchCommand,
  },
  {
    name: 'check',
    inputs: '<world> <path>',
    summary: 'say whether a path is free and drivable, and where it first fails',
    loadFlags: async () => (await import('./subcommand-flags.js')).createCheckFlags(),
    loadAction: async () => (await import('./check.js')).runCheckCommand,
  },
  {
    name: 'primitives',
    inputs: '[file-or-name]',
    summary: 'generate, convert and draw control sets',
    loadFlags: async () => (await import('./primitives/primitives-flags.js')).createPrimitivesFlags(),
    loadAction: async () => (await import('./primitives/primitives.js')).runPrimitivesCommand,
  },
  {
    name: 'merge',
    inputs: '<shards...>',
    summary: 'join the CSV files of a sharded compare or bench',
    loadFlags: async () => (await import('./benchmark/compare-flags.js')).createMergeFlags(),
    loadAction: async () => (await import('./benchmark/merge.js')).runMergeCommand,
  },
];

/** Runs the command, and returns its exit code: 0 done, 1 no path or a failed check, 2 bad input. */
export async function runProgram(args: readonly string[], rawTerminal: Terminal): Promise<number> {
  const terminal = createGuardedTerminal(rawTerminal);
  let exitCode = 0;
  const program = new Command('roadspan')
    .description(
      'Motion planning with roadmaps, state lattices and grids. Angles are in radians, or as in 90deg. Every boolean flag has a --no- form.',
    )
    .version(VERSION)
    .exitOverride()
    .configureHelp({ subcommandTerm: (command) => `${command.name()} ${command.usage()}` })
    .configureOutput({
      writeOut: terminal.out,
      writeErr: terminal.err,
      outputError: (text, write) => write(formatUsageError(text)),
    });
  for (const { name, inputs, summary, loadFlags, loadAction } of SUBCOMMANDS) {
    const command = program.command(name).arguments(inputs).description(summary);
    for (const option of needsFlags(name, args) ? addOppositeFlags(await loadFlags()) : []) {
      command.addOption(option);
      if (option.name() === 'planner')
        command.addHelpText('after', (await import('./planner-help.js')).formatPlannerSummaries);
      if (option.parseArg !== parseAngleArgument) continue;
      command.on(`option:${option.name()}`, (text: string) => {
        const message = getDegreesWarning(`--${option.name()}`, text);
        if (message !== undefined) createWarningHandler(terminal)({ message });
      });
    }
    command.action(async () => {
      const values = command.opts<{ output?: string; graph?: string }>();
      const outputFiles = [values.output, values.graph].filter((file) => file !== undefined);
      exitCode = await guardOutputs(outputFiles, async () =>
        (await loadAction())(command.args, values as never, terminal),
      );
    });
  }
  try {
    await program.parseAsync(args, { from: 'user' });
    return exitCode;
  } catch (error) {
    return reportError(error, terminal);
  }
}

/** Gives each boolean flag both its forms, `--x` and `--no-x`. The added ones are not listed in the help. */
function addOppositeFlags(options: readonly Option[]): Option[] {
  const declared = new Set(options.map(({ long }) => long));
  const opposites = options
    .filter((option) => option.negate || option.isBoolean())
    .map((option) => (option.negate ? `--${option.name().slice('no-'.length)}` : `--no-${option.name()}`))
    .filter((long) => !declared.has(long));
  return [...options, ...opposites.map((long) => new Option(long).hideHelp())];
}

/**
 * Whether to load the flags of `subcommand`. They import the planner table, which top-level --help and --version do not
 * need.
 */
function needsFlags(subcommand: string, [first]: readonly string[]): boolean {
  return SUBCOMMANDS.some(({ name }) => name === first)
    ? first === subcommand
    : !/^(-[hV]|--help|--version)$/.test(first);
}

function reportError(error: unknown, terminal: Terminal): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const systemError = (error instanceof RoadspanError ? error.cause : error) as NodeJS.ErrnoException | undefined;
  // Only a request loop throws on a broken pipe, and its exit code does not depend on its results.
  if (isBrokenPipe(error)) return 0;
  if (error instanceof RoadspanError) {
    terminal.err(`error: ${error.file === undefined ? replaceOptionNames(error.message) : error.message}\n`);
  } else if (systemError?.syscall === 'write') {
    terminal.err(`error: the output cannot be written (${systemError.code})\n`);
  } else if (error instanceof RangeError && /allocation failed|Invalid typed array length/.test(error.message)) {
    terminal.err('error: out of memory; use a smaller map or a planner that stores less, or for prm fewer --samples\n');
  } else {
    throw error;
  }
  return 2;
}
