// A vehicle that is sized for a world, in that world's units.
import type { Robot, Vehicle } from 'roadspan';
import { computeRobotBox, createBoxCorners, roundToPrecision } from '../shapes.js';

/** Returns a box with the proportions of a small car. Only a car has its reference point near the rear. */
export function createBoxRobot(width: number, drive: Vehicle['drive']): Robot {
  const halfWidth = roundToPrecision(width / 2);
  const [rear, front] = drive === 'car' ? [0.7, 2.9] : [1.2, 1.2];
  return {
    footprint: createBoxCorners(
      -roundToPrecision(rear * halfWidth),
      -halfWidth,
      roundToPrecision(front * halfWidth),
      halfWidth,
    ),
  };
}

/** `extent` is the size of the drivable region. The speed is scaled so that crossing it takes a few seconds. */
export function createFittedVehicle(shape: Robot, drive: Vehicle['drive'], extent: number): Vehicle {
  const { length, width } = computeRobotBox(shape);
  const speed = roundToPrecision(Math.min(extent / 8, 8 * length));
  const common = { drive, ...shape, reverse: true, margin: roundToPrecision(width / 20, 1), maxSpeed: speed };
  const limits = { maxReverseSpeed: speed / 2, maxAcceleration: speed / 2, maxLateralAcceleration: speed };
  if (drive !== 'car') return { ...common, ...limits, maxTurnRate: 2 };
  const turningRadius = roundToPrecision('radius' in shape ? 1.5 * length : 0.7 * length);
  // The front axle stays inside the shape, unless that has no part ahead of the origin.
  const maxX = 'radius' in shape ? shape.radius : Math.max(...shape.footprint.map(([x]) => x));
  const wheelbase = roundToPrecision(Math.min(0.6 * length, maxX > 0 ? 0.8 * maxX : Infinity));
  return { ...common, ...limits, turningRadius, wheelbase, maxSteeringRate: 2 };
}
