// Extends a path beyond the planner's graph, along a route on the reachability grid.
import type { Steps } from '../../core/steps.js';
import { Path } from '../../core/path.js';
import { computePointDistance, type Point, type Pose, type PoseInput } from '../../geometry/pose.js';
import { createLineSegment, sumAbsoluteRotations, type Segment } from '../../geometry/segment.js';
import { getRobotWidthGrid } from '../reachability-grid.js';
import type { QueryContext } from '../query-context.js';

/** Ratio between successive spans tried along the route. */
const SPAN_DECAY = 0.7;
const WORK_PER_DIRECT_MOTION = 500;

/** Appends direct motions toward `target` as far as possible. Returns undefined if none is valid. */
export function* extendPath(queryContext: QueryContext, path: Path, target: PoseInput): Steps<Path | undefined> {
  const { query, queryRobot } = queryContext;
  const route = yield* getRobotWidthGrid(queryContext, false).findRoute([path.end], [target]);
  if (route === undefined) return undefined;
  const segments = [...path.segments];
  let pose = path.end;
  for (let index = 0, last = route.length - 1; index < last;) {
    let span = last - index;
    let motion: Segment[] | undefined;
    for (; span > 0; span = Math.floor(SPAN_DECAY * span)) {
      if (yield* queryContext.workCounter.checkpoint(WORK_PER_DIRECT_MOTION)) break;
      const [before, after] = [route[Math.max(0, index + span - 3)], route[Math.min(last, index + span + 3)]];
      const theta = (index + span === last ? target.theta : undefined) ?? createLineSegment(before, after).to.theta;
      motion = findDirectMotion(queryContext, path.start, pose, route[index + span], theta);
      if (motion) break;
    }
    if (motion === undefined) break;
    segments.push(...motion);
    [pose, index] = [motion.at(-1)?.to ?? pose, index + span];
  }
  if (segments.length === path.segments.length) return undefined;
  if (queryRobot.computePlannerCost)
    return Path.fromSegments(segments[0].from, segments, queryContext.computeCost(segments));
  const goal = { ...pose, index: 0 };
  const toEnd = { ...query, goals: [goal], goalTolerance: 0, headingTolerance: 0 };
  const options = { smooth: queryContext.smooth, exactEnds: false, extraScene: queryContext.extraScene };
  return yield* queryRobot.postProcessor.postProcess(Path.fromSegments(path.start, segments), toEnd, goal, options);
}

function findDirectMotion(
  queryContext: QueryContext,
  start: Pose,
  from: Pose,
  { x, y }: Point,
  theta: number,
): Segment[] | undefined {
  const { postProcessor, hasHeadings } = queryContext.queryRobot;
  if (computePointDistance(from, { x, y }) === 0) return undefined;
  const checker = queryContext.createEndpointChecker(start);
  const motions = hasHeadings
    ? postProcessor.maneuvers.getCandidateMotions(from, { x, y, theta })
    : [[createLineSegment(from, { x, y })]];
  return motions
    .filter((motion) => sumAbsoluteRotations(motion) < 1.5 * Math.PI && checker.areSegmentsFree(motion))
    .sort((a, b) => postProcessor.cost.computeLowerBound(a) - postProcessor.cost.computeLowerBound(b))[0];
}
