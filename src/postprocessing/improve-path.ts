// The sequence of optimization passes applied to a collision-free path.
import type { Steps } from '../core/steps.js';
import { Maneuvers } from '../state-space/steering/maneuvers.js';
import { moveCorners } from './corners.js';
import { CandidatePath } from './candidate-path.js';
import { replaceLongReverses, convertSlidesToDriving } from './motion-conversion.js';
import { optimizePath } from './optimization/optimize-path.js';
import { Shortcutter } from './shortcuts.js';
import { createUnsmoothedContext } from './context.js';

/** Maximum span of the shortcuts that only round corners, in turn lengths. */
const LOCAL_SHORTCUT_SPAN = 5;

/** Returns a collision-free path with the same start as `input` that satisfies the goal and costs no more. */
export function* improvePath(input: CandidatePath): Steps<CandidatePath> {
  const { context } = input;
  const { kinematics } = context.maneuvers;
  let best = yield* runOptimizationPasses(input);
  if (kinematics.slides && !isOptimalSlide(best)) {
    // Slides win every greedy step because they are short, but yield a path that stops at each corner.
    const driving = { ...context, maneuvers: new Maneuvers({ ...kinematics, slides: false }) };
    const driven = new CandidatePath(
      context,
      yield* runOptimizationPasses(new CandidatePath(driving, convertSlidesToDriving(best))),
    );
    yield* new Shortcutter(driven).shortcutEndpoints();
    if (driven.score < best.score) best = driven;
  }
  // The score includes penalties that the cost does not.
  return best.cost <= input.cost ? best : input;
}

function* runOptimizationPasses(input: CandidatePath): Steps<CandidatePath> {
  const unsmoothed = new CandidatePath(createUnsmoothedContext(input.context), input);
  const shortcuts = new Shortcutter(unsmoothed);
  // Remove local stops first. Otherwise even a long, costly detour would score better than the path.
  if (unsmoothed.findStopOffsets().length > 2)
    yield* shortcuts.sweepShortcuts(LOCAL_SHORTCUT_SPAN * unsmoothed.turnLength);
  yield* shortcuts.sweepShortcuts();
  yield* replaceLongReverses(unsmoothed);
  yield* shortcuts.shortcutEndpoints();
  yield* shortcuts.removeStops();
  yield* moveCorners(unsmoothed);
  const candidate = new CandidatePath(input.context, unsmoothed);
  yield* optimizePath(candidate);
  return candidate;
}

/** A single slide that attains its cost lower bound is optimal. */
function isOptimalSlide({ segments, context: { cost } }: CandidatePath): boolean {
  return segments.length === 1 && cost.computeCost(segments) <= cost.computeLowerBound(segments);
}
