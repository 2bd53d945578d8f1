// Navigation trials on real maps, with crates that appear on the path and a pallet that is removed.
// In the environment, TRIALS sets their number, ONLY picks those whose name it matches, and PLOT_DIRECTORY names a directory to
// draw them in.
import { readFileSync, writeFileSync } from 'node:fs';
import { Random } from '../src/core/random.js';
import {
  createPlanner,
  pathThrough,
  renderSvg,
  updateWorld,
  type PlanarWorld,
  type Pose,
  type UpdatablePlanner,
  type Vehicle,
} from '../src/index.js';
import { loadWorld } from '../src/node/index.js';
import { computeOracleClearance } from '../test/support/oracle.js';
import { formatMetric, printTable, runParts, formatRatio, type Suite } from './harness.js';
import {
  createCrateSource,
  simulateDriving,
  computeDistance,
  samplePallet,
  type DriveResult,
  type Task,
} from './navigation-trial.js';

export const runNavigationSuite: Suite = (data, parts) => runParts({ trials: () => runTrials(data) }, parts);

const SHARED = { margin: 0.05, maxAcceleration: 1, maxLateralAcceleration: 0.8 };
const FOOTPRINT = [[0.5, 0.2], [-0.1, 0.2], [-0.1, -0.2], [0.5, -0.2]] as const; // prettier-ignore
const CAR = { drive: 'car', footprint: FOOTPRINT, wheelbase: 0.4, turningRadius: 0.6, maxSpeed: 1.5 } as const;
const TURNING = { maxSpeed: 1, maxTurnRate: 1.5, maxAngularAcceleration: 3 };
const VEHICLES = {
  car: { ...SHARED, ...CAR, reverse: true, maxSteeringRate: 0.5 },
  'forward car': { ...SHARED, ...CAR, maxSteeringRate: 2 },
  forklift: JSON.parse(readFileSync('environments/vehicles/forklift.json', 'utf8')) as Vehicle,
  differential: { ...SHARED, ...TURNING, drive: 'differential', radius: 0.22 },
  omni: { ...SHARED, ...TURNING, drive: 'omni', footprint: FOOTPRINT.map(([x, y]) => [x - 0.2, y]), reverse: true },
} satisfies Record<string, Vehicle>;
const MAPS = {
  depot: 'ros/nav2/depot.yaml',
  warehouse: 'ros/nav2/warehouse.yaml',
  willow: 'ros/willow/willow-2010-02-18-0.10.yaml',
};

const SETUPS = [
  ['depot', 'car', 'prm'],
  ['depot', 'forklift', 'lattice'],
  ['depot', 'omni', 'prm'],
  ['depot', 'car', 'lattice'],
  ['depot', 'differential', 'lattice-scsg'],
  ['depot', 'forklift', 'hybrid-astar'],
  ['depot', 'forward car', 'hybrid-astar'],
  ['depot', 'differential', 'astar'],
  ['depot', 'omni', 'ssg'],
  ['warehouse', 'forklift', 'hybrid-astar'],
  ['willow', 'car', 'hybrid-astar'],
  ['willow', 'differential', 'astar'],
] as const;

/** Trials are scheduled in this order. A car's searches on the two large maps take seconds, so those get fewer. */
const QUICK = SETUPS.filter(([map, , planner]) => map === 'depot' || planner !== 'hybrid-astar');
const SCHEDULE = [...SETUPS, ...QUICK, ...QUICK];

/** Metres from the start to the goal: at least in a straight line, and at most along the path. */
const MIN_ROUTE_LENGTH = 10;
const MAX_ROUTE_LENGTH = 50;
const MAX_CRATES = 3;
const TARGET = 1.2;

interface Trial extends Omit<DriveResult, 'poses'> {
  readonly setup: (typeof SETUPS)[number];
  /** Seconds with all the crates known from the start. Undefined if that drive did not arrive. */
  readonly informed: number | undefined;
}

async function runTrials(data: string): Promise<void> {
  const total = Number(process.env.TRIALS ?? 300);
  if (!(Number.isInteger(total) && total > 0)) throw new Error('TRIALS must be an integer from 1');
  const only = new RegExp(process.env.ONLY ?? '');
  const done: Trial[] = [];
  for (const setup of SETUPS) {
    const [map, kind, name] = setup;
    const seeds = Array.from({ length: total }, (_, trial) => trial + 1).filter(
      (seed) => SCHEDULE[(seed - 1) % SCHEDULE.length] === setup && only.test(getName(setup, seed)),
    );
    if (seeds.length === 0) continue;
    const world = (await loadWorld(`${data}/${MAPS[map]}`)) as PlanarWorld;
    const vehicle: Vehicle = VEHICLES[kind];
    const planner = createPlanner(name, world, { vehicle });
    for (const seed of seeds) done.push(createScenario(setup, planner, vehicle, seed));
  }
  printOutcomes(done);
  printReplans(done.filter(({ setup }) => setup[0] === 'depot'));
}

function getName(setup: Trial['setup'], seed: number): string {
  return [...setup, seed].join('-').replace(' ', '-');
}

