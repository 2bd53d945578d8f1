// Changes how a curve is traversed: forward instead of in reverse, or driving instead of sliding.
import type { Steps } from '../core/steps.js';
import { wrapAngle, type Pose } from '../geometry/pose.js';
import {
  createClothoidSegment,
  getCurvature,
  sumSegmentLengths,
  hasConstantTurnRate,
  type Segment,
} from '../geometry/segment.js';
import { isDrivable, insertCornerTurns } from '../trajectory/stops.js';
import { createTurnDriveTurn } from '../state-space/steering/maneuvers.js';
import { CandidatePath } from './candidate-path.js';
import { connectToEnd, connectToStart } from './endpoint-connection.js';

/** In turn lengths. A shorter reverse move does not justify turning around twice. */
const MIN_REVERSE_LENGTH = 5;

/** Turns the robot around before and after each long reverse move, if that lowers the score. */
export function* replaceLongReverses(candidate: CandidatePath): Steps<void> {
  const { segments, context } = candidate;
  for (let end = segments.length, first = end; end > 0; end = --first) {
    while (first > 0 && segments[first - 1].direction < 0) first--;
    const move = segments.slice(first, end);
    if (sumSegmentLengths(move) < MIN_REVERSE_LENGTH * candidate.turnLength) continue;
    const forward = move.map(toForwardGear);
    const { x, y, theta } = forward[0].from;
    if (!context.checker.isPoseFree(x, y, theta) || !context.checker.areSegmentsFree(forward)) continue;
    const startConnected = yield* connectToStart(
      new CandidatePath({ ...context, startGear: 0 }, forward),
      move[0].from,
    );
    const connected = startConnected && (yield* connectToEnd(startConnected, move[move.length - 1].to));
    if (connected)
      candidate.tryReplace(candidate.getSegmentStart(first), candidate.getSegmentEnd(end - 1), [connected.segments], 0);
  }
}

/** Returns the segments with each slide replaced by turning and driving, where that is collision-free. */
export function convertSlidesToDriving({ segments, context }: CandidatePath): Segment[] {
  const driven = segments.flatMap((segment) => {
    const motion = isDrivable(segment) ? undefined : createTurnDriveTurn(segment.from, segment.to, 1);
    return motion !== undefined && context.checker.areSegmentsFree(motion) ? motion : [segment];
  });
  // Merge consecutive turns in place into the shorter rotation, if it is collision-free.
  const [first, last] = [driven[0], driven[driven.length - 1]];
  const direct = insertCornerTurns(
    driven.filter((segment) => segment.length > 0 || segment === first || segment === last),
  );
  return context.checker.areSegmentsFree(direct) ? direct : driven;
}

/** Returns the curve of a reverse segment with the heading flipped and the curvature negated. */
function toForwardGear(segment: Segment): Segment {
  const flipHeading = ({ x, y, theta }: Pose): Pose => ({ x, y, theta: wrapAngle(theta + Math.PI) });
  const [from, to] = [flipHeading(segment.from), flipHeading(segment.to)];
  if (hasConstantTurnRate(segment)) return { ...segment, from, to, direction: 1 };
  return createClothoidSegment(from, segment.length, -getCurvature(segment, 0), -getCurvature(segment, 1), to);
}
