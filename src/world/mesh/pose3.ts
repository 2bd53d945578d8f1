// SE(3) poses. As a state, a pose is the seven numbers x, y, z, qx, qy, qz, qw.
import { quat } from 'gl-matrix';
import { describeValue, RoadspanError } from '../../core/errors.js';
import { validateCoordinate, isRecord, findMisnamedHeadingKey } from '../../core/options.js';
import type { Pose } from '../../geometry/pose.js';
import { norm3 } from './triangles.js';

/** A position, and a rotation as a unit quaternion. */
export interface Pose3 {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly qx: number;
  readonly qy: number;
  readonly qz: number;
  readonly qw: number;
}

/** A pose whose rotation defaults to the identity. */
export type Pose3Input = Pick<Pose3, 'x' | 'y' | 'z'> & Partial<Pose3>;

export const POSE3_KEYS = ['x', 'y', 'z', 'qx', 'qy', 'qz', 'qw'] as const;

/** Validates a user's pose and normalizes its quaternion. */
export function toPose3(value: unknown, name: string): Pose3 {
  const throwInvalid = (problem: string): never => {
    throw new RoadspanError('invalid-argument', `\`${name}\` ${problem}`);
  };
  if (!isRecord(value) || value.z === undefined || value.theta !== undefined) {
    const actual = isRecord(value) ? 'a planar pose' : describeValue(value);
    return throwInvalid(`must be { ${POSE3_KEYS.join(', ')} } in a 3-D world, not ${actual}`);
  }
  const unrotated = POSE3_KEYS.slice(3).every((key) => value[key] === undefined);
  const other = unrotated ? findMisnamedHeadingKey(value as unknown as Pose) : undefined;
  if (other !== undefined) throwInvalid(`has "${other}"; give its rotation as the quaternion qx, qy, qz, qw`);
  const input = unrotated ? { ...value, qx: 0, qy: 0, qz: 0, qw: 1 } : value;
  for (const key of POSE3_KEYS) validateCoordinate(input[key], `${name}.${key}`);
  const state = convertPose3ToState(input as unknown as Pose3);
  const rotation = state.subarray(3);
  const length = quat.length(rotation);
  if (length < 1e-9) throwInvalid('has a quaternion of length 0; for no rotation, give 0, 0, 0, 1');
  // A unit quaternion is left bit-exact, so that a reloaded path equals the path that was checked.
  if (Math.abs(length - 1) > 1e-14) quat.normalize(rotation, rotation);
  return convertStateToPose3(state);
}

export function convertPose3ToState({ x, y, z, qx, qy, qz, qw }: Pose3): Float64Array {
  return Float64Array.of(x, y, z, qx, qy, qz, qw);
}

export function convertStateToPose3([x, y, z, qx, qy, qz, qw]: Iterable<number>): Pose3 {
  return { x, y, z, qx, qy, qz, qw };
}

/** Writes a planar pose as an SE(3) state. */
export function liftPose({ x, y, theta }: Pose, state: Float64Array = new Float64Array(7)): Float64Array {
  state.fill(0);
  state[0] = x;
  state[1] = y;
  state[5] = Math.sin(theta / 2);
  state[6] = Math.cos(theta / 2);
  return state;
}

/** The angle in radians, up to π, of the rotation from one state to the other. */
export function computeRotationAngle(a: Float64Array, aOffset: number, b: Float64Array, bOffset: number): number {
  let squaredDifference = 0;
  let squaredSum = 0;
  for (let i = 3; i < 7; i++) {
    squaredDifference += (a[aOffset + i] - b[bOffset + i]) ** 2;
    squaredSum += (a[aOffset + i] + b[bOffset + i]) ** 2;
  }
  // This is 2 acos |a·b|, without that form's loss of digits at small angles.
  return 4 * Math.asin(Math.sqrt(Math.min(squaredDifference, squaredSum)) / 2);
}

/** With the weight 0.5, this is OMPL's distance. */
export function computePoseDistance(
  a: Float64Array,
  aOffset: number,
  b: Float64Array,
  bOffset: number,
  weight: number,
): number {
  const translation = norm3(a[aOffset] - b[bOffset], a[aOffset + 1] - b[bOffset + 1], a[aOffset + 2] - b[bOffset + 2]);
  return translation + weight * computeRotationAngle(a, aOffset, b, bOffset);
}

/** Interpolates the position linearly, and the rotation by slerp along the shorter arc. */
export function interpolateRigidState(from: Float64Array, to: Float64Array, fraction: number): Float64Array {
  const state = from.map((value, axis) => value + (to[axis] - value) * fraction);
  const rotation = state.subarray(3);
  quat.normalize(rotation, quat.slerp(rotation, from.subarray(3), to.subarray(3), fraction));
  return state;
}
