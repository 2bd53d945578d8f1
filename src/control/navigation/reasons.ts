// The texts of `Navigator.reason`. They describe the driving situation, and give no advice on planner options.
import type { Path } from '../../core/path.js';
import type { Failure } from '../../core/result.js';
import { computeDistanceToBox, inflateBounds } from '../../geometry/bounds.js';
import { computePointDistance, toPose, type Point, type PoseInput } from '../../geometry/pose.js';
import { classifyObstruction } from '../../collision/obstruction.js';
import { computeObstacleBounds } from '../../world/covered-cells.js';
import { computeCircumscribedRadius } from '../../robot/robot.js';
import { isInsideWorld, type Obstacle, type PlanarWorld } from '../../world/world.js';
import type { Itinerary } from './itinerary.js';
import type { NavigationConfig } from './options.js';
import { isFreeAt } from './path-checks.js';

export const REASONS = {
  turning: 'the robot completes its turn in place before it takes a new path',
  tooFast: 'the robot is too fast for the new path',
  settling: 'the robot is near an obstacle, and the noise on its pose is being averaged out',
};

const MAP_OBSTRUCTIONS = { keepout: 'a keepout zone', unknown: 'unknown space', obstacle: 'an obstacle' };
/** An obstacle is looked for within this many growing distances of the robot. */
const SEARCH_STEP_COUNT = 4;

export function describeLost(
  pose: PoseInput,
  isObstructed: boolean,
  world: PlanarWorld,
  config: NavigationConfig,
): string {
  return isObstructed
    ? `${describeObstacle(pose, world, config)} is in the way of the robot at ${formatPoint(pose)}`
    : `the robot at ${formatPoint(pose)} is off its path`;
}

export function describeEscape(pose: Point): string {
  return `the robot is leaving the keepout zone at ${formatPoint(pose)}`;
}

/** `path` is blocked after `clearDistance`. */
export function describeBlockedPath(
  path: Path,
  clearDistance: number,
  world: PlanarWorld,
  config: NavigationConfig,
): string {
  return `${describeObstacle(path.at(clearDistance), world, config)} blocks the path`;
}

/** `blockedPath` is the description of the old path, if that is blocked. */
export function describeFailure(
  { status, viaIndex }: Failure,
  start: PoseInput,
  { goals, waypoints }: Itinerary,
  blockedPath: string | undefined,
  world: PlanarWorld,
  config: NavigationConfig,
): string {
  const target = viaIndex === undefined ? goals[0] : waypoints[viaIndex];
  const targetName = `the ${viaIndex === undefined ? 'goal' : 'waypoint'} ${formatPoint(target)}`;
  const robotName = `the robot at ${formatPoint(start)}`;
  if (status === 'out-of-bounds')
    return `${isInsideWorld(world, start.x, start.y) ? targetName : robotName} is outside the world`;
  if (status === 'start-blocked' && viaIndex === undefined)
    return `${robotName} is too close to ${describeObstacle(start, world, config)} to move`;
  if (status === 'goal-blocked' || classifyObstruction(world, config.robot, target) !== 'none')
    return `${describeObstacle(target, world, config)} blocks ${targetName}`;
  if (blockedPath !== undefined) return `${blockedPath}, and no detour was found`;
  return `obstacles separate ${robotName} from ${targetName}: no path was found`;
}

/** Names the obstacle that the robot touches at `input`, or else the nearest one. */
function describeObstacle(input: PoseInput, world: PlanarWorld, config: NavigationConfig): string {
  const pose = toPose(input);
  const radius = computeCircumscribedRadius(config.robot);
  const maxMargin = config.margin + config.maxError;
  const keepouts = world.keepouts ?? [];
  const shapes = [...keepouts, ...(world.kind === 'polygons' ? world.obstacles : (world.added ?? []))].filter(
    (shape) => computeDistanceToBox(computeObstacleBounds(shape), pose.x, pose.y) <= radius + maxMargin,
  );
  const bounds = inflateBounds(world.bounds, 2 * (radius + maxMargin));
  for (let step = 0; step <= SEARCH_STEP_COUNT; step++) {
    const margin = (maxMargin * step) / SEARCH_STEP_COUNT;
    const shape = shapes.find(
      (each) => !isFreeAt(pose, { kind: 'polygons', bounds, obstacles: [each] }, config, margin),
    );
    if (shape !== undefined) return describeShape(shape, keepouts.includes(shape), pose);
    if (isFreeAt(pose, world, config, margin)) continue;
    if (!isFreeAt(pose, { kind: 'polygons', bounds: world.bounds, obstacles: [] }, config, margin))
      return 'the edge of the world';
    const kind = classifyObstruction(world, { radius: radius + margin }, pose);
    return `${MAP_OBSTRUCTIONS[kind === 'none' ? 'obstacle' : kind]} near ${formatPoint(pose)}`;
  }
  return `an obstacle near ${formatPoint(pose)}`;
}

function describeShape(shape: Obstacle, isKeepout: boolean, { x, y }: Point): string {
  const name = MAP_OBSTRUCTIONS[isKeepout ? 'keepout' : 'obstacle'];
  if ('circle' in shape)
    return `${name} of radius ${formatLength(shape.radius)} at ${formatPoint({ x: shape.circle[0], y: shape.circle[1] })}`;
  const { minX, minY, maxX, maxY } = computeObstacleBounds(shape);
  const nearest = { x: Math.max(minX, Math.min(maxX, x)), y: Math.max(minY, Math.min(maxY, y)) };
  return `${name} ${computePointDistance(nearest, { x, y }) > 0 ? 'at' : 'near'} ${formatPoint(nearest)}`;
}

function formatLength(value: number): string {
  return String(Number(value.toFixed(2)));
}

function formatPoint({ x, y }: Point): string {
  return `(${formatLength(x)}, ${formatLength(y)})`;
}
