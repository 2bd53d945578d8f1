// Tracks planned paths with a car of limited steering rate. The environment variable TRIALS sets the trial count.
import { readdirSync, readFileSync } from 'node:fs';
import { Random } from '../src/core/random.js';
import {
  createPlanner,
  timePath,
  Tracker,
  type Path,
  type PlanarWorld,
  type Pose,
  type Vehicle,
} from '../src/index.js';
import { loadWorld } from '../src/node/index.js';
import { computeOracleClearance } from '../test/support/oracle.js';
import {
  formatMetric,
  findMedianRun,
  printTable,
  runParts,
  formatSeconds,
  formatRatio,
  type Suite,
} from './harness.js';
import { Car, type CarSpec } from './tracking-car.js';

export const runTrackingSuite: Suite = (data, parts) =>
  runParts(
    { trials: () => runTrials(data), parking: () => runParking(`${data}/tpcap`), feedforward: runFeedforward },
    parts,
  );

type TestCar = Vehicle & CarSpec;

const SMALL_CAR: TestCar = {
  drive: 'car',
  footprint: [[0.5, 0.2], [-0.1, 0.2], [-0.1, -0.2], [0.5, -0.2]], // prettier-ignore
  wheelbase: 0.4,
  turningRadius: 0.6,
  reverse: true,
  margin: 0.05,
  maxSpeed: 1.5,
  maxAcceleration: 1,
  maxLateralAcceleration: 0.8,
  maxSteeringRate: 0.5,
};
/** The same car with instant steering, and length as its only cost. */
const IDEAL_CAR: Vehicle = {
  ...SMALL_CAR,
  maxSteeringRate: undefined,
  reverseCost: 1,
  cuspCost: 0,
  steeringCost: 1,
  inflation: 0,
};
const SHIPPED_WORLDS = ['warehouse.json', 'car-park.json', 'bug-trap.json', 'narrow-passage.json', 'office.yaml'];
const MAPS = ['ros/nav2/depot.yaml', 'ros/willow/willow-2010-02-18-0.10.yaml'];
const OWN_WORLD_SAMPLES = 2500;
const MAP_SAMPLES = 10_000;
/** Seconds. */
const STEP = 0.02;
const DELAY = 0.06;
/** Metres. */
const GOAL_TOLERANCE = 0.05;
const MIN_ROUTE_LENGTH = 3;
const MAX_ATTEMPTS = 50;
/** A trial is also printed if its duration exceeds the ideal car's by this factor. */
const SLOW_DURATION_RATIO = 2;

interface Run {
  readonly collided: boolean;
  readonly minClearance: number;
  /** The final distance from the goal. Infinite if the tracker never reported arrival. */
  readonly goalError: number;
  readonly time: number;
  readonly planned: number;
}

type Trial = Run & { readonly ideal: number; readonly timingMs: number };

function simulateDriving(world: PlanarWorld, vehicle: TestCar, path: Path, goal: Pose, latency: number): Run {
  const trajectory = timePath(path, { vehicle, world });
  const tracker = new Tracker(trajectory, { vehicle, latency });
  const car = new Car(vehicle, path.start, latency, world);
  let [time, goalError] = [0, Infinity];
  for (; time < 2 * trajectory.duration + 10; time += STEP) {
    const command = tracker.update({ x: car.x, y: car.y, theta: car.theta }, STEP);
    if (command.done) {
      // Keep simulating, to detect a car that is still moving.
      car.hold(command, 1);
      goalError = Math.hypot(car.x - goal.x, car.y - goal.y);
      break;
    }
    car.hold(command, STEP);
  }
  return {
    collided: car.minClearance === 0,
    minClearance: car.minClearance,
    goalError,
    time,
    planned: trajectory.duration,
  };
}

const loadPlanarWorld = async (file: string): Promise<PlanarWorld> => (await loadWorld(file)) as PlanarWorld;

function sampleFreePose(world: PlanarWorld, random: Random): Pose {
  const { minX, minY, maxX, maxY } = world.bounds;
  for (;;) {
    const pose = {
      x: random.nextInRange(minX, maxX),
      y: random.nextInRange(minY, maxY),
      theta: random.nextInRange(-Math.PI, Math.PI),
    };
    if (computeOracleClearance(world, SMALL_CAR, pose, 1.1 * SMALL_CAR.margin!) > SMALL_CAR.margin!) return pose;
  }
}

/** Random pairs of poses that the ideal car has a path between. Failures are printed, so that they can be repeated. */
async function planQueries(file: string, count: number, samples: number): Promise<{ done: Trial[]; unsolved: number }> {
  const world = await loadPlanarWorld(file);
  const [real, ideal] = [SMALL_CAR, IDEAL_CAR].map((vehicle) => createPlanner('prm', world, { vehicle, samples }));
  const random = new Random(1);
  const done: Trial[] = [];
  let unsolved = 0;
  for (let attempts = 0; done.length < count && attempts < MAX_ATTEMPTS * count; attempts++) {
    const [start, goal] = [sampleFreePose(world, random), sampleFreePose(world, random)];
    if (Math.hypot(goal.x - start.x, goal.y - start.y) < MIN_ROUTE_LENGTH) continue;
    const shortest = ideal.plan(start, goal);
    if (shortest.status !== 'solved') continue;
    const result = real.plan(start, goal);
    if (result.status !== 'solved') {
      unsolved++;
      continue;
    }
    const run = simulateDriving(world, SMALL_CAR, result.path, goal, DELAY);
    const started = performance.now();
    timePath(result.path, { vehicle: SMALL_CAR });
    const timingMs = performance.now() - started;
    const trial = { ...run, timingMs, ideal: timePath(shortest.path, { vehicle: IDEAL_CAR }).duration };
    done.push(trial);
    if (run.collided || run.goalError > GOAL_TOLERANCE || run.time > SLOW_DURATION_RATIO * trial.ideal)
      console.error(JSON.stringify({ file, start, goal, ...trial }));
  }
  return { done, unsolved };
}

