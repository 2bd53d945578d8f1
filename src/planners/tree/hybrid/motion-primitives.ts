// The motion primitives of the search, at several resolutions.
import { fromFrame, TWO_PI, wrapAngle, type Pose } from '../../../geometry/pose.js';
import { createDriveSegment, slideSegment, type Direction, type Segment } from '../../../geometry/segment.js';
import type { Maneuvers } from '../../../state-space/steering/maneuvers.js';

/** Each level halves the step and the bin size of the previous one. */
const LEVEL_COUNT = 4;
const COARSEST_HEADINGS = 16;
/** Slightly more than a bin's diagonal, so that a step leaves its bin. */
const STEP_IN_BINS = 1.5;

/**
 * Applies a primitive at `from`. If `searchDirection` is −1 it is applied backward in time, so it is driven from its
 * end to `from`.
 */
export type MotionPrimitive = (from: Pose, searchDirection: Direction) => Segment;

export interface ResolutionLevel {
  /** The side length of a bin, and the number of heading bins in a full turn. */
  readonly binSize: number;
  readonly headings: number;
  readonly step: number;
  readonly primitives: readonly MotionPrimitive[];
}

/** `featureSize` is the size of the features relevant to the robot, and `extent` is the size of the world. */
export function createResolutionLevels(maneuvers: Maneuvers, featureSize: number, extent: number): ResolutionLevel[] {
  const { turningRadius, reverses, turnsInPlace, slides } = maneuvers.kinematics;
  const coarsest = Math.max(
    featureSize,
    Math.min((turningRadius * TWO_PI) / COARSEST_HEADINGS / STEP_IN_BINS, extent / 40),
  );
  return Array.from({ length: LEVEL_COUNT }, (_, level): ResolutionLevel => {
    const headings = COARSEST_HEADINGS * 2 ** level;
    const [step, angle] = [(STEP_IN_BINS * coarsest) / 2 ** level, TWO_PI / headings];
    const primitives: MotionPrimitive[] = [];
    const addDrivePrimitive = (distance: number, curvature: number): number =>
      primitives.push((from, searchDirection) => createDriveSegment(from, searchDirection * distance, curvature));
    for (const gear of reverses ? [1, -1] : [1]) {
      addDrivePrimitive(gear * step, 0);
      for (const side of [1, -1]) {
        if (!turnsInPlace) addDrivePrimitive(gear * Math.min(step, 2 * angle * turningRadius), side / turningRadius);
        if (turnsInPlace || step > 1.5 * angle * turningRadius)
          addDrivePrimitive(gear * step, side * Math.min(angle / step, 1 / turningRadius));
      }
    }
    for (const rotation of turnsInPlace ? [angle, -angle] : []) {
      primitives.push((from) => {
        const to = { x: from.x, y: from.y, theta: wrapAngle(from.theta + rotation) };
        return { kind: 'turn', from, to, length: 0, rotation, direction: 1 };
      });
    }
    // Just short of sideways, so that rounding cannot make it a move backward.
    for (const bearing of slides ? [0.25, -0.25, 0.4999, -0.4999].map((ratio) => ratio * Math.PI) : []) {
      primitives.push((from, searchDirection) => {
        const { x, y } = fromFrame(
          from,
          searchDirection * step * Math.cos(bearing),
          searchDirection * step * Math.sin(bearing),
        );
        return slideSegment(from, { x, y, theta: from.theta });
      });
    }
    return { binSize: step / STEP_IN_BINS, headings, step, primitives };
  });
}
