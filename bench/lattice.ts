// Lattices: the default planner on a small and a large map, and our versions of the tables of Uras and Koenig.
import { readFileSync } from 'node:fs';
import type { Planner } from '../src/core/planner.js';
import { parseControlSet } from '../src/io/control-sets/parse-control-set.js';
import { createLatticeScsg, createLatticeSg } from '../src/planners/lattice/subgoals/create.js';
import { createLattice } from '../src/planners/lattice/lattice-planner.js';
import type {
  LatticeScsgOptions,
  LatticeSgOptions,
  ReachabilityKind,
  SharedLatticeOptions,
} from '../src/planners/lattice/options.js';
import type { SubgoalPlanner } from '../src/planners/lattice/subgoals/subgoal-planner.js';
import { buildOnThreads } from '../src/node/build-on-threads.js';
import { loadWorld } from '../src/node/load.js';
import { occupancyWorld } from '../src/world/occupancy-world.js';
import type { OccupancyWorld } from '../src/world/world.js';
import {
  formatMetric,
  formatMebibytes,
  formatPercent,
  printTable,
  runParts,
  formatSeconds,
  formatRatio,
  type Suite,
} from './harness.js';
import {
  runQueries,
  solveByAStar,
  solveFromHubs,
  measureInterleavedSpeedup,
  type Query,
  type Run,
} from './lattice-measure.js';
import { runWallsAmongBoxes, runWallsInRooms, runWallsOnOpenFloor } from './lattice-walls.js';

interface Setup {
  readonly title: string;
  readonly world: OccupancyWorld;
  readonly primitives: SharedLatticeOptions['primitives'];
  readonly queries: readonly Query[];
  /** A* with the straight-line heuristic took `baselineMs` on average over the first `baselineCount` queries. */
  readonly baselineMs: number;
  readonly baselineCount: number;
  /** The baseline A*, if it is fast enough to rerun for each planner. */
  readonly aStar?: Planner;
}

type Row = (string | number)[];

const QUERIES = 1000;
/** The number of those queries used by the parts that rerun A* for every row. */
const SAMPLE = { sideBySide: 100, stretch: 200 };
const AURORA_HUBS = Number(process.env.ROADSPAN_AURORA_HUBS ?? 10);
const AURORA_BASELINE = Math.min(QUERIES, Number(process.env.ROADSPAN_AURORA_BASELINE ?? 30));
/** Turns off everything that we add to the paper's method. */
const AS_IN_PAPER = { placement: 'paper', smooth: false, landmarks: 0, weight: 1 } as const;

export const runLatticeSuite: Suite = (data, parts) => {
  const loadBenchmarkWorld = async (name: string): Promise<OccupancyWorld> =>
    (await loadWorld(`${data}/movingai/${name}.map`)) as OccupancyWorld;
  const unicycle = parseControlSet(readFileSync(`${data}/sbpl/mprim/unicycle_noturninplace.mprim`));
  const arena2 = memoizeFactory(async () =>
    setUp('arena2, unicycle_noturninplace', await loadBenchmarkWorld('dao/arena2'), unicycle, QUERIES),
  );
  const createSampledSetup = async (count: number): Promise<Setup> =>
    setUp('arena2, unicycle_noturninplace', await loadBenchmarkWorld('dao/arena2'), unicycle, count);
  const small = memoizeFactory(async () =>
    setUp('arena, unicycle_noturninplace', await loadBenchmarkWorld('dao/arena'), unicycle, QUERIES),
  );
  const aurora = memoizeFactory(async () => setUpAurora(await loadBenchmarkWorld('sc1/Aurora')));
  return runParts(
    {
      arena: async () => runDefaults(await arena2()),
      'defaults-arena2': async () => comparePlanners(await createSampledSetup(SAMPLE.sideBySide), true),
      stretch: async () => runBoundedSuboptimal(await createSampledSetup(SAMPLE.stretch)),
      'walls-rooms': runWallsInRooms,
      'walls-boxes': () => runWallsAmongBoxes(data),
      'walls-open': runWallsOnOpenFloor,
      table1: async () => runOptimalGraphs(await arena2(), await small()),
      table2: async () => runSpanners(await small()),
      table3: async () =>
        runStronglyConnected('Table 3', await arena2(), {
          distance: [75],
          freespace: [75, 125],
          canonical: [75, 125, 150],
        }),
      additions: async () => runAdditions(await arena2()),
      table5: async () =>
        runWeightedSearch(
          setUp('the middle of Aurora, urban', cropCenter(await loadBenchmarkWorld('sc1/Aurora'), 300), 'urban', 40),
        ),
      aurora: async () => runDefaults(await aurora()),
      'defaults-aurora': async () => comparePlanners(await aurora(), false),
      table4: async () => runStronglyConnected('Table 4', await aurora(), { freespace: [20], canonical: [20, 40] }),
    },
    parts,
  );
};

function memoizeFactory<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}

