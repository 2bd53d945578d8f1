// Checks a curve against the guarantees of `continuousCurvaturePath`.
import type { ContinuousCurvatureOptions, Path, Pose, Segment } from '../../../src/index.js';
import { isAboveLimit, createFault, type Faults } from './fault.js';
import { findDrivingFaults } from './path.js';

/** Relative tolerance on limits, for rounding error. */
const ROUNDING = 1e-9;

export function* findSmoothCurveFaults(path: Path, start: Pose, goal: Pose, car: ContinuousCurvatureOptions): Faults {
  const { turningRadius, sharpness, reverse = false, steerAtCusps = true } = car;
  const { segments, length } = path;
  const driving = {
    kinds: ['line', 'arc', 'clothoid'] as const,
    plansHeadings: true,
    reverses: reverse,
    turningRadius,
  };
  yield* findDrivingFaults({ segments, length, start, end: goal }, driving);

  let wheels = 0;
  for (const [index, segment] of segments.entries()) {
    const [first, last] = computeCurvatures(segment);
    const mayJump = steerAtCusps && index > 0 && segments[index - 1].direction !== segment.direction;
    if (!mayJump && isAboveLimit(Math.abs(first - wheels) * turningRadius, ROUNDING))
      yield createFault('steering', `the curvature jumps from ${wheels} to ${first} before segment ${index}`);
    if (isAboveLimit(Math.abs(last - first), sharpness * segment.length * (1 + ROUNDING)))
      yield createFault('steering', `segment ${index} has the sharpness ${(last - first) / segment.length}`);
    wheels = last;
  }
  if (wheels !== 0) yield createFault('steering', `the curvature ends at ${wheels}`);
}

function computeCurvatures({
  kind,
  length,
  direction,
  rotation,
  startCurvature,
  endCurvature,
}: Segment): [number, number] {
  if (kind === 'clothoid') return [startCurvature ?? NaN, endCurvature ?? NaN];
  return [rotation / (direction * length), rotation / (direction * length)];
}
