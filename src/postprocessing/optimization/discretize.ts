// Discretizes segments into the subsegments of a chain.
import type { DrivingCost } from '../../cost/driving-cost.js';
import { wrapAngle } from '../../geometry/pose.js';
import {
  getCurvature,
  sumSegmentLengths,
  poseAlong,
  getAbsoluteRotation,
  type Segment,
} from '../../geometry/segment.js';
import { Chain, type Subsegment } from './chain.js';

/** Maximum rotation of a subsegment, in radians. */
const MAX_ROTATION = 0.4;
/** In half widths of the robot. */
const MIN_RAMP_LENGTH = 0.005;
/** A curvature jump below this fraction of full lock is spread over the adjacent subsegments. */
const SMALL_JUMP_RATIO = 0.05;

export interface DiscretizationOptions {
  readonly turningRadius: number;
  readonly minMoveLength: number;
  /** Given for a chain of clothoids, whose curvature changes without a jump unless the robot is at rest. */
  readonly steering?: {
    /** The curvature before the subpath, and whether the robot is at rest there. */
    readonly startCurvature: number;
    readonly startsAtRest: boolean;
    /** The curvature required after it, unless the robot stops. */
    readonly endCurvature?: number;
  };
}

/** Returns a chain whose states lie on `segments`. Curvature jumps become ramps of `rampLength` robot half widths. */
export function createChain(
  segments: readonly Segment[],
  cost: DrivingCost,
  options: DiscretizationOptions,
  rampLength: number,
): Chain {
  const { turningRadius, minMoveLength, steering } = options;
  const { scale } = cost.poseCost;
  const subsegmentLength = Math.max(3 * scale, Math.min(cost.weights.turnWeight / 2, 8 * scale));
  const [start, end] = [segments[0].from, segments[segments.length - 1].to];
  const maxCurvature = 1 / turningRadius;
  const getClampedCurvature = (segment: Segment, fraction: number): number =>
    Math.max(-maxCurvature, Math.min(maxCurvature, getCurvature(segment, fraction)));
  const isClothoid = steering !== undefined;
  const moves = computeMoveLengths(segments);
  const pieces: Subsegment[] = [];
  const values: number[] = [];
  let theta = start.theta;
  let startCurvature = steering?.startCurvature ?? 0;

  segments.forEach((segment, index) => {
    const { length, rotation, direction: gear } = segment;
    const addSubsegment = (fraction: number, amount: number, curvature: number, subsegment: Subsegment): void => {
      const pose = poseAlong(segment, fraction);
      theta += wrapAngle(pose.theta - theta);
      values.push(pose.x - start.x, pose.y - start.y, theta, startCurvature, amount, curvature);
      pieces.push(subsegment);
      startCurvature = curvature;
    };
    if (length === 0) {
      addSubsegment(0, rotation, 0, {
        gear: 0,
        isClothoid: false,
        sampleCount: cost.countSamples(0, rotation),
        low: [-7, 0],
        high: [7, 0],
      });
      theta += rotation;
      return;
    }
    const addDrivenSubsegment = (begin: number, lengthFraction: number, curvature: number): void => {
      const amount = lengthFraction * length;
      const maxLength = Math.max(1.5 * amount, subsegmentLength / 2);
      const minLength = amount * Math.min(1, (1.01 * minMoveLength) / moves[index]);
      const sampleCount = cost.countSamples((amount + maxLength) / 2, lengthFraction * getAbsoluteRotation(segment));
      const low = isClothoid ? Math.max(minLength, Math.min(amount, MIN_RAMP_LENGTH * scale)) : minLength;
      addSubsegment(begin, amount, curvature, {
        gear,
        isClothoid,
        sampleCount,
        low: [low, -maxCurvature],
        high: [maxLength, maxCurvature],
      });
    };

    const before = segments[index - 1];
    const first = getClampedCurvature(segment, 0);
    let begin = 0;
    if (steering && (before ? before.length === 0 || before.direction !== gear : steering.startsAtRest)) {
      addSubsegment(0, 0, first, {
        gear: 0,
        isClothoid,
        sampleCount: 0,
        low: [0, -maxCurvature],
        high: [0, maxCurvature],
      });
    } else if (steering && Math.abs(first - startCurvature) > SMALL_JUMP_RATIO * maxCurvature) {
      begin = Math.min(0.5, (rampLength * scale) / length);
      addDrivenSubsegment(0, begin, first);
    }
    const count = Math.ceil(Math.max(length / subsegmentLength, getAbsoluteRotation(segment) / MAX_ROTATION));
    const lengthFraction = (1 - begin) / count;
    for (let step = 0; step < count; step++) {
      addDrivenSubsegment(
        begin + step * lengthFraction,
        lengthFraction,
        getClampedCurvature(segment, begin + (step + (isClothoid ? 1 : 0.5)) * lengthFraction),
      );
    }
  });

  const last = pieces[pieces.length - 1];
  if (steering?.endCurvature !== undefined) last.low[1] = last.high[1] = steering.endCurvature;
  values.push(end.x - start.x, end.y - start.y, theta + wrapAngle(end.theta - theta), startCurvature);
  return new Chain(pieces, Float64Array.from(values), start, end);
}

/** For each segment, the length of the whole move in one gear that it is part of. */
function computeMoveLengths(segments: readonly Segment[]): number[] {
  const lengths: number[] = [];
  for (let first = 0, end = 1; first < segments.length; first = end++) {
    const isSameMove = (next?: Segment): boolean => next?.direction === segments[first].direction && next.length > 0;
    while (segments[first].length > 0 && isSameMove(segments[end])) end++;
    const total = sumSegmentLengths(segments.slice(first, end));
    while (lengths.length < end) lengths.push(total);
  }
  return lengths;
}