/** Failures are printed, so that they can be repeated. */
function createScenario(setup: Trial['setup'], planner: UpdatablePlanner, vehicle: Vehicle, seed: number): Trial {
  const random = new Random(seed);
  for (;;) {
    const [start, goal] = [0, 1].map(() => sampleFreePose(planner.world, vehicle, random));
    if (computeDistance(start, goal) < MIN_ROUTE_LENGTH || computeDistance(start, goal) > MAX_ROUTE_LENGTH) continue;
    const first = planner.plan(start, goal, { smooth: false });
    if (first.status !== 'solved' || first.path.length > MAX_ROUTE_LENGTH) continue;

    // A grid may miss a passage that the robot fits, so reachability is tested with the planner itself.
    const createOraclePlanner = (world: PlanarWorld): UpdatablePlanner =>
      ['astar', 'ssg'].includes(planner.name)
        ? planner.updated(world)
        : createPlanner('hybrid-astar', world, { vehicle });
    const hasFeasibleRoute = (from: Pose, world: PlanarWorld): boolean =>
      createOraclePlanner(world).plan(from, goal, { smooth: false }).status === 'solved';
    const pallet = samplePallet(first.path, vehicle, random);
    const world = updateWorld(planner.world, { add: [pallet.obstacle] });
    if (!hasFeasibleRoute(start, world)) continue;
    const task: Task = { planner: planner.updated(world), vehicle, start, goal, seed, pallet };
    const count = 1 + Math.floor(MAX_CRATES * random.next());
    const { poses, ...run } = simulateDriving(
      task,
      createCrateSource(task, first.path.length, count, hasFeasibleRoute),
    );
    if (run.crates.length === 0 && run.arrived && run.minClearance > 0) continue;
    const baseline = simulateDriving({
      ...task,
      planner: task.planner.updated(updateWorld(world, { add: run.crates })),
    });
    const trial = { ...run, setup, informed: baseline.arrived ? baseline.time : undefined };
    const name = getName(setup, seed);
    if (!run.arrived || !baseline.arrived || Math.min(run.minClearance, baseline.minClearance) <= 0 || run.flips > 0)
      console.error(JSON.stringify({ name, ...trial, crates: undefined, informedGap: baseline.minClearance }));
    if (process.env.PLOT_DIRECTORY) {
      const title = `${name}: ${formatMetric(run.time)} s, and ${formatMetric(baseline.time)} s with the crates known`;
      const tracks = [poses, baseline.poses].map((each) => pathThrough(each));
      const svg = renderSvg(planner.world, {
        paths: tracks,
        obstacles: run.crates,
        robot: planner.robot,
        title,
        start,
        goal,
      });
      writeFileSync(`${process.env.PLOT_DIRECTORY}/${name}.svg`, svg);
    }
    return trial;
  }
}

function sampleFreePose(world: PlanarWorld, vehicle: Vehicle, random: Random): Pose {
  const { minX, minY, maxX, maxY } = world.bounds;
  for (;;) {
    const [x, y, theta] = [
      random.nextInRange(minX, maxX),
      random.nextInRange(minY, maxY),
      random.nextInRange(-Math.PI, Math.PI),
    ];
    if (computeOracleClearance(world, vehicle, { x, y, theta }, 1.1 * vehicle.margin!) > vehicle.margin!)
      return { x, y, theta };
  }
}

function printOutcomes(done: readonly Trial[]): void {
  const groups = SETUPS.map((setup) => [setup.join(', '), done.filter((trial) => trial.setup === setup)] as const);
  const rows = [...groups, ['All', done] as const]
    .filter(([, group]) => group.length > 0)
    .map(([name, group]) => {
      const computeSum = (valueOf: (trial: Trial) => number, subset: readonly Trial[] = group): number =>
        subset.reduce((total, trial) => total + valueOf(trial), 0);
      const timed = group.filter(({ arrived, informed }) => arrived && informed !== undefined);
      const ratios = timed.map(({ time, informed }) => time / informed!);
      return [
        name,
        group.length,
        computeSum(({ crates }) => crates.length),
        computeSum(({ arrived }) => +arrived),
        computeSum(({ minClearance }) => +(minClearance <= 0)),
        `${formatMetric(1000 * Math.min(...group.map(({ minClearance }) => minClearance)))} mm`,
        computeSum(({ switches }) => switches),
        computeSum(({ flips }) => flips),
        formatRatio(computeSum(({ time }) => time, timed) / computeSum(({ informed }) => informed!, timed)),
        `${ratios.filter((ratio) => ratio <= TARGET).length} of ${ratios.length}`,
        formatRatio(Math.max(...ratios)),
      ];
    });
  const header = [
    'Map, vehicle, planner',
    'Trials',
    'Crates',
    'Arrived',
    'Collisions',
    'Least gap',
    'Switches',
    'Flips',
  ];
  printTable(
    'Trials at 10 Hz, with 2 cm of noise, 60 ms of delay and a margin of 5 cm',
    [...header, 'Time against crates known', `Within ${formatRatio(TARGET)}`, 'Worst trial'],
    rows,
  );
}

function printReplans(done: readonly Trial[]): void {
  const names = [...new Set(done.map(({ setup }) => setup[2])), 'All'];
  const rows = names.map((name) => {
    const ms = done.flatMap(({ setup, replanMs }) => (name === 'All' || setup[2] === name ? replanMs : []));
    ms.sort((a, b) => a - b);
    const at = (quantile: number): string => `${formatMetric(ms[Math.ceil(quantile * ms.length) - 1] ?? NaN)} ms`;
    return [name, ms.length, at(0.5), at(0.99), at(1)];
  });
  printTable(
    'Ticks that replan on depot, with the repair',
    ['Planner', 'Ticks', 'Median', '99th percentile', 'Worst'],
    rows,
  );
}
