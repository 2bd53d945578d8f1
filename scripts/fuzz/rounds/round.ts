// A round is one world, one robot, one planner and its queries.
import type { GrowUntilSolvedOptions, PlanResult, RoadmapOptions, SpannerName } from '../../../src/index.js';
import type { Rng } from '../generate/rng.js';
import { QUERIES_PER_ROUND, type QueryOptions } from '../generate/options.js';
import { createFault, type Fault, type Faults } from '../oracle/fault.js';

export interface Round {
  /** The planner's inputs, which are printed with a fault. */
  readonly setup: object;
  /** Additional keys under which the round is counted. */
  readonly traits: readonly string[];
  /** Builds the planner, and returns a factory of the round's trials. */
  build(): (rng: Rng, queryIndex: number) => Trial;
}

export interface Trial {
  readonly query: object;
  run(): { readonly result: { readonly status: string }; readonly faults: Fault[] };
}

/** One kind of round. */
export interface Subject {
  readonly planner: string;
  readonly space: string;
  round(rng: Rng): Round;
}

export interface QueryPlanner<State, Route> {
  plan(start: State, goal: State | readonly State[], options: QueryOptions): PlanResult<Route>;
  growUntilSolved?(start: State, goal: State | readonly State[], options: GrowUntilSolvedOptions): PlanResult<Route>;
}

export interface Query<State> {
  readonly start: State;
  readonly goal: State | readonly State[];
  readonly options: QueryOptions;
}

const GROWING_SECONDS = 0.005;
/** The interval between queries that are also run on the original of a reloaded planner. */
const COMPARISON_INTERVAL = 8;

/** Queries `planner`. If it was saved and reloaded, `original` must return the same result. */
export function createTrial<State, Route, TrialQuery extends Query<State>>(
  planner: QueryPlanner<State, Route>,
  original: QueryPlanner<State, Route>,
  queryIndex: number,
  requested: TrialQuery,
  findOracleFaults: (query: TrialQuery, result: PlanResult<Route>) => Faults,
): Trial {
  // Growth depends on the clock, so it must be the round's last query.
  const grows = planner.growUntilSolved !== undefined && queryIndex === QUERIES_PER_ROUND - 1;
  const query = grows
    ? { ...requested, grows, options: { ...requested.options, timeLimit: GROWING_SECONDS } }
    : requested;
  const { start, goal, options } = query;
  const compares =
    planner !== original && queryIndex % COMPARISON_INTERVAL === 0 && (options.timeLimit ?? Infinity) > 1;
  return {
    query,
    run() {
      const result = grows
        ? planner.growUntilSolved!(start, goal, { ...options, timeLimit: GROWING_SECONDS })
        : planner.plan(start, goal, options);
      const faults = [...findOracleFaults(query, result)];
      if (compares && JSON.stringify(result) !== JSON.stringify(original.plan(start, goal, options)))
        faults.push(createFault('storage', 'the original planner returns another result'));
      return { result, faults };
    },
  };
}

/** Whether each spanner takes one-way edges, and `radii`. */
export const SPANNERS: Record<SpannerName, { readonly oneWay?: true; readonly radii?: true }> = {
  none: { oneWay: true },
  elkin: { radii: true },
  'wss-paper': { radii: true },
  wss: {},
  'directed-paper': { oneWay: true, radii: true },
  directed: { oneWay: true },
  greedy: { oneWay: true },
};

export function sampleRoadmapOptions(rng: Rng, oneWay: boolean): RoadmapOptions {
  const spanner = rng.pickItem(
    (Object.keys(SPANNERS) as SpannerName[]).filter((name) => !oneWay || SPANNERS[name].oneWay),
  );
  return {
    samples: rng.pickItem([1, 30, 60, 120, 200]),
    seed: rng.sampleInteger(1, 1000),
    spanner,
    ...(spanner !== 'none' && rng.sampleBoolean(0.5) && { stretch: rng.pickItem([3.5, 8]) }),
    ...(SPANNERS[spanner].radii && { radii: rng.pickItem(['geometric', 'uniform'] as const) }),
  };
}

/** Compares the result of `checkPath` or `checkMeshPath` with the oracle's faults. */
export function* checkFaults(check: { ok: boolean; firstFault?: object }, found: readonly Fault[]): Faults {
  const visible = found.find(({ kind }) => ['discontinuity', 'collision'].includes(kind));
  if (check.ok && visible) yield createFault('check', `the library's check passes the ${visible.kind}`);
  if (!check.ok && found.length === 0)
    yield createFault('check', `the library's check finds ${JSON.stringify(check.firstFault)}`);
}
