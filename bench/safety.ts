// Whether vehicles with default settings are driven without a collision. QUERIES in the environment sets the number of
// queries for each map and vehicle, and MAP and VEHICLES select rows.
import { readdirSync } from 'node:fs';
import { Random } from '../src/core/random.js';
import { planPath } from '../src/index.js';
import type { PlanarWorld, Pose, PoseInput, Vehicle } from '../src/index.js';
import { loadVehicle, loadWorld } from '../src/node/index.js';
import { computeOracleClearance } from '../test/support/oracle.js';
import { simulateTrackedDrive, TIME_STEP, type Disturbance, type DriveOutcome } from '../test/support/tracked-drive.js';
import { printTable, runParts, formatRatio, type Suite } from './harness.js';

export const runSafetySuite: Suite = (data, parts) =>
  runParts({ maps: () => runMaps(data), tpcap: () => runTpcap(data), barn: () => runBarn(data) }, parts);

const VEHICLES = process.env.VEHICLES?.split(',') ?? ['small-robot', 'race-car', 'forklift', 'passenger-car'];
/** Queries that are drawn for each one that is requested, since most are unsolvable for a large vehicle indoors. */
const MAX_DRAWS_PER_QUERY = 3;
/** Metres. Only a collision counts, so the slow independent checker need not resolve a larger clearance. */
const MAX_CLEARANCE = 1e-3;
/** Seconds. A large vehicle's unsolvable queries would otherwise take most of the run. */
const BASELINE_TIME_LIMIT = 3;
const MAX_POSE_DRAWS = 100_000;

interface Query {
  readonly name: string;
  readonly world: PlanarWorld;
  readonly start: PoseInput;
  readonly goal: PoseInput;
}

/** Returns the vehicle without its own `margin`, unless SHIPPED_MARGINS is set in the environment. */
async function loadShippedVehicle(name: string): Promise<Vehicle> {
  const vehicle = await loadVehicle(`environments/vehicles/${name}.json`);
  return process.env.SHIPPED_MARGINS ? vehicle : { ...vehicle, margin: undefined };
}

/** Returns a table row for the first `count` of `queries` that `margin: 0` solves. Failures go to stderr. */
function measureQueries(
  vehicle: Vehicle,
  queries: Iterable<Query>,
  count = Infinity,
  disturbance: Disturbance = {},
): (string | number)[] {
  const zeroMargin = { ...vehicle, margin: 0 };
  const outcomes: { actual: DriveOutcome; baseline: DriveOutcome; isReduced: boolean }[] = [];
  let lostCount = 0;
  for (const { name, world, start, goal } of queries) {
    if (outcomes.length + lostCount === count) break;
    const baseline = planPath(world, start, goal, { vehicle: zeroMargin, timeLimit: BASELINE_TIME_LIMIT });
    if (baseline.status !== 'solved') continue;
    const result = planPath(world, start, goal, { vehicle });
    const actual =
      result.status === 'solved'
        ? simulateTrackedDrive(world, vehicle, result.path, disturbance, MAX_CLEARANCE)
        : undefined;
    if (!actual?.hasArrived) console.error(JSON.stringify({ name, start, goal, status: result.status, ...actual }));
    if (actual === undefined) lostCount++;
    else {
      const isReduced = 'margin' in result;
      outcomes.push({
        actual,
        baseline: simulateTrackedDrive(world, zeroMargin, baseline.path, disturbance, MAX_CLEARANCE),
        isReduced,
      });
    }
  }
  const arrivals = outcomes.filter(({ actual, baseline }) => actual.hasArrived && baseline.hasArrived);
  const sumDurations = (key: 'actual' | 'baseline'): number =>
    arrivals.reduce((sum, outcome) => sum + outcome[key].duration, 0);
  return [
    outcomes.length + lostCount,
    lostCount,
    outcomes.filter(({ isReduced }) => isReduced).length,
    outcomes.filter(({ actual }) => actual.minClearance <= 0).length,
    outcomes.filter(({ baseline }) => baseline.minClearance <= 0).length,
    outcomes.filter(({ actual }) => !actual.hasArrived).length,
    formatRatio(sumDurations('actual') / sumDurations('baseline')),
  ];
}

const HEADER = [
  'World',
  'Vehicle',
  'Solved with `margin: 0`',
  'Lost',
  'Reduced margin',
  'Collisions',
  'Collisions with `margin: 0`',
  'Not arrived',
  'Time over `margin: 0`',
];

function* drawQueries(name: string, world: PlanarWorld, vehicle: Vehicle, count: number): Iterable<Query> {
  const random = new Random(Number(process.env.SEED ?? 1));
  const { minX, minY, maxX, maxY } = world.bounds;
  const drawPose = (): Pose => {
    for (let draw = 0; draw < MAX_POSE_DRAWS; draw++) {
      const pose = {
        x: random.nextInRange(minX, maxX),
        y: random.nextInRange(minY, maxY),
        theta: random.nextInRange(-3.14, 3.14),
      };
      if (computeOracleClearance(world, vehicle, pose, 1e-3) > 0) return pose;
    }
    throw new Error(`no free pose in ${name}`);
  };
  for (let index = 0; index < count; index++) yield { name, world, start: drawPose(), goal: drawPose() };
}

async function runMaps(data: string): Promise<void> {
  const count = Number(process.env.QUERIES ?? 25);
  const files = {
    depot: `${data}/ros/nav2/depot.yaml`,
    'shipped warehouse': 'environments/warehouse.json',
    "Nav2's warehouse": `${data}/ros/nav2/warehouse.yaml`,
    willow: `${data}/ros/willow/willow-2010-02-18-0.10.yaml`,
  };
  const rows = [];
  for (const [name, file] of Object.entries(files)) {
    if (!name.includes(process.env.MAP ?? '')) continue;
    const world = await loadWorld(file);
    for (const vehicleName of VEHICLES) {
      const vehicle = await loadShippedVehicle(vehicleName);
      const queries = drawQueries(`${name}, ${vehicleName}`, world, vehicle, MAX_DRAWS_PER_QUERY * count);
      rows.push([name, vehicleName, ...measureQueries(vehicle, queries, count)]);
      console.error(rows.at(-1)!.join(' '));
    }
  }
  printTable(`Random queries, at a step of ${TIME_STEP} s`, HEADER, rows);
}

/** Loads the worlds in `directory` whose file names match `pattern`, each with its own start and goal. */
function loadScenarios(directory: string, pattern: RegExp): Promise<Query[]> {
  const names = readdirSync(directory).filter((name) => pattern.test(name));
  return Promise.all(
    names.map(async (name) => {
      const world = await loadWorld(`${directory}/${name}`);
      return { name, world, start: world.start!, goal: world.goal! };
    }),
  );
}

async function runTpcap(data: string): Promise<void> {
  const queries = await loadScenarios(`${data}/tpcap`, /\.csv$/);
  const rows = [];
  for (const name of VEHICLES) rows.push(['TPCAP', name, ...measureQueries(await loadShippedVehicle(name), queries)]);
  printTable(`TPCAP's cases, at a step of ${TIME_STEP} s`, HEADER, rows);
}

async function runBarn(data: string): Promise<void> {
  const queries = await loadScenarios(`${data}/barn`, /^world-\d+\.json$/);
  const vehicle = await loadVehicle(`${data}/barn/jackal.json`);
  const row = measureQueries(vehicle, queries, Infinity, { positionNoise: 0.015, latency: 0.1 });
  printTable('BARN, with 1.5 cm of noise and 0.1 s of latency', HEADER, [['BARN', 'Jackal', ...row]]);
}
