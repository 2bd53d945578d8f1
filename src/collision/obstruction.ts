// Classifies what blocks a query's start or goal, and builds the failure result.
import { describePoint } from '../core/errors.js';
import { createBlockedResult, type Endpoint, type Unsolved } from '../core/result.js';
import { inflateBounds } from '../geometry/bounds.js';
import { ContactTest, isPointInPolygon, computeSquaredDistanceToSegment } from '../geometry/contact.js';
import { fromFrame, toFrame, TWO_PI, type Pose, type PoseInput, type Vertex } from '../geometry/pose.js';
import { createChecker, createSceneChecker } from './checker.js';
import { getCollisionScene, getZoneCache } from './collision-scene.js';
import { computeContactTolerance } from './scene-geometry.js';
import { FREE, UNKNOWN } from '../world/occupancy-world.js';
import { computeCircumscribedRadius, type Robot } from '../robot/robot.js';
import { isInsideWorld, type OccupancyWorld, type PlanarWorld } from '../world/world.js';

/**
 * `unknown` means only unknown space. The world's edge is an `obstacle`. If both a keepout and an obstacle block,
 * either may be reported.
 */
export type Obstruction = 'none' | 'unknown' | 'keepout' | 'obstacle';

/** Headings sampled for a footprint with free heading. */
const HEADING_COUNT = 32;

/** Without a heading, returns the mildest obstruction over all headings. On a map, it reads only nearby cells. */
export function classifyObstruction(world: PlanarWorld, robot: Robot, position: PoseInput): Obstruction {
  const { x, y, theta } = position;
  const headingCount = theta === undefined && 'footprint' in robot ? HEADING_COUNT : 1;
  const checker = world.kind === 'polygons' ? createChecker(world, robot, 0) : undefined;
  let mildest: Obstruction = 'obstacle';
  for (let turn = 0; turn < headingCount; turn++) {
    const pose = { x, y, theta: theta ?? (TWO_PI * turn) / headingCount };
    const found = world.kind === 'occupancy' ? classifyMapObstruction(world, robot, pose) : undefined;
    if (found === 'none' || checker?.isPoseFree(x, y, pose.theta)) return 'none';
    if (found === 'unknown') mildest = found;
    else if (mildest === 'obstacle' && (found === 'keepout' || (checker && isTouchingKeepout(world, robot, pose))))
      mildest = 'keepout';
  }
  return mildest;
}

/** Returns the failure for an endpoint in collision. `detail` is appended to the cause. */
export function createObstructedResult(
  end: Endpoint,
  position: PoseInput,
  obstruction: Obstruction,
  detail = '',
): Unsolved {
  if (obstruction === 'none' || obstruction === 'obstacle') return createBlockedResult(end, position, detail);
  const cause =
    obstruction === 'keepout'
      ? `a keepout zone${detail}; move the ${end}`
      : `unknown space${detail}, which counts as blocked; move the ${end}, or load the map with \`unknown\` free`;
  return {
    status: `${end}-blocked`,
    reason: `at the ${end} ${describePoint(position)} the robot touches ${cause}`,
  };
}

/** Classifies the obstruction and returns the failure, for a planner whose exact check found a collision. */
export function diagnoseBlockedEndpoint(
  world: PlanarWorld,
  robot: Robot,
  end: Endpoint,
  position: PoseInput,
  detail = '',
): Unsolved {
  const mayBeOther = world.kind === 'occupancy' || world.keepouts;
  return createObstructedResult(
    end,
    position,
    mayBeOther ? classifyObstruction(world, robot, position) : 'obstacle',
    detail,
  );
}

/** Returns the failure for a free endpoint that the planner's cells block. `cause` explains how. */
export function createDiscretizationFailure(
  end: Endpoint,
  position: PoseInput,
  cause: string,
  remedies: readonly string[],
): Unsolved {
  const advice = [...remedies, 'the planner prm, which has no cells'].join(', or ');
  return {
    status: `${end}-blocked`,
    reason: `the robot fits at the ${end} ${describePoint(position)}, but ${cause}; try ${advice}`,
  };
}

