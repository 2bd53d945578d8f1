// A sample obstacle that the user can drag into a vehicle's path.
import { checkPath, type Obstacle, type PlanarWorld, type Point, type Vehicle } from 'roadspan';
import { computePointDistance } from '../../../src/geometry/pose.js';
import { computeCircumscribedRadius } from '../../../src/robot/robot.js';
import { getVehicleRobot } from '../../../src/robot/vehicle.js';
import { computeRobotBox, getWorldExtent, createSquare } from '../shapes.js';

const DIRECTION_COUNT = 16;

/**
 * Returns a square near `waypoints` that does not block them: in free space if any is near, and otherwise at the first
 * candidate position.
 */
export function createSampleObstacle(
  waypoints: readonly Point[],
  world: PlanarWorld,
  vehicle: Vehicle,
): Obstacle | undefined {
  const halfSide = 0.4 * computeRobotBox(vehicle).width || getWorldExtent(world) / 100;
  const minDistance = computeCircumscribedRadius(getVehicleRobot(vehicle)) + (vehicle.margin ?? 0) + 2 * halfSide;
  const candidates = [0.5, 0.65, 0.35, 0.8, 0.2]
    .flatMap((fraction) =>
      [1.1, 1.6].flatMap((factor) =>
        sampleCircle(waypoints[Math.floor(fraction * waypoints.length)], factor * minDistance),
      ),
    )
    .filter((position) => waypoints.every((point) => computePointDistance(point, position) > minDistance));
  const isFree = (position: Point): boolean => checkPath(world, [position], { robot: { radius: 1.5 * halfSide } }).free;
  const position = candidates.find(isFree) ?? candidates.at(0);
  return position && createSquare(position, halfSide);
}

function sampleCircle({ x, y }: Point, radius: number): Point[] {
  return Array.from({ length: DIRECTION_COUNT }, (_, index) => {
    const angle = (2 * Math.PI * index) / DIRECTION_COUNT;
    return { x: x + radius * Math.cos(angle), y: y + radius * Math.sin(angle) };
  });
}