function setUp(title: string, world: OccupancyWorld, primitives: Setup['primitives'], count: number): Setup {
  const aStar = createLattice(world, { primitives, heuristic: 'euclid' });
  return { title, world, primitives, aStar, baselineCount: count, ...solveByAStar(aStar, count) };
}

function setUpAurora(world: OccupancyWorld): Setup {
  const aStar = createLattice(world, { primitives: 'urban', heuristic: 'euclid' });
  const queries = solveFromHubs(aStar, QUERIES, AURORA_HUBS);
  const { ms, worstRatio } = runQueries(aStar, queries.slice(0, AURORA_BASELINE));
  if (worstRatio > 1 + 1e-6) throw new Error('A* and Dijkstra disagree');
  const title = `Aurora, urban (queries to and from ${AURORA_HUBS} hubs; A* on the first ${AURORA_BASELINE})`;
  return { title, world, primitives: 'urban', queries, baselineMs: ms, baselineCount: AURORA_BASELINE };
}

function cropCenter({ width, height, blocked }: OccupancyWorld, side: number): OccupancyWorld {
  const first = ((height - side) >> 1) * width + ((width - side) >> 1);
  const cells = Array.from(
    { length: side * side },
    (_, cell) => blocked[first + Math.floor(cell / side) * width + (cell % side)],
  );
  return occupancyWorld({ width: side, height: side, blocked: cells });
}

const RESULT_HEADER = ['Speed-up', 'Mean cost', 'Worst cost'];

/** The speed-up is always over the queries that the baseline ran. */
function measureRun(setup: Setup, planner: Planner): { run: Run; cells: Row } {
  const { queries, baselineCount, baselineMs, aStar } = setup;
  const run = runQueries(planner, queries);
  const speedUp = aStar
    ? measureInterleavedSpeedup(planner, aStar, queries)
    : baselineMs / runQueries(planner, queries.slice(0, baselineCount)).ms;
  return { run, cells: [formatRatio(speedUp), run.meanRatio.toFixed(3), run.worstRatio.toFixed(3)] };
}

const GRAPH_HEADER = [
  'Build',
  'Tables',
  'Rest',
  'Subgoals',
  'Edges',
  'Connect ms',
  'Search ms',
  'Refine ms',
  ...RESULT_HEADER,
];

/** Subgoals and edges are reported as ratios of the lattice's states and moves. */
function formatGraphCells(setup: Setup, planner: SubgoalPlanner): Row {
  const { buildMs, tableBytes, bytes, vertices, states, edges, moves } = planner.stats;
  const { run, cells } = measureRun(setup, planner);
  return [
    formatSeconds(buildMs),
    ...[tableBytes, bytes - tableBytes].map(formatMebibytes),
    ...[vertices / states, edges / moves].map(formatPercent),
    ...[run.connectMs, run.searchMs, run.refineMs].map(formatMetric),
    ...cells,
  ];
}

function formatHeading(name: string, { title, baselineMs }: Setup): string {
  return `${name}: ${title}; A* takes ${formatMetric(baselineMs)} ms`;
}

async function runDefaults(setup: Setup): Promise<void> {
  const { world, primitives } = setup;
  const planner = createLatticeScsg(world, { primitives });
  const peak = formatMebibytes(1024 * process.resourceUsage().maxRSS);
  const { largestComponent } = planner.stats;
  const row = [
    largestComponent.toLocaleString('en-US'),
    planner.options.bound,
    peak,
    ...formatGraphCells(setup, planner),
  ];
  const threaded = await buildOnThreads('lattice-scsg', world, { primitives, threads: 2 });
  const header = ['Largest component', 'Bound', 'Peak memory so far', ...GRAPH_HEADER, 'Build on 2 threads'];
  printTable(formatHeading('lattice-scsg with its defaults', setup), header, [
    [...row, formatSeconds(threaded.stats.buildMs)],
  ]);
}

/** Compares the planners with their defaults. `lattice-sg` is for small lattices only. */
function comparePlanners(setup: Setup, withOptimalGraph: boolean): void {
  const { world, primitives, queries, baselineCount, baselineMs } = setup;
  const scsg = createLatticeScsg(world, { primitives });
  const planners: [string, Planner][] = [
    ['`lattice`', createLattice(world, { primitives })],
    ...[1, 1.5, 2].map((weight): [string, Planner] => [
      `\`lattice\`, \`2d\`, weight ${weight}`,
      createLattice(world, { primitives, heuristic: '2d', weight }),
    ]),
    ['`lattice-scsg`', scsg],
  ];
  if (withOptimalGraph) planners.unshift(['`lattice-sg`', createLatticeSg(world, { primitives })]);
  const timed = queries.slice(0, baselineCount);
  const rows = planners.map(([label, planner]) => {
    const { ms, meanRatio, p95Ratio, worstRatio } = runQueries(planner, timed);
    return [
      label,
      formatSeconds(planner.stats.buildMs),
      `${formatMetric(ms)} ms`,
      formatRatio(setup.aStar ? measureInterleavedSpeedup(planner, setup.aStar, timed) : baselineMs / ms),
      planner === scsg ? '' : formatRatio(measureInterleavedSpeedup(scsg, planner, timed)),
      ...[meanRatio, p95Ratio, worstRatio].map((ratio) => ratio.toFixed(3)),
    ];
  });
  const header = [
    'Planner',
    'Build',
    'Query',
    'Over A\\*',
    '`lattice-scsg` over it',
    'Mean cost',
    '95th percentile',
    'Worst cost',
  ];
  printTable(formatHeading(`The defaults side by side, on ${timed.length} queries`, setup), header, rows);
}

