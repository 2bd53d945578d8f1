// Path quality with a vehicle and otherwise default options.
import { readFileSync } from 'node:fs';
import { Random } from '../src/core/random.js';
import { checkPath, createPlanner, createPrm, parsePaths, pathThrough, splitAtCusps, timePath } from '../src/index.js';
import type { Path, PlanarWorld, Pose, Vehicle } from '../src/index.js';
import { loadWorld } from '../src/node/index.js';
import { createChecker } from '../src/collision/checker.js';
import { loadSmacQueries } from './first-path.js';
import {
  formatMetric,
  findMedianRun,
  formatPercent,
  printTable,
  runParts,
  formatSeconds,
  formatRatio,
  expandPath,
  type Suite,
} from './harness.js';

export const runVehiclesSuite: Suite = (data, parts) =>
  runParts(
    {
      ...Object.fromEntries(
        Object.entries(MAPS).map(([name, file]) => [`trips-${name}`, () => runQueries(name, `${data}/ros/${file}`)]),
      ),
      smac: () => compareWithSmac(data),
      parking: () => runParking(data),
      race: () => runRace(`${data}/ros/racetrack`),
      speed: () => runSpeed(data),
    },
    parts,
  );

const MAPS = {
  depot: 'nav2/depot.yaml',
  warehouse: 'nav2/warehouse.yaml',
  willow: 'willow/willow-2010-02-18-0.10.yaml',
};
const PLANNERS = ['prm', 'lattice', 'lattice-scsg'] as const;
const SPEEDS = { maxSpeed: 1.5, maxAcceleration: 1, maxLateralAcceleration: 0.6 };
const SMAC_SETS = [
  ['depot', 'dubins'],
  ['depot', 'lattice'],
  ['depot', 'reeds-shepp'],
  ['100by100_20', 'dubins'],
  ['100by100_20', 'lattice'],
] as const;
const QUERY_COUNT = 100;
const LONG_PATH_LENGTH = 8;
const NEAR_WALL = 0.06;

const loadPlanarWorld = async (file: string): Promise<PlanarWorld> => (await loadWorld(file)) as PlanarWorld;
const computeSum = <Item>(items: readonly Item[], value: (item: Item) => number): number =>
  items.reduce((sum, item) => sum + value(item), 0);

/** Between random poses that are not themselves near a wall, and that the lattice joins. */
async function runQueries(map: string, file: string): Promise<void> {
  const world = await loadPlanarWorld(file);
  const vehicle = { drive: 'car', radius: 0.25, turningRadius: 0.5, reverse: true, ...SPEEDS } as const;
  const planners = PLANNERS.map((name) => createPlanner(name, world, { vehicle }));
  const offWalls = createChecker(world, { radius: vehicle.radius }, NEAR_WALL);
  const random = new Random(1);
  const { minX, minY, maxX, maxY } = world.bounds;
  const sampleFreePose = (): Pose => {
    for (;;) {
      const pose = {
        x: random.nextInRange(minX, maxX),
        y: random.nextInRange(minY, maxY),
        theta: random.nextInRange(-Math.PI, Math.PI),
      };
      if (offWalls.isPoseFree(pose.x, pose.y, 0)) return pose;
    }
  };
  const results: (Path | undefined)[][] = [];
  while (results.length < QUERY_COUNT) {
    const [start, goal] = [sampleFreePose(), sampleFreePose()];
    const fastest = expandPath(planners[2].plan(start, goal));
    if (fastest)
      results.push([...planners.slice(0, 2).map((planner) => expandPath(planner.plan(start, goal))), fastest]);
  }

  const common = results.filter((paths) => paths.every((path) => path !== undefined)) as Path[][];
  const checks = PLANNERS.map((_, column) => common.map((paths) => checkPath(world, paths[column], { vehicle })));
  const rows = PLANNERS.map((name, column) => {
    const formatRatioToPrm = (key: 'turning' | 'duration'): string =>
      formatRatio(computeSum(checks[column], (check) => check[key]!) / computeSum(checks[0], (check) => check[key]!));
    const long = checks[column].filter(({ length }) => length > LONG_PATH_LENGTH);
    const samples = common
      .map((paths) => paths[column])
      .filter(({ length }) => length > LONG_PATH_LENGTH)
      .flatMap((path) => Array.from({ length: Math.floor(path.length / 0.02) }, (_, step) => path.at(0.02 * step)));
    return [
      `\`${name}\``,
      formatSeconds(planners[column].stats.buildMs),
      results.filter((paths) => paths[column]).length,
      checks[column].filter(({ ok }) => !ok).length,
      formatRatioToPrm('turning'),
      formatRatioToPrm('duration'),
      formatPercent(computeSum(long, (check) => check.reverseLength) / computeSum(long, (check) => check.length)),
      `${((100 * samples.filter(({ x, y }) => !offWalls.isPoseFree(x, y, 0)).length) / samples.length).toFixed(2)}%`,
    ];
  });
  printTable(
    `Trips on ${map}`,
    ['Planner', 'Build', 'Solved', 'Faults', 'Turning', 'Driving time', 'In reverse', 'Near a wall'],
    rows,
  );
}