function classifyMapObstruction(map: OccupancyWorld, robot: Robot, pose: Pose): Obstruction {
  const { origin, resolution, width, height } = map;
  // In cells, in the map's frame, the robot is all that lies within `radius` of the polygon `corners`.
  const corners = ('footprint' in robot ? robot.footprint : [[0, 0]]).flatMap(([ahead, left]) => {
    const corner = fromFrame(pose, ahead, left);
    const { x, y } = toFrame(origin, corner.x, corner.y);
    return [x / resolution, y / resolution];
  });
  const radius =
    (computeContactTolerance(map) + ('footprint' in robot ? 0 : computeCircumscribedRadius(robot))) / resolution;
  const [[left, right], [bottom, top]] = [0, 1].map((axis) => {
    const values = corners.filter((_, index) => index % 2 === axis);
    return [Math.floor(Math.min(...values) - radius), Math.floor(Math.max(...values) + radius)];
  });
  if (!(left >= 0 && bottom >= 0 && right < width && top < height)) return 'obstacle';

  let found: Obstruction = 'none';
  for (let row = bottom; row <= top; row++) {
    for (let column = left; column <= right; column++) {
      const cell = map.blocked[row * width + column];
      const isRelevant = cell !== FREE && (cell !== UNKNOWN || found === 'none');
      if (!isRelevant || !isTouchingCell(corners, radius, column, row)) continue;
      if (cell !== UNKNOWN) return isKeepoutCell(map, column, row) ? 'keepout' : 'obstacle';
      found = 'unknown';
    }
  }
  return found;
}

/** Checks against a world that has only the keepouts, and padded bounds. */
function isTouchingKeepout(world: PlanarWorld, robot: Robot, { x, y, theta }: Pose): boolean {
  if (world.keepouts === undefined || !isInsideWorld(world, x, y)) return false;
  const scene = getZoneCache(world, 'keepout scene', ({ keepouts: obstacles = [], bounds }) => {
    const padding = bounds.maxX - bounds.minX + bounds.maxY - bounds.minY;
    return getCollisionScene({ kind: 'polygons', bounds: inflateBounds(bounds, padding), obstacles });
  });
  return !createSceneChecker(scene, robot, 0).isPoseFree(x, y, theta);
}

function isKeepoutCell(map: OccupancyWorld, column: number, row: number): boolean {
  // Slightly smaller than the cell, which may merely border a zone.
  const half = 0.499 * map.resolution;
  const footprint: Vertex[] = [
    [-half, -half],
    [half, -half],
    [half, half],
    [-half, half],
  ];
  const center = fromFrame(map.origin, (column + 0.5) * map.resolution, (row + 0.5) * map.resolution);
  return isTouchingKeepout(map, { footprint }, { ...center, theta: map.origin.theta });
}

const test = new ContactTest();

function isTouchingCell(corners: readonly number[], radius: number, column: number, row: number): boolean {
  if (Math.floor(corners[0]) === column && Math.floor(corners[1]) === row) return true;
  if (isPointInPolygon(corners, column + 0.5, row + 0.5)) return true;
  const square = [column, row, column + 1, row, column + 1, row + 1, column, row + 1, column, row];
  test.clearance = radius;
  for (let b = 0, a = corners.length - 2; b < corners.length; a = b, b += 2) {
    const toSide = computeSquaredDistanceToSegment(
      column + 0.5,
      row + 0.5,
      corners[a],
      corners[a + 1],
      corners[b],
      corners[b + 1],
    );
    if (toSide > (radius + 1) ** 2) continue;
    test.setTrace(corners[a], corners[a + 1], corners[b], corners[b + 1]);
    for (let index = 0; index < 8; index += 2) {
      test.setSegment(square[index], square[index + 1], square[index + 2], square[index + 3]);
      if (test.doesLineTouch()) return true;
    }
  }
  return false;
}
