// Reduces the margin around a query's endpoints, so that a robot can leave or reach a pose that violates it.
import { computeNorm, type Point, type Pose } from '../geometry/pose.js';
import { sliceSegment, poseAlong, type Segment } from '../geometry/segment.js';
import type { Robot } from '../robot/robot.js';
import { createSceneChecker } from './checker.js';
import type { CollisionScene } from './collision-scene.js';
import type { ValidityChecker } from './validity-checker.js';

const BISECTION_STEPS = 24;

interface TightEndpoint extends Point {
  /** Enforces the endpoint's own clearance. */
  readonly checker: ValidityChecker;
}

/**
 * `fullChecker` enforces `margin`. Within `range` of an endpoint that is free but violates `margin`, the result
 * enforces only that endpoint's clearance minus `tolerance`.
 */
export function relaxMarginAtEndpoints(
  fullChecker: ValidityChecker,
  margin: number,
  endpoints: readonly Pose[],
  range: number,
  tolerance = 0,
): ValidityChecker {
  if (margin === 0) return fullChecker;
  const { scene, robot } = fullChecker;
  const tight = endpoints
    .filter(
      ({ x, y, theta }) =>
        !fullChecker.isPoseFree(x, y, theta) && createSceneChecker(scene, robot, 0).isPoseFree(x, y, theta),
    )
    .map((end) => ({
      ...end,
      checker: createSceneChecker(
        scene,
        robot,
        Math.max(0, computePoseClearance(scene, robot, end, margin) - tolerance),
      ),
    }));
  return tight.length === 0 ? fullChecker : new RelaxedMarginChecker(fullChecker, tight, range);
}

/** Returns the clearance of a free pose, up to `maxClearance`. It underestimates by about 1e-7 × `maxClearance`. */
export function computePoseClearance(
  field: CollisionScene,
  robot: Robot,
  { x, y, theta }: Pose,
  maxClearance: number,
): number {
  let clearance = 0;
  for (let iteration = 1; iteration <= BISECTION_STEPS; iteration++) {
    if (createSceneChecker(field, robot, clearance + maxClearance / 2 ** iteration).isPoseFree(x, y, theta))
      clearance += maxClearance / 2 ** iteration;
  }
  return Math.max(0, clearance - maxClearance / 2 ** BISECTION_STEPS - field.margin);
}

class RelaxedMarginChecker implements ValidityChecker {
  readonly scene: CollisionScene;
  readonly robot: Robot;
  readonly circumscribedRadius: number;

  constructor(
    private readonly fullChecker: ValidityChecker,
    private readonly endpoints: readonly TightEndpoint[],
    private readonly range: number,
  ) {
    ({ scene: this.scene, robot: this.robot, circumscribedRadius: this.circumscribedRadius } = fullChecker);
  }

  isPoseFree(x: number, y: number, theta: number): boolean {
    const isFreeNear = (end: TightEndpoint): boolean =>
      computeNorm(x - end.x, y - end.y) <= this.range && end.checker.isPoseFree(x, y, theta);
    return this.fullChecker.isPoseFree(x, y, theta) || this.endpoints.some(isFreeNear);
  }

  isSegmentFree(segment: Segment): boolean {
    if (this.fullChecker.isSegmentFree(segment)) return true;
    const { x, y } = poseAlong(segment, 0.5);
    const half = segment.length / 2;
    let straddles = false;
    for (const end of this.endpoints) {
      const distance = computeNorm(x - end.x, y - end.y);
      if (distance + half > this.range) straddles ||= distance - half < this.range;
      else if (end.checker.isSegmentFree(segment)) return true;
    }
    if (!straddles || half < this.range / 32) return false;
    return this.isSegmentFree(sliceSegment(segment, 0, 0.5)) && this.isSegmentFree(sliceSegment(segment, 0.5, 1));
  }

  areSegmentsFree(segments: readonly Segment[]): boolean {
    return segments.every((segment) => this.isSegmentFree(segment));
  }

  findFreeFraction(segment: Segment, bisections: number): number {
    if (this.isSegmentFree(segment)) return 1;
    let fraction = 0;
    for (let step = 0.5; step >= 2 ** -bisections; step /= 2) {
      if (this.isSegmentFree(sliceSegment(segment, fraction, fraction + step))) fraction += step;
    }
    return fraction;
  }

  isConservativelyFree(fromX: number, fromY: number, toX: number, toY: number, length: number): boolean {
    return this.fullChecker.isConservativelyFree(fromX, fromY, toX, toY, length);
  }
}
