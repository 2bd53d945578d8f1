// Collision checking of a path in a mesh world.
import { validateTurningRadius } from '../core/curves.js';
import { RoadspanError } from '../core/errors.js';
import { validateOptions, validateBoolean, createValidator } from '../core/options.js';
import { Path } from '../core/path.js';
import { StatePath } from '../core/state-path.js';
import type { Pose } from '../geometry/pose.js';
import { poseAlong, hasConstantTurnRate } from '../geometry/segment.js';
import { getValidationResolution } from '../collision/mesh/check-resolution.js';
import { MeshChecker } from '../collision/mesh/mesh-checker.js';
import { isWithinBounds, checkMeshWorld } from '../world/mesh/mesh-world.js';
import type { MeshWorld, PlanarMeshWorld, SpatialMeshWorld } from '../world/mesh/mesh-world.js';
import { PlanarMeshChecker } from '../collision/mesh/planar-checker.js';
import {
  convertStateToPose3,
  computePoseDistance,
  interpolateRigidState,
  convertPose3ToState,
  toPose3,
} from '../world/mesh/pose3.js';
import type { Pose3, Pose3Input } from '../world/mesh/pose3.js';
import {
  checkPath,
  selectEarlierFault,
  findFirstDiscontinuity,
  type CheckOptions,
  type PathCheck,
  type PathFault,
} from './check.js';
import { connectPoses, fillHeadings, type PoseOnPath } from './pose-list.js';
import { insertCornerTurns } from './stops.js';

/** Both options apply only to planar worlds. */
export type MeshCheckOptions = Pick<CheckOptions, 'turningRadius' | 'reverse'>;

/** The poses of a path, and the motion from each to the next. */
interface MotionSequence<State> {
  readonly poses: readonly State[];
  readonly poseValidity: readonly boolean[];
  readonly lengths: readonly number[];
  /**
   * Returns the collision-free fraction of a motion that starts at a free pose, and the pose at that fraction. Returns
   * undefined if the whole motion is free.
   */
  findContact(motionIndex: number): { fraction: number; pose: State } | undefined;
}

const CONTACT_BISECTION_STEPS = 20;
const OMPL_ROTATION_WEIGHT = 0.5;

/**
 * Checks every pose, and the swept volume of the motions between them. In 3-D, lengths use OMPL's distance metric.
 * @param path A path, or a list of at least one pose.
 * @returns The check result, with the first fault if there is one.
 * @throws RoadspanError if an argument is invalid, or if `turningRadius` or `reverse: false` is passed for a 3-D world.
 */
export function checkMeshPath(
  world: MeshWorld,
  path: StatePath<Pose3> | Path | readonly Pose3Input[] | readonly PoseOnPath[],
  options: MeshCheckOptions = {},
): PathCheck<Pose | Pose3> {
  checkMeshWorld(world);
  validateOptions('a check among meshes', options, { turningRadius: validateTurningRadius, reverse: validateBoolean });
  const poses = path instanceof StatePath ? path.waypoints : path instanceof Path ? listJointsAndMidpoints(path) : path;
  createValidator('a path, or a list of at least one pose', (list) => Array.isArray(list) && list.length > 0)(
    poses,
    'path',
  );
  const hasCarConstraints = options.turningRadius !== undefined || options.reverse === false;
  if (!world.planar) {
    if (!hasCarConstraints) return checkMotions(createSpatialMotions(world, poses));
    throw new RoadspanError(
      'invalid-argument',
      '`turningRadius` and `reverse` are for planar paths, and this world is 3-D',
    );
  }
  // OMPL.app interpolates the heading along each motion. Any nonzero `curvature` selects that interpolation.
  const turningPoses = poses.map((pose) => ('sharpness' in pose ? pose : { ...pose, curvature: 1 }));
  const checkedPath = path instanceof Path && !path.segments.every(hasConstantTurnRate) ? path : turningPoses;
  const result = checkMotions(createPlanarMotions(world, checkedPath));
  const discontinuity = path instanceof Path ? findFirstDiscontinuity(path, world.bounds) : undefined;
  const fault = discontinuity ?? (hasCarConstraints ? findFirstDrivingFault(world, checkedPath, options) : undefined);
  if (fault === undefined) return result;
  return { ...result, ok: false, drivable: false, firstFault: selectEarlierFault(result.firstFault, fault) };
}

