// Finds the initial query of a world, and a vehicle that solves it.
import { planPath, type PlanarWorld, type Point, type Pose, type Vehicle } from 'roadspan';
import { computeBoundsArea, inflateBounds } from '../../../src/geometry/bounds.js';
import { computePointDistance, fromFrame, toPose } from '../../../src/geometry/pose.js';
import type { Endpoints, InitialQuery } from '../protocol.js';
import { computeRobotBox, getWorldExtent, getBoundsCenter, roundToPrecision } from '../shapes.js';
import { createBoxRobot, createFittedVehicle } from './fitted-vehicle.js';
import { MainRegion, type ClearancePoint } from './main-region.js';

/** Seconds for each query that is tried. */
const TIME_LIMIT = 3;
/** A vehicle that can reach a smaller ratio of the main region is too large for the world. */
const MIN_REACHABLE_RATIO = 0.2;
/**
 * A fitted vehicle's width is at most this ratio of the region's extent, and is scaled by `WIDTH_FACTORS` until it
 * fits.
 */
const MAX_WIDTH_RATIO = 1 / 30;
const WIDTH_FACTORS = [1, 0.6, 0.35, 0.15];
/** Fractions of the longest path. In a maze, the full path may time out where a part of it does not. */
const PATH_FRACTIONS = [1, 0.6, 0.2];
/** This ratio is trimmed from each end of a path, which is often in a tight corner. */
const TRIM_RATIO = 0.04;

/** Selects the first of `vehicles` that fits. `drive` is for the fitted vehicle, which is the fallback. */
export function findInitialQuery(
  world: PlanarWorld,
  vehicles: readonly Vehicle[],
  drive: Vehicle['drive'],
): InitialQuery {
  const storedQuery = world.start && world.goal && { start: toPose(world.start), goal: toPose(world.goal) };
  const region = new MainRegion(world);
  const bounds = region.bounds ?? world.bounds;
  const extent = getWorldExtent({ bounds });
  // Many maps are mostly unknown space.
  const initialBounds =
    !storedQuery && computeBoundsArea(bounds) < computeBoundsArea(world.bounds) / 2
      ? inflateBounds(bounds, extent / 20)
      : world.bounds;
  const width = Math.min(MAX_WIDTH_RATIO * extent, region.meanClearance || Infinity);
  const shapes =
    world.robot && computeRobotBox(world.robot).width > 0
      ? [world.robot]
      : WIDTH_FACTORS.map((factor) => createBoxRobot(factor * width, drive));
  const fittedVehicles = shapes.map((shape) => createFittedVehicle(shape, drive, extent));
  const listQueries = (vehicle: Vehicle): Endpoints[] =>
    storedQuery ? [storedQuery] : generateQueries(region, vehicle);

  const candidates = [...vehicles, ...fittedVehicles];
  for (const [index, vehicle] of candidates.entries()) {
    const endpoints = listQueries(vehicle).find(
      ({ start, goal }) =>
        planPath(world, start, goal, { vehicle, smooth: false, timeLimit: TIME_LIMIT }).status === 'solved',
    );
    if (endpoints === undefined) continue;
    return index < vehicles.length
      ? { endpoints, initialBounds, vehicleIndex: index, fittedVehicle: fittedVehicles[0] }
      : { endpoints, initialBounds, vehicleIndex: -1, fittedVehicle: vehicle };
  }
  // The planner will report the reason for the failure.
  if (storedQuery)
    return {
      endpoints: storedQuery,
      initialBounds,
      vehicleIndex: vehicles.length > 0 ? 0 : -1,
      fittedVehicle: fittedVehicles[0],
    };
  const { x, y } = getBoundsCenter(world.bounds);
  const fallbackQuery = { start: { x: x - extent / 4, y, theta: 0 }, goal: { x: x + extent / 4, y, theta: 0 } };
  return {
    endpoints: listQueries(fittedVehicles.at(-1)!).at(-1) ?? fallbackQuery,
    initialBounds,
    vehicleIndex: -1,
    fittedVehicle: fittedVehicles.at(-1)!,
  };
}

/** Returns long queries whose endpoints are collision-free at any heading. */
function generateQueries(region: MainRegion, vehicle: Vehicle): Endpoints[] {
  const { length, width, center } = computeRobotBox(vehicle);
  const margin = vehicle.margin ?? 0;
  const { waypoints, areaRatio } = region.findLongPath(0.6 * width + margin);
  if (areaRatio < MIN_REACHABLE_RATIO) return [];
  const minClearance = Math.hypot(length, width) / 2 + margin;
  const findEndpointPose = (positions: readonly ClearancePoint[], direction: number): Pose | undefined => {
    for (const [index, pathPoint] of positions.entries()) {
      const position = region.ascendClearance(pathPoint, 2 * minClearance);
      if (position.clearance <= minClearance) continue;
      const ahead =
        positions.find(
          (other, otherIndex) => otherIndex > index && computePointDistance(other, pathPoint) > 4 * length,
        ) ?? positions.at(-1)!;
      const next = region.ascendClearance(ahead, 2 * minClearance);
      const theta = Math.atan2(direction * (next.y - position.y), direction * (next.x - position.x));
      return {
        ...roundPosition(fromFrame({ ...position, theta }, -center.x, -center.y), minClearance),
        theta: roundToDegree(theta),
      };
    }
    return undefined;
  };
  return PATH_FRACTIONS.flatMap((fraction) => {
    const positions = waypoints.slice(
      Math.floor(TRIM_RATIO * waypoints.length),
      Math.ceil((fraction - TRIM_RATIO) * waypoints.length),
    );
    const [start, goal] = [findEndpointPose(positions, 1), findEndpointPose(positions.toReversed(), -1)];
    return start && goal && computePointDistance(start, goal) > length ? { start, goal } : [];
  });
}

/** Rounds to the precision that a robot of `size` needs. */
function roundPosition({ x, y }: Point, size: number): Point {
  const step = 10 ** Math.floor(Math.log10(size / 20 || 1e-3));
  return { x: roundToPrecision(Math.round(x / step) * step, 15), y: roundToPrecision(Math.round(y / step) * step, 15) };
}

function roundToDegree(angle: number): number {
  return (Math.round((angle * 180) / Math.PI) * Math.PI) / 180;
}
