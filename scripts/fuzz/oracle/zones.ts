// Checks that a trajectory obeys speed zones. Keepouts are checked as obstacles.
import type { SpeedZone, TrajectoryPoint } from '../../../src/index.js';
import { Clearance } from './clearance.js';
import { createFault, isAboveLimit, type Faults } from './fault.js';
import { createShapeObstacleSet } from './obstacle-set.js';

/** `maxSpeed` is the robot's top speed, to which a zone's `share` applies. */
export function* findSpeedZoneFaults(
  points: readonly TrajectoryPoint[],
  zones: readonly SpeedZone[],
  maxSpeed: number,
): Faults {
  for (const [index, zone] of zones.entries()) {
    const limit = zone.maxSpeed ?? zone.share! * maxSpeed;
    const clearance = new Clearance(createShapeObstacleSet([zone]), { radius: 0 });
    const point = points.find((each) => isAboveLimit(Math.abs(each.v), limit * (1 + 1e-6)) && clearance.at(each) <= 0);
    if (point) yield createFault('speed', `the speed is ${point.v} at t = ${point.t} in zone ${index}, above ${limit}`);
  }
}
