// Drives a path with `Tracker` at 10 Hz, and measures the clearance with the independent collision checker.
import { computePointDistance, wrapAngle } from '../../src/geometry/pose.js';
import { Simulator, timePath, Tracker } from '../../src/index.js';
import type { Path, PlanarWorld, SimulatorOptions, Vehicle } from '../../src/index.js';
import { computeOracleClearance, computeOracleRadius } from './oracle.js';

/** Seconds between commands, and the number of collision checks in that time. */
export const TIME_STEP = 0.1;
const CHECKS_PER_STEP = 10;
/** How far the independent checker looks for an obstacle. */
const ORACLE_RANGE = 0.3;

export type Disturbance = Pick<SimulatorOptions, 'latency' | 'positionNoise'>;

export interface DriveOutcome {
  /** At most 0 for a collision, and never above `maxClearance`. */
  readonly minClearance: number;
  readonly hasArrived: boolean;
  readonly duration: number;
}

export function simulateTrackedDrive(
  world: PlanarWorld,
  vehicle: Vehicle,
  path: Path,
  disturbance: Disturbance = {},
  maxClearance = 0.1,
): DriveOutcome {
  const trajectory = timePath(path, { vehicle, world });
  const tracker = new Tracker(trajectory, { vehicle, latency: disturbance.latency });
  const robot = new Simulator(path.start, { vehicle, ...disturbance });
  const radius = computeOracleRadius(vehicle);
  let minClearance = maxClearance;
  // A lower bound on the current clearance. The slow independent check runs only when it falls below the minimum.
  let lowerBound = 0;
  for (let duration = 0; ; duration += TIME_STEP) {
    const command = tracker.update(robot.measure(), TIME_STEP);
    if (command.done || minClearance <= 0 || duration > 3 * trajectory.duration + 10) {
      return { minClearance, hasArrived: command.done, duration };
    }
    for (let check = 0; check < CHECKS_PER_STEP && minClearance > 0; check++) {
      const previous = robot.pose;
      const pose = robot.step(command, TIME_STEP / CHECKS_PER_STEP);
      lowerBound -= computePointDistance(previous, pose) + radius * Math.abs(wrapAngle(pose.theta - previous.theta));
      if (lowerBound < minClearance) lowerBound = computeOracleClearance(world, vehicle, pose, ORACLE_RANGE);
      minClearance = Math.min(minClearance, lowerBound);
    }
  }
}
