// Roadmaps with an automatic sample count: success rate, path length and build time.
import { readdirSync, readFileSync } from 'node:fs';
import { createPlanner, type PlanarWorld, type Pose, type PrmOptions, type Vehicle } from '../src/index.js';
import { loadWorld } from '../src/node/index.js';
import { createFloorPlan, toOccupancyWorld, sampleRoomQueries } from '../test/support/buildings.js';
import { formatMetric, printTable, formatSeconds } from './harness.js';

type PosePair = readonly [start: Pose, goal: Pose];
type Lengths = (number | undefined)[];

const UNIFORM = { samples: 10_000 };
const QUERY_COUNT = 20;

function computeLengths(
  planner: { plan(start: Pose, goal: Pose): { path?: { length: number } } | object },
  posePairs: readonly PosePair[],
): Lengths {
  return posePairs.map((posePair) => (planner.plan(...posePair) as { path?: { length: number } }).path?.length);
}

function measureRun(
  world: PlanarWorld,
  options: PrmOptions,
  posePairs: readonly PosePair[],
): { samples: number; buildMs: number; lengths: Lengths } {
  const started = performance.now();
  // A copy, so that each build creates its own spatial index.
  const planner = createPlanner('prm', structuredClone(world), options);
  return {
    samples: planner.options.samples,
    buildMs: performance.now() - started,
    lengths: computeLengths(planner, posePairs),
  };
}

const countSolved = (lengths: Lengths): number => lengths.filter((length) => length !== undefined).length;
const computeSum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** The path lengths of the queries that both solved. */
function getPairs(ours: Lengths, peerResults: Lengths): (readonly [number, number])[] {
  return ours.flatMap((length, posePair) =>
    length && peerResults[posePair] ? [[length, peerResults[posePair]] as const] : [],
  );
}

/** Every roadmap is compared with one reference: the car's lattice, post-processed, with the same costs or none. */
function compareWithLattice(
  title: string,
  world: PlanarWorld,
  radius: number,
  turningRadius: number,
  posePairs: readonly PosePair[],
): void {
  const robot = { radius };
  const vehicle: Vehicle = { drive: 'car', radius, turningRadius };
  const byLength = computeLengths(createPlanner('lattice', world, { vehicle, inflation: 0 }), posePairs);
  const byCost = computeLengths(createPlanner('lattice', world, { vehicle }), posePairs);
  const cases: [string, PrmOptions, Lengths][] = [
    ['`r2`', { robot }, byLength],
    ['`se2`', { robot, space: 'se2' }, byLength],
    ['`dubins`', { robot, space: 'dubins', turningRadius }, byLength],
    ['`dubins`, uniform', { robot, space: 'dubins', turningRadius, ...UNIFORM }, byLength],
    ['A car', { vehicle }, byCost],
  ];
  const rows = cases.map(([label, options, reference]) => {
    const { samples, buildMs, lengths } = measureRun(world, options, posePairs);
    const ratios = getPairs(lengths, reference).map(([ours, theirs]) => ours / theirs);
    const [mean, worst] =
      ratios.length > 0
        ? [computeSum(ratios) / ratios.length, Math.max(...ratios)].map((ratio) => ratio.toFixed(3))
        : ['', ''];
    return [
      label,
      formatMetric(samples),
      formatSeconds(buildMs),
      countSolved(lengths),
      countSolved(reference),
      mean,
      worst,
    ];
  });
  printTable(
    title,
    [
      'Roadmap',
      'Samples',
      'Build',
      `Solved of ${posePairs.length}`,
      'The lattice solves',
      "Length over the lattice's",
      'Worst',
    ],
    rows,
  );
}

function readRows(file: string, separator: string): string[][] {
  const lines = readFileSync(file, 'utf8').trim().split('\n');
  return lines.filter((line) => /^[-\d]/.test(line)).map((line) => line.split(separator));
}

const parsePose = (row: readonly string[], at: number): Pose => ({ x: +row[at], y: +row[at + 1], theta: +row[at + 2] });

async function loadPlanarWorld(file: string): Promise<PlanarWorld> {
  return (await loadWorld(file)) as PlanarWorld;
}

