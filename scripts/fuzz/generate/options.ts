// Query options, such that the queries of one round hold every pair of values of any two options.
import type { RoadmapPlanOptions } from '../../../src/index.js';
import type { Rng } from './rng.js';

export type QueryOptions = RoadmapPlanOptions;
/** The excluded options change the guarantees, so composite queries test them separately. */
export type OptionName = Exclude<keyof QueryOptions, 'via' | 'closest' | 'previous'>;

interface Setting {
  /** The cell size, or a comparable length. */
  readonly cell: number;
  readonly obstacles: QueryOptions['obstacles'];
}

/** Returns the values to test. Each option is also tested as undefined. */
export function getOptionValues({ cell, obstacles }: Setting): { [Name in OptionName]-?: QueryOptions[Name][] } {
  return {
    goalTolerance: [0, 1e-9, cell / 2, cell, 3.3 * cell, 100 * cell],
    headingTolerance: [0, 1e-9, 0.1, Math.PI / 6, Math.PI / 2, Math.PI],
    goalHeading: ['exact', 'either', 'any'],
    startTolerance: [0, 1e-9, cell, 3.3 * cell],
    exactEnds: [false, true],
    smooth: [false, true],
    timeLimit: [1e-9, 600, 1e9],
    obstacles: [[], obstacles],
    profile: [{ connectMs: 0, searchMs: 0, refineMs: 0 }],
  };
}

const TABLE = getOptionValues({ cell: 1, obstacles: [] });
export const OPTION_NAMES = Object.keys(TABLE) as OptionName[];
const PRIME = findNextPrime(Math.max(OPTION_NAMES.length, ...Object.values(TABLE).map(({ length }) => length + 1)));

/** Half cover the pairs. The rest are mostly defaults, since a tolerance hides an exact coincidence. */
export const QUERIES_PER_ROUND = 2 * PRIME ** 2;

/** Returns the options of query `queryIndex` of a round, restricted to `names`. */
export function sampleQueryOptions(
  rng: Rng,
  queryIndex: number,
  names: readonly OptionName[],
  setting: Setting,
): QueryOptions {
  const values = getOptionValues(setting);
  const [offset, slope] = [queryIndex % PRIME, Math.floor(queryIndex / PRIME)];
  const entries = names.map((name, column) => {
    const choices = [undefined, ...values[name]];
    // Modulo a prime, one line passes through any two values in any two columns.
    if (slope < PRIME) return [name, choices[((offset + slope * column) % PRIME) % choices.length]];
    return [name, rng.sampleBoolean(0.15) ? rng.pickItem(choices) : undefined];
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

function findNextPrime(min: number): number {
  for (let factor = 2; factor < min; factor++) if (min % factor === 0) return findNextPrime(min + 1);
  return min;
}
