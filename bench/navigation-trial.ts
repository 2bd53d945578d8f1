// One trial of the navigation benchmark: inserts crates on the robot's path, and records its response.
import { Random } from '../src/core/random.js';
import {
  Navigator,
  updateWorld,
  type Obstacle,
  type Path,
  type PlanarWorld,
  type Point,
  type Pose,
  type Trajectory,
  type UpdatablePlanner,
  type Vehicle,
} from '../src/index.js';
import { computeOracleClearance, computeOracleRadius } from '../test/support/oracle.js';
import { MonitoredRobot } from './navigation-robots.js';

/** Seconds. */
const STEP = 0.1;
const DELAY = 0.06;
const MAX_WAIT = 20;
const MAX_ROUTE_LENGTH = 600;
/** Metres, and radians. Standard deviations. */
const POSITION_NOISE = 0.02;
const HEADING_NOISE = 0.005;
/** Metres: the side of a crate, and how far beyond braking distance it stands. */
const CRATE_SIDES = [0.4, 1] as const;
const WARNING = [0.3, 5] as const;
/** Metres. Two paths that are anywhere this far apart are different routes. */
const OTHER_ROUTE = 1;

export interface Task {
  readonly planner: UpdatablePlanner;
  readonly vehicle: Vehicle;
  readonly start: Pose;
  readonly goal: Pose;
  readonly seed: number;
  /** An obstacle of the planner's world that is removed after the given step count. */
  readonly pallet: { readonly obstacle: Obstacle; readonly steps: number };
}

export interface DriveResult {
  /** Whether the navigator reported arrival, within the tracker's tolerance of the goal. */
  readonly arrived: boolean;
  readonly time: number;
  readonly minClearance: number;
  /** Route switches, including flips. */
  readonly switches: number;
  readonly flips: number;
  /** The duration of each tick that repaired the planner or replanned. */
  readonly replanMs: number[];
  readonly crates: Obstacle[];
  readonly poses: Pose[];
  readonly reason: string | undefined;
}

/** Returns the crate to insert at this tick, if any. */
export type CrateSource = (path: Path, pose: Pose, speed: number, world: PlanarWorld) => Obstacle | undefined;

export function simulateDriving(
  { planner, vehicle, start, goal, seed, pallet }: Task,
  nextCrate?: CrateSource,
): DriveResult {
  const random = new Random(seed);
  const sampleNoise = (size: number): number =>
    size * Math.sqrt(-2 * Math.log(1 - random.next())) * Math.cos(2 * Math.PI * random.next());
  const navigator = new Navigator(planner, goal, { latency: DELAY });
  const robot = new MonitoredRobot(vehicle, start, DELAY);
  const log = { replanMs: [] as number[], crates: [] as Obstacle[], poses: [start] };
  const trajectories: Trajectory[] = [];
  const changes: unknown[] = [];
  let { world } = planner;
  let followedSince = 0;
  let [time, waited, speed, done] = [0, 0, 0, false];
  for (; !done && waited < MAX_WAIT && time < MAX_ROUTE_LENGTH; time += STEP) {
    const { pose } = robot;
    if (log.poses.length === pallet.steps) world = updateWorld(world, { remove: [pallet.obstacle] });
    const crate = navigator.path && nextCrate?.(navigator.path, pose, speed, world);
    if (crate) {
      world = updateWorld(world, { add: [crate] });
      log.crates.push(crate);
    }
    const measured = {
      x: pose.x + sampleNoise(POSITION_NOISE),
      y: pose.y + sampleNoise(POSITION_NOISE),
      theta: pose.theta + sampleNoise(HEADING_NOISE),
    };
    const { replans, planner: before } = navigator;
    const startTime = performance.now();
    const command = navigator.update(measured, STEP, world);
    if (navigator.replans > replans || navigator.planner !== before) log.replanMs.push(performance.now() - startTime);
    const { trajectory } = navigator;
    if (trajectory && trajectory !== trajectories.at(-1)) {
      changes.push(classifyPathChange(trajectories, trajectory, time - followedSince, world, vehicle));
      followedSince = time;
      trajectories.push(trajectory);
    }
    done = command.done;
    // Keep simulating, to detect a robot that is still moving at the end.
    robot.hold(command, done ? 1 : STEP, world);
    log.poses.push(robot.pose);
    speed = Math.hypot(command.v, command.vy ?? 0);
    waited = command.status === 'waiting' ? waited + STEP : 0;
  }
  const arrived = done && computeDistance(robot.pose, goal) <= 0.1;
  const [switches, flips] = [changes.filter(Boolean).length, changes.filter((change) => change === 'flip').length];
  return { ...log, arrived, time, minClearance: robot.minClearance, switches, flips, reason: navigator.reason };
}

/**
 * A switch is a change to another route while the one that is left is free. It is a flip unless it saves time, and
 * also if it goes back to a route that was left before.
 */
