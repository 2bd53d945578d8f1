// The subgoal graphs against our own A*, and Tree Cache against optimal, on the game maps.
import assert from 'node:assert/strict';
import type { Query } from '../src/io/tables/queries.js';
import { createAstarDh } from '../src/planners/grid/search/astar-dh.js';
import { createAstar } from '../src/planners/grid/search/astar.js';
import type { GridPlanner } from '../src/planners/grid/grid-planner.js';
import { createNlevel, createSsg, createTsg } from '../src/planners/grid/subgoals/subgoal-planners.js';
import { createTreeCache, type TreeCacheOptions } from '../src/planners/grid/trees/tree-cache.js';
import { loadQueries, loadWorld } from '../src/node/load.js';
import type { OccupancyWorld } from '../src/world/world.js';
import {
  formatMetric,
  formatMebibytes,
  findMedianRun,
  formatPercent,
  printTable,
  runParts,
  formatSeconds,
  formatRatio,
  expandPath,
  type Suite,
} from './harness.js';

const GAME_MAPS = [
  'bg512/AR0011SR',
  'bg512/AR0012SR',
  'dao/arena2',
  'dao/brc202d',
  'dao/den520d',
  'sc1/AcrosstheCape',
  'sc1/Aftershock',
  'sc1/Aurora',
];
const ROWS_PER_MAP = 1000;
/** The queries are repeated for at least this duration. */
const TIMING_MS = 300;

interface Scenario {
  readonly name: string;
  readonly map: OccupancyWorld;
  readonly queries: readonly Query[];
}

interface Run {
  readonly stats: GridPlanner['stats'];
  readonly micros: number;
  /** Each path's length against the scenario's. */
  readonly ratios: readonly number[];
}

const SEARCHES: Readonly<Record<string, (map: OccupancyWorld) => GridPlanner>> = {
  astar: createAstar,
  'astar-dh': createAstarDh,
  ssg: createSsg,
  tsg: createTsg,
  nlevel: createNlevel,
  'ssg, no pivots': (map) => createSsg(map, { pivots: 0 }),
  'tsg, no pivots': (map) => createTsg(map, { pivots: 0 }),
  'nlevel, no pivots': (map) => createNlevel(map, { pivots: 0 }),
};

const TREES: readonly TreeCacheOptions[] = [
  { roots: 1, lca: 'none', placement: 'regular' },
  { roots: 1, lca: 'rmq', placement: 'regular' },
  { roots: 12, lca: 'none', placement: 'regular' },
  { roots: 12, lca: 'rmq', placement: 'regular' },
  { roots: 12, lca: 'walk', placement: 'shape' },
  { roots: 12, lca: 'rmq', placement: 'shape' },
];

export const runGridSuite: Suite = async (data, parts) => {
  const scenarios = await Promise.all(GAME_MAPS.map((name) => loadScenario(data, name)));
  await runParts({ subgoals: () => runSubgoals(scenarios), 'tree-cache': () => runTreeCache(scenarios) }, parts);
};

async function loadScenario(data: string, name: string): Promise<Scenario> {
  const file = `${data}/movingai/${name}.map`;
  const rows = (await loadQueries(`${file}.scen`)).filter(
    ({ optimalLength = 0 }) => 0 < optimalLength && optimalLength < Infinity,
  );
  const queries = rows.filter((_, row) => row % Math.ceil(rows.length / ROWS_PER_MAP) === 0);
  return { name: name.split('/')[1], map: (await loadWorld(file)) as OccupancyWorld, queries };
}

const computeMean = (values: readonly number[]): number => values.reduce((a, b) => a + b) / values.length;

function measureRun(planner: GridPlanner, queries: readonly Query[]): Run {
  const ratios = queries.map(({ start, goal, optimalLength = 0, line }) => {
    const result = planner.plan(start, goal);
    assert.ok(result.status === 'solved', `${planner.name}, line ${line}`);
    if (planner.guarantee.kind === 'optimal') assert.ok(Math.abs(result.path.length - optimalLength) <= 0.006);
    return result.path.length / optimalLength;
  });
  const passes: number[] = [];
  for (let total = 0; total < TIMING_MS; total += passes[passes.length - 1]) {
    const startTime = performance.now();
    for (const { start, goal } of queries) expandPath(planner.plan(start, goal));
    passes.push(performance.now() - startTime);
  }
  return { stats: planner.stats, micros: (1000 * findMedianRun(passes, (ms) => ms)) / queries.length, ratios };
}

function runSubgoals(scenarios: readonly Scenario[]): void {
  const names = Object.keys(SEARCHES);
  const runs = scenarios.map(({ map, queries }) => names.map((name) => measureRun(SEARCHES[name](map), queries)));
  const computeMeanOverMaps = (value: (runsOfMap: Run[]) => number): number => computeMean(runs.map(value));
  printTable(
    "Grid searches: mean µs a query, with the path's segments",
    ['Map', ...names],
    scenarios.map(({ name }, map) => [name, ...runs[map].map((run) => formatMetric(run.micros))]),
  );
  printTable(
    'Grid searches: means of the game maps',
    ['Planner', 'µs a query', 'Speed-up of the mean', "Mean of the maps' speed-ups", 'Build', 'Size'],
    names.map((name, i) => [
      name,
      formatMetric(computeMeanOverMaps((row) => row[i].micros)),
      formatRatio(computeMeanOverMaps((row) => row[0].micros) / computeMeanOverMaps((row) => row[i].micros)),
      formatRatio(computeMeanOverMaps((row) => row[0].micros / row[i].micros)),
      formatSeconds(computeMeanOverMaps((row) => row[i].stats.buildMs)),
      formatMebibytes(computeMeanOverMaps((row) => row[i].stats.bytes)),
    ]),
  );
  const ssg = names.indexOf('ssg');
  printTable(
    'Building ssg (the first build of the process includes compiling)',
    ['Map', 'Cells', 'Subgoals', 'Edges', 'Build'],
    scenarios.map(({ name, map }, i) => {
      const { vertices, edges, buildMs } = runs[i][ssg].stats;
      return [name, `${map.width} × ${map.height}`, vertices, edges, formatSeconds(buildMs)];
    }),
  );
}

function runTreeCache(scenarios: readonly Scenario[]): void {
  const rows = TREES.map((options) => {
    const runs = scenarios.map(({ map, queries }) => measureRun(createTreeCache(map, options), queries));
    const excesses = runs.map(({ ratios }) => computeMean(ratios) - 1);
    const ofTotals = runs.map(({ ratios }, map) => {
      const optimal = scenarios[map].queries.map((query) => query.optimalLength!);
      return computeMean(ratios.map((ratio, row) => ratio * optimal[row])) / computeMean(optimal) - 1;
    });
    return [
      `${options.roots}, ${options.placement}`,
      `${options.lca}`,
      formatPercent(computeMean(excesses)),
      formatPercent(Math.max(...excesses)),
      formatPercent(computeMean(ofTotals)),
      formatMetric(computeMean(runs.map((run) => run.micros))),
      formatMetric(Math.max(...runs.map(({ stats }) => stats.bytes / stats.vertices / options.roots!))),
      formatSeconds(computeMean(runs.map((run) => run.stats.buildMs))),
    ];
  });
  const excess = ['Mean excess of a path', 'The same, worst map', 'Excess of the mean length'];
  printTable(
    'Tree Cache on the game maps',
    ['Roots', 'LCA', ...excess, 'µs a query', 'Bytes a free cell and tree, worst map', 'Build'],
    rows,
  );
}
