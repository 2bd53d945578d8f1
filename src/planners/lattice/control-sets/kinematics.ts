// Infers kinematics from a control set, and validates a control set against a vehicle.
import { describeNumber, RoadspanError } from '../../../core/errors.js';
import { sumSegmentLengths, sumAbsoluteRotations, type Segment } from '../../../geometry/segment.js';
import { isDrivable } from '../../../trajectory/stops.js';
import type { Kinematics } from '../../../robot/drives.js';
import type { ControlSet, Primitive } from './control-set.js';
import { computeMinRadius } from './primitive.js';

/** Relative rounding tolerance on an arc's radius. */
const RADIUS_TOLERANCE = 1e-9;

const isReverse = ({ length, direction }: Segment): boolean => length > 0 && direction < 0;
const isTurnInPlace = ({ length, rotation }: Segment): boolean => length === 0 && rotation !== 0;
const isSlide = (segment: Segment): boolean => segment.length > 0 && !isDrivable(segment);

/**
 * Returns the set's declared `turningRadius`, or else its minimum turning radius. `Infinity` if no primitive steers.
 */
export function getTurningRadius({ turningRadius, primitives }: ControlSet): number {
  return (
    turningRadius || primitives.reduce((min, primitive) => Math.min(min, computePrimitiveRadius(primitive)), Infinity)
  );
}

export function inferKinematics(set: ControlSet): Kinematics {
  const segments = set.primitives.flatMap((primitive) => primitive.segments);
  const radius = getTurningRadius(set);
  return {
    turningRadius: radius < Infinity ? radius : set.resolution,
    reverses: segments.some(isReverse),
    turnsInPlace: segments.some(isTurnInPlace),
    slides: segments.some(isSlide),
  };
}

/** Throws if `set` has a motion that `vehicle` cannot execute. `drive` is used in the error message. */
export function validateDrivable(set: ControlSet, vehicle: Kinematics, drive: string): void {
  const throwIncompatible = (problem: string): never => {
    const message = `\`primitives\` ${problem}; leave \`primitives\` out, and a set is made for the vehicle`;
    throw new RoadspanError('invalid-argument', message);
  };
  const setKinematics = inferKinematics(set);
  const driveClause = `but \`vehicle\` has the "drive" ${drive}`;
  if (setKinematics.turnsInPlace && !vehicle.turnsInPlace) throwIncompatible(`has turns in place, ${driveClause}`);
  if (setKinematics.slides && !vehicle.slides)
    throwIncompatible(`has moves that slide off their heading, ${driveClause}`);
  if (setKinematics.reverses && !vehicle.reverses)
    throwIncompatible('has moves in reverse, but "reverse" is not true in `vehicle`');
  if (vehicle.turnsInPlace) return;
  const minRadius = set.primitives
    .flatMap(({ segments }) => segments)
    .reduce((min, { length, rotation }) => (rotation ? Math.min(min, length / Math.abs(rotation)) : min), Infinity);
  if (minRadius >= vehicle.turningRadius * (1 - RADIUS_TOLERANCE)) return;
  const [actualRadius, requiredRadius] = [minRadius, vehicle.turningRadius].map((radius) => describeNumber(radius, 6));
  throwIncompatible(`turns on a radius of ${actualRadius}, but \`vehicle\` has the "turningRadius" ${requiredRadius}`);
}

/**
 * Returns the minimum arc radius of a primitive, or the radius of its mean curvature if it is defined only by poses.
 */
function computePrimitiveRadius({ segments, startHeading, endHeading }: Primitive): number {
  if (startHeading === endHeading || sumSegmentLengths(segments) === 0) return Infinity;
  return Math.min(sumSegmentLengths(segments) / sumAbsoluteRotations(segments), computeMinRadius(segments));
}
