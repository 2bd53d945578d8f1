// Connects a path to an exact start or end pose that it misses, as a path through cell centers does.
import type { Steps } from '../core/steps.js';
import { computeNorm, wrapAngle, type Pose } from '../geometry/pose.js';
import { satisfiesGoal, type Goal, type PlanarQuery } from '../state-space/endpoints/query.js';
import { getExactEndPose } from '../state-space/endpoints/tolerances.js';
import { CandidatePath } from './candidate-path.js';
import { generateMotions, createUnsmoothedContext } from './context.js';

/** How far along the path to keep searching once a connection exists, in turn lengths. */
const MAX_REFINEMENT_SPAN = 6;

/** Connects `inputPath` to the start of `query` and to `goal`. An end that cannot be connected stays as it is. */
export function* connectEndpoints(inputPath: CandidatePath, query: PlanarQuery, goal: Goal): Steps<CandidatePath> {
  // A blocked start was displaced, but keeps its heading.
  const theta = wrapAngle(query.start.theta);
  const startConnected = yield* connectFirstPose(
    inputPath,
    [query.start, inputPath.start.pose].map(({ x, y }) => ({ x, y, theta })),
    connectToStart,
  );
  const { pose: end } = startConnected.end;
  if (satisfiesGoal(query, goal, end)) return startConnected;
  return yield* connectFirstPose(
    startConnected,
    [getExactEndPose(query, goal, end), ...inputPath.context.findAlternativeEnds(end)],
    connectToEnd,
  );
}

/** Applies `connect` to the first of `poses` that is free and can be connected. */
function* connectFirstPose(
  candidate: CandidatePath,
  poses: Pose[],
  connect: typeof connectToStart,
): Steps<CandidatePath> {
  for (const pose of poses.filter(({ x, y, theta }) => candidate.context.checker.isPoseFree(x, y, theta))) {
    const connected = yield* connect(candidate, pose);
    if (connected !== undefined) return connected;
  }
  return candidate;
}

/** Returns the best path that begins at the free pose `start`, or undefined if no direct motion connects it. */
export function connectToStart(candidate: CandidatePath, start: Pose): Steps<CandidatePath | undefined> {
  return findBestConnection(candidate, start, candidate.start.pose, (copy, span) => {
    const to = copy.getPosition(span);
    return copy.tryReplace(copy.start, to, generateMotions(copy.context, start, to.pose), -Infinity);
  });
}

/** Like `connectToStart`, for a free end pose. */
export function connectToEnd(candidate: CandidatePath, end: Pose): Steps<CandidatePath | undefined> {
  return findBestConnection(candidate, end, candidate.end.pose, (copy, span) => {
    const from = copy.getPosition(copy.extent - span);
    return copy.tryReplace(from, copy.end, generateMotions(copy.context, from.pose, end), -Infinity);
  });
}

function* findBestConnection(
  candidate: CandidatePath,
  requested: Pose,
  current: Pose,
  connect: (copy: CandidatePath, span: number) => boolean,
): Steps<CandidatePath | undefined> {
  const { turnLength, extent, context } = candidate;
  const poseError =
    computeNorm(requested.x - current.x, requested.y - current.y) / turnLength +
    Math.abs(wrapAngle(requested.theta - current.theta));
  if (poseError < 1e-12) return candidate;
  let best: CandidatePath | undefined;
  for (let span = 0; ; span = Math.min(extent, 1.25 * span + turnLength / 4)) {
    const copy = new CandidatePath(createUnsmoothedContext(context), candidate);
    if (connect(copy, span) && copy.score < (best?.score ?? Infinity)) best = copy;
    const isExpired = yield* context.workCounter.checkpoint();
    if (span === extent || (best && (span > MAX_REFINEMENT_SPAN * turnLength || isExpired)))
      return best && new CandidatePath(context, best);
  }
}
