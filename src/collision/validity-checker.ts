// The pose and motion validity interface that state spaces and post-processing use.
import type { Segment } from '../geometry/segment.js';
import type { Robot } from '../robot/robot.js';
import type { CollisionScene } from './collision-scene.js';

/** Motion checks assume that the first pose is free. `SweepChecker` documents each member. */
export interface ValidityChecker {
  readonly scene: CollisionScene;
  readonly robot: Robot;
  readonly circumscribedRadius: number;
  isPoseFree(x: number, y: number, theta: number): boolean;
  isSegmentFree(segment: Segment): boolean;
  areSegmentsFree(segments: readonly Segment[]): boolean;
  findFreeFraction(segment: Segment, bisections: number): number;
  isConservativelyFree(fromX: number, fromY: number, toX: number, toY: number, length: number): boolean;
  /** A faster `isSegmentFree` for a disc on a line. */
  isLineFree?(fromX: number, fromY: number, toX: number, toY: number): boolean;
}

/** Returns a checker that accepts only what both checkers accept. */
export function combineCheckers(worldChecker: ValidityChecker, extraChecker: ValidityChecker): ValidityChecker {
  const { scene, robot, circumscribedRadius } = worldChecker;
  return {
    scene,
    robot,
    circumscribedRadius,
    isPoseFree: (...pose) => extraChecker.isPoseFree(...pose) && worldChecker.isPoseFree(...pose),
    isSegmentFree: (segment) => extraChecker.isSegmentFree(segment) && worldChecker.isSegmentFree(segment),
    areSegmentsFree: (segments) => extraChecker.areSegmentsFree(segments) && worldChecker.areSegmentsFree(segments),
    findFreeFraction: (...motion) =>
      Math.min(extraChecker.findFreeFraction(...motion), worldChecker.findFreeFraction(...motion)),
    isConservativelyFree: (...motion) =>
      extraChecker.isConservativelyFree(...motion) && worldChecker.isConservativelyFree(...motion),
  };
}