function classifyPathChange(
  earlier: readonly Trajectory[],
  { path, duration }: Trajectory,
  secondsOnLast: number,
  world: PlanarWorld,
  vehicle: Vehicle,
): 'switch' | 'flip' | undefined {
  const last = earlier.at(-1);
  if (last === undefined || isOnPath(path, last.path)) return undefined;
  // A path that starts in reverse passes its start again, at a time that the robot cannot have reached.
  const points = last.sample(0.01);
  const [{ t: reached }] = fromNearest(
    points.filter(({ t }) => t <= secondsOnLast + 2 * STEP),
    path.start,
  );
  const rest = points.filter(({ t }) => t >= reached);
  const margin = 0.999 * vehicle.margin!;
  if (rest.some((pose) => computeOracleClearance(world, vehicle, pose, 2 * margin) < margin)) return undefined;
  const isQuicker = duration < last.duration - reached;
  return isQuicker && !earlier.some((old) => isOnPath(path, old.path)) ? 'switch' : 'flip';
}

function isOnPath(path: Path, other: Path): boolean {
  const line = other.sample(0.2);
  return path.sample(0.2).every((pose) => line.some((each) => computeDistance(pose, each) < OTHER_ROUTE));
}

function fromNearest<Sample extends Pose>(samples: readonly Sample[], pose: Pose): Sample[] {
  const misses = samples.map((each) => computeDistance(each, pose) + 0.3 * (1 - Math.cos(each.theta - pose.theta)));
  return samples.slice(misses.indexOf(Math.min(...misses)));
}

/**
 * Up to `count` crates, spread over a route of `length`. Each stands on the path that is being driven, beyond the position
 * where the robot can stop, and `isGoalReachable` says that the goal can be reached from there.
 */
export function createCrateSource(
  { vehicle, start, goal, seed }: Task,
  length: number,
  count: number,
  isGoalReachable: (from: Pose, world: PlanarWorld) => boolean,
): CrateSource {
  const random = new Random(-seed);
  const dueAt = Array.from({ length: count }, (_, index) => (0.7 * length * (index + random.next())) / count);
  let driven = 0;
  return (path, pose, speed, world) => {
    driven += speed * STEP;
    if (!(driven >= dueAt[0])) return undefined;
    // If this crate does not fit, try again one meter further along.
    dueAt[0] = driven + 1;
    const ahead = fromNearest(path.sample(0.05), pose);
    const along = [0];
    for (let at = 1; at < ahead.length; at++) along.push(along[at - 1] + computeDistance(ahead[at - 1], ahead[at]));
    const findPoseAfter = (distance: number): number => along.findIndex((each) => each >= distance);
    const toStop = speed * (STEP + DELAY) + speed ** 2 / (2 * vehicle.maxAcceleration!);
    const [side, warning] = [random.nextInRange(...CRATE_SIDES), random.nextInRange(...WARNING)];
    const center = ahead[findPoseAfter(toStop + warning + computeOracleRadius(vehicle) + side / 2)];
    if (center === undefined || computeDistance(center, goal) < 2 * computeOracleRadius(vehicle) + side)
      return undefined;
    const crate = createSquare(center, side, random);
    const next = updateWorld(world, { add: [crate] });
    const stop = findPoseAfter(toStop);
    const isClear = (each: Pose): boolean =>
      computeOracleClearance(next, vehicle, each, 0.1) >= computeOracleClearance(world, vehicle, each, 0.1);
    // The baseline run, which knows all crates in advance, must be able to start.
    if (!isClear(start)) return undefined;
    if (!ahead.slice(0, findPoseAfter(toStop + WARNING[0]) + 1).every(isClear) || !isGoalReachable(ahead[stop], next))
      return undefined;
    dueAt.shift();
    return crate;
  };
}

/** The obstacle blocks the otherwise optimal path, and is removed before the robot reaches it. */
export function samplePallet(path: Path, { maxSpeed }: Vehicle, random: Random): Task['pallet'] {
  const along = random.nextInRange(0.3, 0.7) * path.length;
  const steps = 2 + Math.floor((random.next() * along) / maxSpeed! / STEP);
  return { obstacle: createSquare(path.at(along), CRATE_SIDES[1], random), steps };
}

/** The crate covers the position, off-center and at a random angle. */
function createSquare(position: Point, side: number, random: Random): Obstacle {
  const [x, y] = [position.x, position.y].map((value) => value + random.nextInRange(-side / 3, side / 3));
  const turn = random.nextInRange(0, Math.PI / 2);
  const angles = [0, 1, 2, 3].map((corner) => turn + (corner * Math.PI) / 2);
  const radius = side * Math.SQRT1_2;
  return { polygon: angles.map((angle) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)]) };
}

export function computeDistance(a: Point, b: Point): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}