function runBoundedSuboptimal(setup: Setup): void {
  const rows = [undefined, 1.3].map((stretch) => {
    const planner = createLatticeScsg(setup.world, { primitives: setup.primitives, stretch });
    const { run, cells } = measureRun(setup, planner);
    if (run.worstRatio > (stretch ?? Infinity) + 1e-6) throw new Error(`a path is over the stretch of ${stretch}`);
    return [
      stretch ?? 'none',
      formatSeconds(planner.stats.buildMs),
      formatMebibytes(planner.stats.bytes),
      formatMetric(run.ms),
      ...cells,
    ];
  });
  const title = formatHeading(`lattice-scsg with a stretch, on ${setup.queries.length} queries`, setup);
  printTable(title, ['Stretch', 'Build', 'Size', 'Query ms', ...RESULT_HEADER], rows);
}

function measureOptimalCells(setup: Setup, options: LatticeSgOptions): Row {
  const planner = createLatticeSg(setup.world, { primitives: setup.primitives, landmarks: 0, ...options });
  return formatGraphCells(setup, planner);
}

function runOptimalGraphs(large: Setup, small: Setup): void {
  const tables: [Setup, Required<LatticeSgOptions>['construction'][], number[]][] = [
    [large, ['grow'], [50]],
    [small, ['grow', 'prune'], [30, 50]],
  ];
  for (const [setup, constructions, bounds] of tables) {
    const rows = constructions.flatMap((construction) =>
      (['distance', 'freespace'] as const).flatMap((reach) =>
        bounds.map((bound) => [
          construction,
          reach,
          bound,
          ...measureOptimalCells(setup, { construction, reach, bound }),
        ]),
      ),
    );
    printTable(formatHeading('Table 1', setup), ['Construction', 'Reach', 'Bound', ...GRAPH_HEADER], rows);
  }
}

function runSpanners(setup: Setup): void {
  const rows = [1, 1.5, 2, 3].map((stretch) => [stretch, ...measureOptimalCells(setup, { bound: 50, stretch })]);
  printTable(formatHeading('Table 2, grown with freespace reach 50', setup), ['Stretch', ...GRAPH_HEADER], rows);
}

async function measureStrongCells(setup: Setup, options: LatticeScsgOptions): Promise<Row> {
  const planner = await buildOnThreads('lattice-scsg', setup.world, {
    primitives: setup.primitives,
    ...options,
  });
  const { accessSubgoals = 0, states } = planner.stats;
  return [formatPercent(accessSubgoals / states), ...formatGraphCells(setup, planner)];
}

async function runStronglyConnected(
  name: string,
  setup: Setup,
  bounds: Partial<Record<ReachabilityKind, number[]>>,
): Promise<void> {
  const rows: Row[] = [];
  for (const reach of Object.keys(bounds) as ReachabilityKind[]) {
    for (const bound of bounds[reach] ?? [])
      rows.push([reach, bound, ...(await measureStrongCells(setup, { ...AS_IN_PAPER, reach, bound }))]);
  }
  printTable(formatHeading(name, setup), ['Reach', 'Bound', 'Access', ...GRAPH_HEADER], rows);
}

async function runAdditions(setup: Setup): Promise<void> {
  const rows: Row[] = [['none', ...(await measureStrongCells(setup, AS_IN_PAPER))]];
  let options: LatticeScsgOptions = AS_IN_PAPER;
  for (const name of Object.keys(AS_IN_PAPER)) {
    options = { ...options, [name]: undefined };
    rows.push([`and \`${name}\``, ...(await measureStrongCells(setup, options))]);
  }
  printTable(formatHeading('Additions to the paper', setup), ['Added', 'Access', ...GRAPH_HEADER], rows);
}

function runWeightedSearch(setup: Setup): void {
  const rows = (['euclid', '2d', 'walls'] as const).flatMap((heuristic) =>
    [1, 1.5, 2, 3].map((weight) => {
      const planner = createLattice(setup.world, { primitives: setup.primitives, heuristic, weight });
      return [heuristic, weight, ...measureRun(setup, planner).cells];
    }),
  );
  printTable(formatHeading('Table 5', setup), ['Heuristic', 'Weight', ...RESULT_HEADER], rows);
}