async function compareWithSmac(data: string): Promise<void> {
  const rows = [];
  for (const [map, kind] of SMAC_SETS) {
    const world = await loadPlanarWorld(`${data}/ros/nav2/${map}.yaml`);
    const turningRadius = kind === 'lattice' ? 0.5 : 0.4;
    const vehicle: Vehicle = { drive: 'car', radius: 0.22, turningRadius, reverse: kind === 'reeds-shepp', ...SPEEDS };
    const queries = loadSmacQueries(data, map, kind).filter(({ length }) => length !== undefined);
    const cells = (['prm', 'lattice'] as const).map((name) => {
      const planner = createPlanner(name, world, { vehicle });
      const both = queries
        .map((query) => ({ query, path: expandPath(planner.plan(query.start, query.goal)) }))
        .filter(({ path }) => path);
      return [
        both.length,
        (computeSum(both, ({ path }) => path!.length) / computeSum(both, ({ query }) => query.length!)).toFixed(3),
      ];
    });
    rows.push([`${map}, ${kind}`, queries.length, ...cells.flat()]);
  }
  printTable(
    "Length over Smac's",
    ['Queries', 'Smac solves', '`prm` of those', 'Length', '`lattice` of those', 'Length'],
    rows,
  );
}

async function runParking(data: string): Promise<void> {
  const cases = [1, 3, 5, 7, 9, 11, 13, 15, 17, 19];
  const columns: (string | number)[][] = [];
  for (const number of cases) {
    const world = await loadPlanarWorld(`${data}/tpcap/Case${number}.csv`);
    const vehicle: Vehicle = { drive: 'car', ...world.robot, turningRadius: 3, reverse: true };
    const path = expandPath(
      createPrm(world, { vehicle }).growUntilSolved(world.start!, world.goal!, { timeLimit: 30 }),
    )!;
    const { cusps, clearance } = checkPath(world, path, { vehicle });
    columns.push([
      cusps,
      ...[Math.min(...splitAtCusps(path).map(({ length }) => length)), clearance].map((value) => value.toFixed(2)),
    ]);
  }
  const rows = ['Changes of gear', 'Shortest move, m', 'Least clearance, m'].map((label, row) => [
    label,
    ...columns.map((column) => column[row]),
  ]);
  printTable('TPCAP with `prm`', ['Case', ...cases.map(String)], rows);
}

/** Along the first 45% of the track's race line, which is timed by the same limits. */
async function runRace(directory: string): Promise<void> {
  const world = await loadPlanarWorld(`${directory}/Spielberg_map.yaml`);
  const [whole] = parsePaths(readFileSync(`${directory}/Spielberg_raceline.csv`));
  const line = whole.slice(0, Math.floor(0.45 * whole.length) + 1);
  const limits = { maxSpeed: 8, maxAcceleration: 4, maxLateralAcceleration: 8 };
  const best = timePath(pathThrough(line), limits).duration;
  const vehicle: Vehicle = { drive: 'car', radius: 0.15, turningRadius: 0.75, ...limits };
  const planners = [
    createPrm(world, { space: 'dubins', turningRadius: 0.75, robot: { radius: 0.15 } }),
    createPrm(world, { vehicle }),
  ];
  const rows = planners.map((planner) => {
    const path = expandPath(planner.growUntilSolved(line[0], line[line.length - 1], { timeLimit: 60 }))!;
    const { duration } = timePath(path, limits);
    return [
      planner.options.vehicle ? 'With a vehicle' : 'Shortest',
      `${formatMetric(path.length)} m`,
      `${formatMetric(duration)} s`,
      formatRatio(duration / best),
    ];
  });
  printTable(
    `Spielberg, where the race line takes ${formatMetric(best)} s`,
    ['`prm`', 'Length', 'Time', 'Over the race line'],
    rows,
  );
}

/** The two planners are interleaved by query, and each query's time is the minimum of three rounds. */
async function runSpeed(data: string): Promise<void> {
  const world = await loadPlanarWorld(`${data}/ros/${MAPS.depot}`);
  const queries = loadSmacQueries(data, 'depot', 'dubins');
  const rows = [false, true].map((reverse) => {
    const planners = [
      createPrm(world, {
        space: reverse ? 'reeds-shepp' : 'dubins',
        turningRadius: 0.4,
        robot: { radius: 0.22 },
        samples: 10_000,
      }),
      createPrm(world, { vehicle: { drive: 'car', radius: 0.22, turningRadius: 0.4, reverse, ...SPEEDS } }),
    ];
    const timings = queries.map(() => [Infinity, Infinity]);
    for (let round = 0; round < 3; round++) {
      queries.forEach(({ start, goal }, query) =>
        planners.forEach((planner, side) => {
          const startTime = performance.now();
          expandPath(planner.plan(start, goal));
          timings[query][side] = Math.min(timings[query][side], performance.now() - startTime);
        }),
      );
    }
    const medians = [0, 1].map((side) => findMedianRun(timings, (pair) => pair[side])[side]);
    const [shortened, finished] = [0, 1].map((side) => computeSum(timings, (pair) => pair[side]));
    const worst = Math.max(...timings.map((pair) => pair[1]));
    return [
      reverse ? 'Reverses' : 'Forward only',
      ...medians.map((ms) => `${formatMetric(ms)} ms`),
      formatRatio(medians[1] / medians[0]),
      formatRatio(finished / shortened),
      `${formatMetric(worst)} ms`,
    ];
  });
  printTable(
    'A `prm` query on depot',
    ['Car', 'Shortened', 'Finished', 'Ratio', 'Ratio of the means', 'Slowest finished'],
    rows,
  );
}
