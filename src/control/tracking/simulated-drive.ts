// Simulates a complete drive, and measures its tracking error.
import { checkLimit, LIMITS } from '../../core/limits.js';
import { Path } from '../../core/path.js';
import { computeNorm, type Point, type Pose } from '../../geometry/pose.js';
import { slideSegment } from '../../geometry/segment.js';
import type { DriveStatus } from '../controller.js';
import type { Trajectory } from '../../trajectory/trajectory.js';
import type { Simulator, WheelMotion } from './simulator.js';
import type { Tracker } from './tracker.js';

/** The robot's ground-truth state. */
export interface DriveSample extends Pose, WheelMotion {
  readonly t: number;
  readonly status: DriveStatus;
}

export interface DriveResult {
  /** At a constant time step, from 0 to the end. */
  readonly samples: readonly DriveSample[];
  /** `tracking` if the simulation timed out. */
  readonly status: DriveStatus;
  /** The motion, as a slide from each sample to the next. */
  readonly driven: Path;
  /** The robot's maximum distance from the path. */
  readonly maxTrackingError: number;
}

/** The timeout is `TIMEOUT_FACTOR` times the trajectory's duration, plus `TIMEOUT_PADDING` seconds. */
const TIMEOUT_FACTOR = 3;
const TIMEOUT_PADDING = 10;
/** Seconds that the robot must be lost and at rest for the drive to end. Noise alone makes it lost only briefly. */
const LOST_TIMEOUT = 1;

export function simulateDrive(trajectory: Trajectory, tracker: Tracker, robot: Simulator, dt: number): DriveResult {
  const maxSteps = Math.ceil((TIMEOUT_FACTOR * trajectory.duration + TIMEOUT_PADDING) / dt);
  checkLimit('steps at this `timeStep`', maxSteps, LIMITS.poses);
  const samples: DriveSample[] = [];
  for (let step = 0, lostDuration = 0; step <= maxSteps && lostDuration < LOST_TIMEOUT; step++) {
    const command = tracker.update(robot.measure(), dt);
    const { pose, motion } = robot;
    samples.push({ t: step * dt, ...pose, ...motion, status: command.status });
    if (command.done) break;
    lostDuration = command.status === 'lost' && !motion.v && !motion.vy && !motion.omega ? lostDuration + dt : 0;
    robot.step(command, dt);
  }
  const poses = samples.map(({ x, y, theta }) => ({ x, y, theta }));
  const slides = poses.slice(1).map((to, index) => slideSegment(poses[index], to));
  const moves = slides.filter(({ length, rotation }) => length > 0 || rotation !== 0);
  const maxTrackingError = computeHausdorffDistance(trajectory.sample(dt / 2), poses);
  return { samples, status: samples.at(-1)!.status, driven: Path.fromSegments(poses[0], moves), maxTrackingError };
}

/**
 * The directed Hausdorff distance from `points` to `polyline`. Each search starts at the previous nearest index, and
 * exits once the point cannot be the farthest.
 */
function computeHausdorffDistance(polyline: readonly Point[], points: readonly Point[]): number {
  let maxDistance = 0;
  let nearestIndex = 0;
  for (const point of points) {
    let minDistance = Infinity;
    for (let step = 0, first = nearestIndex; step < polyline.length && minDistance > maxDistance; step++) {
      const index = (first + step) % polyline.length;
      const distance = computeSegmentDistance(point, polyline[index], polyline[index + 1] ?? polyline[index]);
      if (distance < minDistance) [minDistance, nearestIndex] = [distance, index];
    }
    maxDistance = Math.max(maxDistance, minDistance);
  }
  return maxDistance;
}

function computeSegmentDistance({ x, y }: Point, from: Point, to: Point): number {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const fraction = Math.max(0, Math.min(1, ((x - from.x) * dx + (y - from.y) * dy) / (dx * dx + dy * dy) || 0));
  return computeNorm(from.x + fraction * dx - x, from.y + fraction * dy - y);
}
