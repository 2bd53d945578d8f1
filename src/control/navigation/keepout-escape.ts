// The shortest path out of a keepout zone. It avoids every physical obstacle.
import { Path } from '../../core/path.js';
import { computePointDistance, fromFrame, TWO_PI, wrapAngle, type Point, type Pose } from '../../geometry/pose.js';
import { createDriveSegment, sumSegmentLengths, slideSegment, type Segment } from '../../geometry/segment.js';
import { subdivideSegments } from '../../query/segment-list.js';
import { createChecker } from '../../collision/checker.js';
import { computePoseClearance } from '../../collision/endpoint-margin.js';
import type { ValidityChecker } from '../../collision/validity-checker.js';
import { updateWorld } from '../../world/update.js';
import type { PlanarWorld } from '../../world/world.js';
import type { NavigationConfig } from './options.js';
import { isFreeAt } from './path-checks.js';
import type { WorldState } from './world-state.js';

/** Returns the segments of one maneuver, extended to `length`. */
type Maneuver = (length: number) => Segment[];

const DIRECTION_COUNT = 32;
/** Relative to the heading, smallest first. */
const DIRECTIONS = Array.from({ length: DIRECTION_COUNT }, (_, index) =>
  wrapAngle((TWO_PI * index) / DIRECTION_COUNT),
).sort((a, b) => Math.abs(a) - Math.abs(b));
const STEERING_RATIOS = [0, 0.25, -0.25, 0.5, -0.5, 0.9, -0.9];
/** The clearance beyond the margin at the exit, and the length resolution, as a ratio of `maxError`. */
const EXIT_CLEARANCE_RATIO = 0.1;
const MIN_LENGTH_GROWTH = 1.02;
/** The planner is tried too if the best maneuver is this much longer than the distance to the nearest exit. */
const MAX_DETOUR_RATIO = 1.25;

export function removeKeepouts(world: PlanarWorld): PlanarWorld {
  return updateWorld(world, { keepouts: [] });
}

/** Returns undefined unless the robot touches a keepout zone at `start`, touches nothing else, and can leave. */
export function findKeepoutEscape(start: Pose, worldState: WorldState, config: NavigationConfig): Path | undefined {
  const { world, snapshot } = worldState;
  if (!snapshot.keepouts || isFreeAt(start, snapshot, config, 0)) return undefined;
  const physicalWorld = removeKeepouts(world);
  if (!isFreeAt(start, physicalWorld, config, 0)) return undefined;
  const { robot, margin, maxError } = config;
  const resolution = EXIT_CLEARANCE_RATIO * maxError;
  const exitChecker = createChecker(snapshot, robot, margin + resolution);
  const isExit = ({ x, y, theta }: Pose): boolean => exitChecker.isPoseFree(x, y, theta);
  const clearance = computePoseClearance(createChecker(physicalWorld, robot).scene, robot, start, margin + resolution);
  const lengths = listLengths(resolution, world);

  const maneuver = findShortestManeuver(start, lengths, createChecker(physicalWorld, robot, clearance), isExit, config);
  const exits = DIRECTIONS.flatMap((angle): Point[] => {
    const toPose = (length: number): Pose => ({ ...moveInDirection(start, angle, length), theta: start.theta + angle });
    const length = lengths.find((each) => isExit(toPose(each)));
    return length === undefined ? [] : [moveInDirection(start, angle, length)];
  });
  const minLength = Math.min(...exits.map((exit) => computePointDistance(start, exit)));
  const candidates = maneuver ? [maneuver] : [];
  if (
    exits.length > 0 &&
    (!maneuver || sumSegmentLengths(maneuver) > MAX_DETOUR_RATIO * minLength + config.turnLength)
  ) {
    const result = worldState.getUpdatedPlanner().updated(physicalWorld).plan(start, exits, { exactEnds: true });
    if (result.status === 'solved' && result.startOffset.distance <= resolution) {
      const subsegments = subdivideSegments(result.path.segments, config.turnLength / 4);
      candidates.push(subsegments.slice(0, subsegments.findIndex(({ to }) => isExit(to)) + 1 || undefined));
    }
  }
  const [shortest] = candidates.sort((a, b) => sumSegmentLengths(a) - sumSegmentLengths(b));
  return shortest && Path.fromSegments(start, shortest);
}

/** Returns increasing lengths, up to the diagonal of `world`. */
function listLengths(resolution: number, { bounds: { minX, minY, maxX, maxY } }: PlanarWorld): number[] {
  const diagonal = Math.hypot(maxX - minX, maxY - minY);
  const lengths = [];
  for (let length = resolution; length < diagonal; length = Math.max(length + resolution, MIN_LENGTH_GROWTH * length))
    lengths.push(length);
  return lengths;
}

function findShortestManeuver(
  start: Pose,
  lengths: readonly number[],
  checker: ValidityChecker,
  isExit: (pose: Pose) => boolean,
  config: NavigationConfig,
): Segment[] | undefined {
  let maneuvers = listManeuvers(start, config);
  for (const length of lengths) {
    maneuvers = maneuvers.filter((maneuver) => {
      const segments = maneuver(length);
      return Math.abs(segments.at(-1)!.rotation) < TWO_PI && checker.areSegmentsFree(segments);
    });
    const shortest = maneuvers.map((maneuver) => maneuver(length)).find((segments) => isExit(segments.at(-1)!.to));
    if (shortest !== undefined) return shortest;
  }
  return undefined;
}

/** Arcs for a car. For the other drives, a turn in place and a line; for an omni robot, slides before those. */
function listManeuvers(start: Pose, { vehicle }: NavigationConfig): Maneuver[] {
  const gears = vehicle.reverse ? [1, -1] : [1];
  const { turningRadius } = vehicle;
  if (turningRadius !== undefined)
    return STEERING_RATIOS.flatMap((ratio) =>
      gears.map((gear): Maneuver => (length) => [createDriveSegment(start, gear * length, ratio / turningRadius)]),
    );
  const slides = DIRECTIONS.filter(
    (angle) => vehicle.drive === 'omni' && (vehicle.reverse || Math.cos(angle) >= 0),
  ).map((angle): Maneuver => (length) => [
    slideSegment(start, { ...moveInDirection(start, angle, length), theta: start.theta }),
  ]);
  const turns = DIRECTIONS.flatMap((angle) => {
    const turned = { ...start, theta: wrapAngle(start.theta + angle) };
    const turn = angle === 0 ? [] : [slideSegment(start, turned)];
    return gears.map((gear): Maneuver => (length) => [...turn, createDriveSegment(turned, gear * length, 0)]);
  });
  return [...slides, ...turns];
}

function moveInDirection(start: Pose, angle: number, length: number): Point {
  return fromFrame(start, length * Math.cos(angle), length * Math.sin(angle));
}
