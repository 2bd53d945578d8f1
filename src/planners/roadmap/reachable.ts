// The poses that a roadmap reaches from a start, nearest to a goal first.
import { runSteps, type Steps } from '../../core/steps.js';
import { WorkCounter } from '../../core/work-counter.js';
import { computeNorm, type Point, type Pose, type PoseInput } from '../../geometry/pose.js';
import { MinHeap } from '../../structures/heap.js';
import { parseQuery } from '../../state-space/endpoints/query.js';
import { findFreePosesNear } from '../../state-space/endpoints/tolerances.js';
import type { PlanarSpace } from '../../state-space/planar-space.js';
import type { Obstacle } from '../../world/world.js';
import type { PlanarSetup } from '../spaces/basic-setup.js';
import { findAllStartLinks } from './query.js';
import type { Roadmap } from './roadmap.js';

/** Samples are sparse, so this many of the nearest are extended toward the goal. */
const EXTENDED_VERTEX_COUNT = 16;
const BISECTION_COUNT = 8;

export function* iterateReachablePoses(
  roadmap: Roadmap,
  setup: PlanarSetup,
  start: PoseInput,
  goal: Point,
  { obstacles = [], startTolerance }: { readonly obstacles?: readonly Obstacle[]; readonly startTolerance?: number },
): Generator<Pose> {
  const space = setup.createQuerySetup!(start, start, { startTolerance }, obstacles).space as PlanarSpace;
  const query = parseQuery(start, start, { startTolerance }, space.stride > 2);
  const isFree = (pose: Pose): boolean => space.isFree(space.toState(pose), 0);
  const starts = isFree(query.start) ? [query.start] : findFreePosesNear(query.start, query.startTolerance, isFree);
  const states = starts.map((pose) => space.toState(pose));
  for (const vertex of runSteps(findReachableVertices(roadmap, space, states))) states.push(roadmap.getState(vertex));

  const getGoalDistance = ([x, y]: Float64Array): number => computeNorm(x - goal.x, y - goal.y);
  const queue = new MinHeap();
  states.forEach((state, item) => queue.push(item, getGoalDistance(state)));
  const nearest = Array.from({ length: Math.min(EXTENDED_VERTEX_COUNT, queue.size) }, () => queue.pop());
  for (const item of nearest) {
    queue.push(item, getGoalDistance(states[item]));
    const extended = extendTowardGoal(roadmap.space as PlanarSpace, space, states[item], goal);
    if (extended && getGoalDistance(extended) < getGoalDistance(states[item]))
      queue.push(states.push(extended) - 1, getGoalDistance(extended));
  }
  while (queue.size > 0) yield space.toPose(states[queue.pop()]);
}

function* findReachableVertices(
  roadmap: Roadmap,
  space: PlanarSpace,
  starts: readonly Float64Array[],
): Steps<Set<number>> {
  const work = new WorkCounter();
  const reached = new Set<number>();
  for (const start of starts)
    for (const { vertex } of yield* findAllStartLinks(roadmap, space, start, work)) reached.add(vertex);
  const { adjacency } = roadmap;
  const { offsets, targets } = adjacency;
  // A set's iterator also visits what is added on the way.
  for (const vertex of reached) {
    if (work.isDue) yield work.take();
    work.add(offsets[vertex + 1] - offsets[vertex]);
    for (let arc = offsets[vertex]; arc < offsets[vertex + 1]; arc++) {
      const next = targets[arc];
      if (!reached.has(next) && roadmap.isEdgeFreeIn(space, vertex, next, roadmap.getArcLength(vertex, arc, adjacency)))
        reached.add(next);
    }
  }
  return reached;
}

/** Bisects for the farthest state toward `goal` that one free motion reaches. `baseSpace` enforces the full margin. */
function extendTowardGoal(
  baseSpace: PlanarSpace,
  space: PlanarSpace,
  from: Float64Array,
  goal: Point,
): Float64Array | undefined {
  const bearing = Math.atan2(goal.y - from[1], goal.x - from[0]);
  const target = space.toState({ x: goal.x, y: goal.y, theta: bearing });
  let last: Float64Array | undefined;
  for (let fraction = 0, step = 0.5; step >= 2 ** -BISECTION_COUNT; step /= 2) {
    const state = space.toState(space.toPose(space.interpolate(from, target, fraction + step)));
    const length = space.distance(from, 0, state, 0);
    if (![baseSpace, space].every((item) => item.isFree(state, 0) && item.isMotionFree(from, 0, state, 0, length)))
      continue;
    fraction += step;
    last = state;
  }
  return last;
}