function checkMotions<State>({ poses, poseValidity, lengths, findContact }: MotionSequence<State>): PathCheck<State> {
  let firstFault: PathFault<State> | undefined;
  let blockedMotions = 0;
  let length = 0;
  poses.forEach((pose, index) => {
    if (!poseValidity[index]) firstFault ??= { kind: 'collision', distance: length, index, pose };
    if (index === lengths.length) return;
    const contact = poseValidity[index] && (poseValidity[index + 1] || !firstFault) ? findContact(index) : undefined;
    if (contact !== undefined) {
      firstFault ??= {
        kind: 'collision',
        distance: length + contact.fraction * lengths[index],
        index,
        pose: contact.pose,
      };
      if (poseValidity[index + 1]) blockedMotions++;
    }
    length += lengths[index];
  });
  const free = firstFault === undefined;
  const blockedPoses = poseValidity.filter((each) => !each).length;
  return { ok: free, free, drivable: true, length, blockedPoses, blockedMotions, ...(firstFault && { firstFault }) };
}

function createSpatialMotions(world: SpatialMeshWorld, input: readonly unknown[]): MotionSequence<Pose3> {
  const checker = new MeshChecker(world, getValidationResolution(world));
  const poses = input.map((pose, index) => toPose3(pose, `path[${index}]`));
  const states = poses.map(convertPose3ToState);
  const isMotionFree = (from: Float64Array, to: Float64Array): boolean =>
    isWithinBounds(world.bounds, to, 0) && checker.isSlideFree(from, 0, to, 0);
  return {
    poses,
    poseValidity: states.map((state) => isWithinBounds(world.bounds, state, 0) && checker.isPoseFree(state, 0)),
    lengths: states
      .slice(1)
      .map((to, motionIndex) => computePoseDistance(states[motionIndex], 0, to, 0, OMPL_ROTATION_WEIGHT)),
    findContact(motionIndex) {
      if (isMotionFree(states[motionIndex], states[motionIndex + 1])) return undefined;
      const interpolateState = (fraction: number): Float64Array =>
        interpolateRigidState(states[motionIndex], states[motionIndex + 1], fraction);
      let fraction = 0;
      for (let step = 0.5; step >= 2 ** -CONTACT_BISECTION_STEPS; step /= 2) {
        if (isMotionFree(interpolateState(fraction), interpolateState(fraction + step))) fraction += step;
      }
      return { fraction, pose: convertStateToPose3(interpolateState(fraction)) };
    },
  };
}

/** A `Path` is checked segment by segment, for the case that its joints do not determine the motions. */
function createPlanarMotions(world: PlanarMeshWorld, input: Path | readonly PoseOnPath[]): MotionSequence<Pose> {
  const checker = new PlanarMeshChecker(world, getValidationResolution(world));
  const steps =
    input instanceof Path ? insertCornerTurns(input.segments).map((segment) => [segment]) : connectPoses(input);
  const poses = input instanceof Path ? [...steps.map(([{ from }]) => from), input.end] : fillHeadings(input);
  return {
    poses,
    poseValidity: poses.map(({ x, y, theta }) => checker.isPoseFree(x, y, theta)),
    lengths: steps.map(([segment]) => segment?.length ?? 0),
    findContact(motionIndex) {
      const [segment] = steps[motionIndex];
      const fraction = segment === undefined ? 1 : checker.findFreeFraction(segment, CONTACT_BISECTION_STEPS);
      return fraction === 1 ? undefined : { fraction, pose: poseAlong(segment, fraction) };
    },
  };
}

/**
 * Returns the first kinematic fault of a point robot in an empty world. The bounds are padded, since the path may leave
 * them.
 */
function findFirstDrivingFault(
  { bounds }: PlanarMeshWorld,
  checkedPath: Path | PoseOnPath[],
  options: MeshCheckOptions,
): PathFault | undefined {
  const padding = bounds.maxX - bounds.minX + bounds.maxY - bounds.minY;
  const paddedBounds = {
    minX: bounds.minX - padding,
    minY: bounds.minY - padding,
    maxX: bounds.maxX + padding,
    maxY: bounds.maxY + padding,
  };
  const { firstFault } = checkPath({ kind: 'polygons', bounds: paddedBounds, obstacles: [] }, checkedPath, options);
  return firstFault?.kind === 'collision' ? undefined : firstFault;
}

/** Includes the midpoint of each segment, since two poses do not determine an arc of more than half a circle. */
function listJointsAndMidpoints({ start, segments }: Path): Pose[] {
  return [start, ...segments.flatMap((segment) => [poseAlong(segment, 0.5), segment.to])];
}
