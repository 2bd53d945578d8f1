// Recommends one of the compared roadmaps, with the options and the command that build it.
import type { AnyPrmOptions } from '../../planners/roadmap/prm-options.js';
import { BASELINE_SPANNERS, type SpannerName } from '../../planners/roadmap/spanners/spanner.js';
import type { ComparisonSettings } from './compare.js';
import type { ComparisonSummary } from './summary.js';

const DEFAULT_MAX_MEAN_STRETCH = 1.05;

/** The sparsest roadmap whose mean stretch is at most `maxMeanStretch`. Study-only spanners are excluded. */
export interface Recommendation {
  readonly maxMeanStretch: number;
  /** The roadmap's entry in the summary. */
  readonly figures: ComparisonSummary;
  /** Options for `createPlanner('prm', world, options)` that build the roadmap of the first seed. */
  readonly options: AnyPrmOptions;
  /** The equivalent command line. Uppercase placeholders stand for file names. */
  readonly command: string;
}

/** Returns undefined if no stretch could be measured. */
export function recommendRoadmap(
  settings: ComparisonSettings,
  summary: readonly ComparisonSummary[],
): Recommendation | undefined {
  const { maxMeanStretch = DEFAULT_MAX_MEAN_STRETCH, seeds, samples } = settings;
  const [figures] = summary
    .filter(({ spanner, meanStretch }) => !isStudyOnly(spanner) && (meanStretch ?? Infinity) <= maxMeanStretch)
    .filter(({ disconnectedPairs }) => disconnectedPairs === 0)
    .sort((a, b) => a.edges - b.edges || a.guarantee - b.guarantee);
  if (figures === undefined) return undefined;
  const { spanner, stretch } = figures;
  const sweepKeys = ['spanners', 'seeds', 'radii', 'pairs', 'timedQueries', 'maxMeanStretch', 'samples'];
  const shared = Object.fromEntries(Object.entries(settings).filter(([name]) => !sweepKeys.includes(name)));
  const runOptions = {
    samples,
    spanner,
    ...(spanner !== 'none' && { stretch }),
    ...(seeds[0] !== 1 && { seed: seeds[0] }),
  };
  const options = { ...shared, ...runOptions } as AnyPrmOptions;
  const { robot, vehicle } = options;
  const shape = robot && ('radius' in robot ? { robotRadius: robot.radius } : robot);
  const command = formatBuildCommand('WORLD', {
    ...shape,
    ...options,
    robot: undefined,
    vehicle: vehicle && 'VEHICLE',
  });
  return { maxMeanStretch, figures, options, command };
}

export function isStudyOnly(spanner: string): boolean {
  return BASELINE_SPANNERS.includes(spanner as SpannerName);
}

/** Returns a `roadspan build` command, quoted for a POSIX shell. `flags` is keyed by option name. */
export function formatBuildCommand(world: string, flags: object): string {
  const words = Object.entries(flags).flatMap(([name, value]: [string, unknown]) => {
    const flag = `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
    if (value === undefined) return [];
    if (value === false) return [flag.replace('--', '--no-')];
    if (name === 'vehicle') return [value].flat().flatMap((file) => [flag, String(file)]);
    return value === true ? [flag] : [flag, Array.isArray(value) ? value.join(' ') : String(value)];
  });
  const quoteShellWord = (word: string): string =>
    /^[\w./:=+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
  return ['roadspan', 'build', world, ...words].map(quoteShellWord).join(' ');
}
