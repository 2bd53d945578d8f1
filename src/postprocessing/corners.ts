// Local search on the corners between holonomic slides, which the path optimizer cannot deform.
import type { Steps } from '../core/steps.js';
import { wrapAngle } from '../geometry/pose.js';
import { slideSegment, allowsLateralMotion } from '../geometry/segment.js';
import type { CandidatePath } from './candidate-path.js';

/** In half widths of the robot. */
const STEPS = [2, 1, 1, 0.5, 0.5, 0.25, 0.1];

/** Perturbs each corner in x, y and heading, with decreasing step sizes. */
export function* moveCorners(candidate: CandidatePath): Steps<void> {
  const { maneuvers, cost, workCounter } = candidate.context;
  if (!maneuvers.kinematics.slides) return;
  for (const stepRatio of STEPS) {
    const step = stepRatio * cost.poseCost.scale;
    for (let index = 1; index < candidate.segments.length; index++) {
      if (yield* workCounter.checkpoint()) return;
      const [before, after] = candidate.segments.slice(index - 1);
      if (!allowsLateralMotion(before) && !allowsLateralMotion(after)) continue;
      const { x, y, theta } = before.to;
      const motions = [step, -step]
        .flatMap((delta) => [
          { x: x + delta, y, theta },
          { x, y: y + delta, theta },
          { x, y, theta: wrapAngle(theta + delta / (cost.poseCost.circumscribedRadius + cost.poseCost.scale)) },
        ])
        .map((corner) => [slideSegment(before.from, corner), slideSegment(corner, after.to)])
        .filter((slides) => slides.every((slide) => maneuvers.canSlide(slide)));
      candidate.tryReplace(candidate.getSegmentStart(index - 1), candidate.getSegmentEnd(index), motions, 0);
    }
  }
}
