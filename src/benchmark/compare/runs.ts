// Which roadmaps a comparison builds, and in what order.
import { RoadspanError } from '../../core/errors.js';
import { checkLimit } from '../../core/limits.js';
import type { Shard } from '../shards/shard.js';
import type { RoadmapOptions } from '../../planners/roadmap/prm-options.js';
import { SPANNERS_WITH_RADII } from '../../planners/roadmap/spanners/create.js';
import type { SpannerName } from '../../planners/roadmap/spanners/spanner.js';
import { checkShardCount } from '../shards/shards.js';

/** One roadmap to build. The unsparsified roadmap has the spanner `none` and the stretch 1. */
export interface Run {
  /** Zero-based index in the whole sweep. */
  readonly run: number;
  readonly seed: number;
  readonly spanner: SpannerName;
  /** The requested stretch bound. */
  readonly stretch: number;
}

export interface Sweep {
  /** Default: the two directed spanners in a directed space, and the other four otherwise. */
  readonly spanners?: readonly SpannerName[];
  /** Stretch bounds to try with every spanner. Default: a range specific to each spanner. */
  readonly stretches?: readonly number[];
  /** Default: only 1. */
  readonly seeds?: readonly number[];
  /** Applies to the spanners that have cluster radii. */
  readonly radii?: RoadmapOptions['radii'];
}

const MAX_RUNS = 100_000;

/** The bounds (1 + ε)(2m − 1) for ε = 0.1 and m from 2 to 6. */
const CLUSTER_STRETCHES = [3.3, 5.5, 7.7, 9.9, 12.1];
const GREEDY_STRETCHES = [1.1, 1.25, 1.5, 2, 3.3];

/**
 * Lists the runs for each seed: the unsparsified roadmap, then each spanner at each stretch, in input order without
 * duplicates.
 */
export function listRuns(sweep: Sweep, directed: boolean): Run[] {
  const defaults: SpannerName[] = directed ? ['directed', 'directed-paper'] : ['greedy', 'wss', 'wss-paper', 'elkin'];
  const methods: Pick<Run, 'spanner' | 'stretch'>[] = [{ spanner: 'none', stretch: 1 }];
  for (const spanner of new Set(sweep.spanners ?? defaults)) {
    if (spanner === 'none') continue;
    const stretches = sweep.stretches ?? (spanner === 'greedy' ? GREEDY_STRETCHES : CLUSTER_STRETCHES);
    for (const stretch of new Set(stretches)) methods.push({ spanner, stretch });
  }
  if (sweep.radii !== undefined && !methods.some(({ spanner }) => SPANNERS_WITH_RADII.includes(spanner))) {
    const message = `none of these \`spanners\` takes \`radii\`; only ${SPANNERS_WITH_RADII.join(', ')} do`;
    throw new RoadspanError('unknown-option', message);
  }
  const seeds = [...new Set(sweep.seeds ?? [1])];
  checkLimit('runs from these `seeds`, `spanners` and `stretches`', seeds.length * methods.length, MAX_RUNS);
  return seeds.flatMap((seed, index) =>
    methods.map((method, offset) => ({ run: index * methods.length + offset, seed, ...method })),
  );
}

/** Returns a contiguous range of `runs`, so that a shard needs the baseline roadmaps of few seeds. */
export function getShardRuns(runs: readonly Run[], shard: Shard): Run[] {
  checkShardCount(shard, runs.length, 'roadmaps');
  const getShardEnd = (index: number): number => Math.floor((index * runs.length) / shard.count);
  return runs.slice(getShardEnd(shard.index - 1), getShardEnd(shard.index));
}
