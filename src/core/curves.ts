// Dubins, Reeds–Shepp and continuous-curvature curves as paths.
import { ContinuousCurvatureSolver } from '../geometry/continuous/solver.js';
import type { CurveSolver } from '../geometry/curve-solver.js';
import { DubinsSolver } from '../geometry/dubins.js';
import { toPose, type PoseInput } from '../geometry/pose.js';
import { ReedsSheppSolver } from '../geometry/reeds-shepp.js';
import { createRangeValidator, validateOptions, validatePose, validateBoolean, type Schema } from './options.js';
import { Path } from './path.js';

export const validateTurningRadius = createRangeValidator(1e-9, 1e9);
const validateSharpness = createRangeValidator(1e-18, 1e18);

export interface ContinuousCurvatureOptions {
  /** Minimum turning radius, in world units. */
  readonly turningRadius: number;
  /** Maximum change of curvature per unit distance. */
  readonly sharpness: number;
  /** Whether the car may reverse. Default false. */
  readonly reverse?: boolean;
  /** Whether the car may steer while stationary at a cusp. Default true. */
  readonly steerAtCusps?: boolean;
}

const continuousCurvatureSchema: Schema<ContinuousCurvatureOptions> = {
  turningRadius: validateTurningRadius,
  sharpness: validateSharpness,
  reverse: validateBoolean,
  steerAtCusps: validateBoolean,
};

/**
 * Computes the shortest forward path between two poses, ignoring obstacles.
 * @param radius Minimum turning radius, in world units.
 * @throws RoadspanError if a pose or `radius` is invalid.
 */
export function dubinsPath(from: PoseInput, to: PoseInput, radius: number): Path {
  return solveCurvePath(new DubinsSolver(), from, to, radius);
}

/**
 * Computes the shortest path between two poses with reversing allowed, ignoring obstacles.
 * @param radius Minimum turning radius, in world units.
 * @throws RoadspanError if a pose or `radius` is invalid.
 */
export function reedsSheppPath(from: PoseInput, to: PoseInput, radius: number): Path {
  return solveCurvePath(new ReedsSheppSolver(), from, to, radius);
}

/**
 * Computes a short path, ignoring obstacles, whose curvature is continuous while the car moves and zero at both
 * endpoints.
 * @throws RoadspanError if a pose or option is invalid.
 */
export function continuousCurvaturePath(from: PoseInput, to: PoseInput, options: ContinuousCurvatureOptions): Path {
  validatePose(from, 'from');
  validatePose(to, 'to');
  validateOptions('continuousCurvaturePath', options, continuousCurvatureSchema);
  const { turningRadius, sharpness, reverse = false, steerAtCusps = true } = options;
  // `validateOptions` skips omitted options, and these two are required.
  validateTurningRadius(turningRadius, 'turningRadius');
  validateSharpness(sharpness, 'sharpness');
  const cusps = steerAtCusps ? 'steered' : 'continuous';
  const solver = new ContinuousCurvatureSolver(turningRadius, sharpness, reverse ? cusps : 'none');
  const start = toPose(from);
  return Path.fromSegments(start, solver.computeSegments(start, toPose(to)));
}

function solveCurvePath(solver: CurveSolver, from: PoseInput, to: PoseInput, radius: number): Path {
  validatePose(from, 'from');
  validatePose(to, 'to');
  validateTurningRadius(radius, 'radius');
  const start = toPose(from);
  return Path.fromSegments(start, solver.computeSegments(start, toPose(to), radius));
}