export async function runFitOnTrack(data: string): Promise<void> {
  const world = await loadPlanarWorld(`${data}/ros/racetrack/Spielberg_map.yaml`);
  const line = readRows(`${data}/ros/racetrack/Spielberg_raceline.csv`, ';');
  const posePair = [parsePose(line[0], 1), parsePose(line[Math.floor(0.45 * line.length)], 1)] as const;
  compareWithLattice('A race track, 45% of a lap', world, 0.15, 0.75, [posePair]);
}

export function runFitOnFloor(): void {
  const floor = createFloorPlan(5, 13, 6);
  compareWithLattice(
    `A floor of ${floor.width} × ${floor.height} m`,
    toOccupancyWorld(floor),
    0.3,
    0.5,
    sampleRoomQueries(floor, QUERY_COUNT),
  );
}

export function runFitInOffice(): void {
  const office = createFloorPlan(2, 3, 4, 0.5);
  compareWithLattice(
    'An office with doors between its rooms',
    toOccupancyWorld(office),
    0.3,
    0.5,
    sampleRoomQueries(office, QUERY_COUNT),
  );
}

export async function runFitInSmallWorlds(data: string): Promise<void> {
  const loadWorlds = (directory: string, ending: string): Promise<PlanarWorld[]> =>
    Promise.all(
      readdirSync(directory)
        .filter((name) => name.endsWith(ending))
        .map((name) => loadPlanarWorld(`${directory}/${name}`)),
    );
  const [examples, parking] = [await loadWorlds('environments', '.json'), await loadWorlds(`${data}/tpcap`, '.csv')];
  const cases: [string, PlanarWorld[], (world: PlanarWorld) => PrmOptions][] = [
    ['environments/, `r2`', examples, () => ({})],
    ['environments/, `dubins`', examples, () => ({ space: 'dubins' })],
    ['TPCAP, `reeds-shepp`', parking, () => ({ space: 'reeds-shepp', turningRadius: 3 })],
    [
      'TPCAP, a car',
      parking,
      ({ robot }) => ({ vehicle: { drive: 'car', ...robot, turningRadius: 3, reverse: true } as Vehicle }),
    ],
  ];
  const rows = cases.map(([label, worlds, optionsFor]) => {
    const runs = worlds.map((world) =>
      [{}, UNIFORM].map((count) =>
        measureRun(world, { ...optionsFor(world), ...count }, [[world.start as Pose, world.goal as Pose]]),
      ),
    );
    const cells = [0, 1].flatMap((side) => [
      formatSeconds(computeSum(runs.map((run) => run[side].buildMs)) / runs.length),
      countSolved(runs.flatMap((run) => run[side].lengths)),
    ]);
    return [
      label,
      worlds.length,
      formatMetric(computeSum(runs.map(([fitted]) => fitted.samples)) / runs.length),
      ...cells,
    ];
  });
  printTable(
    'Small worlds',
    ['Work', 'Worlds', 'Mean samples', 'Mean build', 'Solved', 'Build of 10,000 uniform', 'Solved'],
    rows,
  );
}

export async function compareFitWithSmac(data: string): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const map of ['depot', '100by100_20']) {
    const world = await loadPlanarWorld(`${data}/ros/nav2/${map}.yaml`);
    const queries = readRows(`${data}/smac/${map}-dubins.csv`, ',');
    const smac = queries.map((row) => (row[6] === 'solved' ? +row[9] : undefined));
    const posePairs = queries.map((row) => [parsePose(row, 0), parsePose(row, 3)] as const);
    for (const count of [{}, UNIFORM]) {
      const { samples, buildMs, lengths } = measureRun(
        world,
        { vehicle: { drive: 'car', radius: 0.22, turningRadius: 0.4 }, ...count },
        posePairs,
      );
      const pairs = getPairs(lengths, smac);
      const means = [0, 1].map((side) => (computeSum(pairs.map((pair) => pair[side])) / pairs.length).toFixed(2));
      rows.push([
        map,
        `${formatMetric(samples)} ${count === UNIFORM ? 'uniform' : 'fitted'}`,
        formatSeconds(buildMs),
        countSolved(lengths),
        countSolved(smac),
        ...means,
      ]);
    }
  }
  printTable(
    "A car that only drives forward, on Smac's queries",
    ['Map', 'Samples', 'Build', 'Solved', 'Smac solves', 'Mean length', "Smac's"],
    rows,
  );
}