async function runTrials(data: string): Promise<void> {
  const total = Number(process.env.TRIALS ?? 1000);
  const files = [...SHIPPED_WORLDS.map((name) => `environments/${name}`), ...MAPS.map((name) => `${data}/${name}`)];
  if (!(Number.isInteger(total) && total >= files.length))
    throw new Error(`TRIALS must be an integer from ${files.length}`);
  const groups = [];
  for (const [index, file] of files.entries()) {
    const count = Math.ceil((total - index) / files.length);
    const samples = index < SHIPPED_WORLDS.length ? OWN_WORLD_SAMPLES : MAP_SAMPLES;
    groups.push({ name: /([a-z][a-z-]*[a-z])[^/]*$/.exec(file)![1], ...(await planQueries(file, count, samples)) });
  }
  const all = {
    name: 'All',
    done: groups.flatMap(({ done }) => done),
    unsolved: computeSum(groups, ({ unsolved }) => unsolved),
  };
  const rows = [...groups, all].map(({ name, done, unsolved }) => [
    name,
    done.length,
    unsolved,
    done.filter(({ collided }) => collided).length,
    done.filter(({ goalError }) => goalError > GOAL_TOLERANCE).length,
    formatMillimeters(Math.max(...done.map(({ goalError }) => goalError))),
    formatRatio(computeSum(done, ({ time }) => time) / computeSum(done, ({ ideal }) => ideal)),
    formatRatio(Math.max(...done.map(({ time, ideal }) => time / ideal))),
    formatRatio(computeSum(done, ({ time }) => time) / computeSum(done, ({ planned }) => planned)),
    `${formatMetric(findMedianRun(done, ({ timingMs }) => timingMs).timingMs)} ms`,
  ]);
  const header = [
    'World',
    'Trials',
    'No path',
    'Collisions',
    'Over 5 cm off',
    'Farthest off',
    'Time against instant steering',
    'Worst trial',
    'Time against planned',
    'Median `timePath`',
  ];
  printTable('Trials at 0.5 rad/s and 1.5 m/s, with 60 ms of delay and a margin of 5 cm', header, rows);
}

async function runParking(directory: string): Promise<void> {
  const vehicle = JSON.parse(readFileSync('environments/vehicles/passenger-car.json', 'utf8')) as TestCar;
  const rows = [];
  for (const file of readdirSync(directory).sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))) {
    const world = await loadPlanarWorld(`${directory}/${file}`);
    const [start, goal] = [world.start, world.goal] as Pose[];
    const result = createPlanner('prm', world, { vehicle, samples: OWN_WORLD_SAMPLES }).growUntilSolved(start, goal, {
      timeLimit: 20,
    });
    const run = result.status === 'solved' ? simulateDriving(world, vehicle, result.path, goal, 0) : undefined;
    const cells = run
      ? [
          run.collided ? 'yes' : 'no',
          formatMillimeters(run.minClearance),
          formatMillimeters(run.goalError),
          formatSeconds(1000 * run.time),
        ]
      : [result.status, '', '', ''];
    rows.push([file.replace(/\D/g, ''), ...cells]);
  }
  const header = ['Case', 'Collision', 'Least gap seen', 'Off the goal', 'Time'];
  printTable(`TPCAP parking at ${vehicle.maxSteeringRate} rad/s, with no delay`, header, rows);
}

/** Open loop: the car gets the trajectory's speed and steering, with no feedback. */
async function runFeedforward(): Promise<void> {
  const [count, length, tick] = [20, 50, 0.002];
  const world = await loadPlanarWorld('environments/warehouse.json');
  const planner = createPlanner('prm', world, { vehicle: SMALL_CAR, samples: OWN_WORLD_SAMPLES });
  const random = new Random(2);
  const errors = Array.from({ length: count }, () => {
    // Trials run consecutively, and the car is never reset onto the path.
    let pose = sampleFreePose(world, random);
    const car = new Car(SMALL_CAR, pose, 0);
    let [driven, error, startCurvature] = [0, 0, 0];
    while (driven < length) {
      const result = planner.plan(pose, sampleFreePose(world, random));
      if (result.status !== 'solved') continue;
      const trajectory = timePath(result.path, { vehicle: SMALL_CAR, startCurvature });
      for (const point of trajectory.sample(tick).slice(1)) {
        car.hold(point, tick);
        driven += Math.abs(point.v) * tick;
        if (driven <= length) error = Math.max(error, Math.hypot(car.x - point.x, car.y - point.y));
      }
      pose = result.path.end;
      startCurvature = trajectory.at(Infinity).curvature;
    }
    return error;
  });
  const row = [count, formatMillimeters(findMedianRun(errors, Number)), formatMillimeters(Math.max(...errors))];
  printTable(
    `Commands at ${1 / tick} Hz with no feedback, over ${length} m`,
    ['Runs', 'Median error', 'Greatest error'],
    [row],
  );
}

function computeSum<Item>(items: readonly Item[], valueOf: (item: Item) => number): number {
  return items.reduce((total, item) => total + valueOf(item), 0);
}

function formatMillimeters(meters: number): string {
  return `${(1000 * meters).toFixed(1)} mm`;
}
