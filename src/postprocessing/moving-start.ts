// Paths for a moving start: they must continue the current motion and leave enough braking distance.
import type { Steps } from '../core/steps.js';
import { createClothoidSegment, getCurvature, createDriveSegment, type Segment } from '../geometry/segment.js';
import { computeNorm, type Pose } from '../geometry/pose.js';
import { computeMaxStartSpeed, SPEED_TOLERANCE_RATIO } from '../trajectory/timing/subpaths.js';
import type { StartMotion } from '../state-space/endpoints/query.js';
import type { MotionLimits } from '../robot/motion-limits.js';
import { CandidatePath, isStartAligned } from './candidate-path.js';
import { connectToStart } from './endpoint-connection.js';
import { improvePath } from './improve-path.js';
import { findDirectConnections } from './optimization/optimize-path.js';

/** Fractions of the braking distance over which the current motion is held. */
const LEAD_IN_RATIOS = [0.3, 0.6, 1.02];
/** Direct clothoid connections are tried for goals up to this many turn lengths beyond the braking distance. */
const MAX_GLIDE_DISTANCE = 3;

/**
 * Returns the segments of `input`, improved if `smooth`, if they are feasible at the start speed. Otherwise prepends a
 * lead-in and improves from its end. If none fits, returns the first result, and timing reports that the robot cannot
 * brake.
 */
export function* adaptToStartMotion(
  input: CandidatePath,
  motion: StartMotion,
  limits: MotionLimits,
  smooth: boolean,
): Steps<Segment[]> {
  const { speed, curvature } = motion;
  const { context } = input;
  const canFollow = (segments: Segment[]): boolean =>
    canContinue(segments, motion, limits) && isStartAligned(segments[0]);
  const brakingDistance = (speed * Math.abs(speed)) / 2 / (limits.maxBraking ?? limits.maxAcceleration);
  const direct = smooth ? yield* improvePath(input) : input;
  const { x, y } = input.start.pose;
  const isNear =
    computeNorm(direct.end.pose.x - x, direct.end.pose.y - y) <
    Math.abs(brakingDistance) + MAX_GLIDE_DISTANCE * input.turnLength;
  const glided = isNear ? yield* findDirectConnections(direct, speed < 0 ? -1 : 1) : [];
  const candidates = [direct, ...glided.map((segments) => new CandidatePath(context, segments))];
  const feasible = candidates.sort((a, b) => a.score - b.score).find(({ segments }) => canFollow(segments));
  if (feasible !== undefined) return feasible.segments;
  // Each attempt is a full optimization, so lead-ins too short for `direct` are tried last.
  const allowed =
    direct.segments[0].direction * speed > 0 ? computeMaxStartSpeed(direct.segments, limits, curvature) : 0;
  const needed = 1 - (allowed / speed) ** 2;
  for (const ratio of [
    ...LEAD_IN_RATIOS.filter((each) => each >= needed),
    ...LEAD_IN_RATIOS.filter((each) => each < needed),
  ]) {
    for (const { leadIn, rest } of yield* findLeadInConnections(input, ratio * brakingDistance, curvature)) {
      const segments = [leadIn, ...(smooth ? yield* improvePath(rest) : rest).segments];
      if (canFollow(segments)) return segments;
    }
  }
  return direct.segments;
}

interface LeadInConnection {
  readonly leadIn: Segment;
  readonly rest: CandidatePath;
}

/** Returns the collision-free lead-ins of length `distance`, each with the remaining path, by ascending score. */
function* findLeadInConnections(input: CandidatePath, distance: number, curvature: number): Steps<LeadInConnection[]> {
  const { context } = input;
  const connections: LeadInConnection[] = [];
  for (const leadIn of createLeadIns(input.start.pose, distance, curvature, context.steeringState !== undefined)) {
    if (!context.checker.isSegmentFree(leadIn)) continue;
    const steeringState = context.steeringState && { curvature: getCurvature(leadIn, 1), atRest: false };
    const rest = yield* connectToStart(new CandidatePath({ ...context, steeringState }, input), leadIn.to);
    if (rest) connections.push({ leadIn, rest });
  }
  return connections.sort((a, b) => a.rest.score - b.rest.score);
}

/** Whether a moving robot can enter `segments` with its current motion and brake in time for all of them. */
export function canContinue(
  segments: readonly Segment[],
  { speed, curvature }: StartMotion,
  limits: MotionLimits,
): boolean {
  return (
    segments[0]?.direction * speed > 0 &&
    Math.abs(speed) - SPEED_TOLERANCE_RATIO * limits.maxSpeed <= computeMaxStartSpeed(segments, limits, curvature)
  );
}

/** Returns a constant-curvature lead-in and one that straightens the steering. */
function createLeadIns(start: Pose, distance: number, curvature: number, useClothoid: boolean): Segment[] {
  const held = createDriveSegment(start, distance, curvature);
  if (curvature === 0) return [held];
  return [
    held,
    useClothoid ? createClothoidSegment(start, distance, curvature, 0) : createDriveSegment(start, distance, 0),
  ];
}
