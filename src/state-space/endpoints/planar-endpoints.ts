// Query endpoints in a continuous planar space: free states for the start and the goals.
import type { Steps } from '../../core/steps.js';
import { WorkCounter } from '../../core/work-counter.js';
import type { Path } from '../../core/path.js';
import type { PlanResult } from '../../core/result.js';
import { computeNorm, type Pose } from '../../geometry/pose.js';
import { diagnoseBlockedEndpoint } from '../../collision/obstruction.js';
import type { Robot } from '../../robot/robot.js';
import type { PlanarWorld } from '../../world/world.js';
import { resolveQueryInSteps, type EndpointPolicy } from './endpoint-resolution.js';
import { findSatisfiedGoal, satisfiesGoal, createSolvedResult, type Goal, type PlanarQuery } from './query.js';
import { findFreePosesNear, sampleGoalRegions } from './tolerances.js';
import type { Endpoints } from '../space.js';

const ENDPOINT_POLICY: EndpointPolicy = { rejectsOutOfBoundsFirst: false, reportedGoal: 'first' };

/** The members of a planar space that endpoint resolution needs. */
export interface EndpointSpace {
  readonly world: PlanarWorld;
  readonly robot: Robot;
  /** Appended to the reason for a blocked endpoint. */
  readonly blockedDetail: string;
  toState(pose: Pose): Float64Array;
  toPose(states: Float64Array, offset?: number): Pose;
  isFree(states: Float64Array, offset: number): boolean;
  /** Returns poses at or near `goal` that are cheap to reach from `from`. They may collide or miss the goal. */
  getApproachPoses(from: Pose, goal: Goal, query: PlanarQuery): Pose[];
  createPath(waypoints: readonly Float64Array[]): Path;
}

export function resolvePlanarEndpoints(space: EndpointSpace, query: PlanarQuery): Steps<Endpoints<Path> | PlanResult> {
  const { world, robot } = space;
  const isFree = (pose: Pose): boolean => space.isFree(space.toState(pose), 0);
  const starts = isFree(query.start) ? [query.start] : findFreePosesNear(query.start, query.startTolerance, isFree);
  return resolveQueryInSteps<Endpoints<Path>>(world, query, ENDPOINT_POLICY, {
    origin: starts[0] ?? query.start,
    allowsEmptyPath: () => starts.length > 0,
    *connect() {
      if (starts.length === 0) return 'start';
      const targets = (yield* sampleGoalRegions(query, isFree, new WorkCounter())).flat();
      return targets.length === 0 ? 'goal' : createEndpoints(space, query, starts, targets);
    },
    explainBlocked: (end, position) => diagnoseBlockedEndpoint(world, robot, end, position, space.blockedDetail),
  });
}

function createEndpoints(space: EndpointSpace, query: PlanarQuery, starts: Pose[], targets: Pose[]): Endpoints<Path> {
  const { goals } = query;
  const toState = (pose: Pose): Float64Array => space.toState(pose);
  const toPose = (states: Float64Array, offset?: number): Pose => space.toPose(states, offset);
  const goalRegions = goals.filter(
    (goal) => query.goalTolerance > 0 || query.headingTolerance > 0 || goal.theta === undefined,
  );
  return {
    starts: starts.map(toState),
    targets: targets.map(toState),
    isGoal: (states, offset) =>
      query.goalTolerance > 0 && findSatisfiedGoal(query, toPose(states, offset)) !== undefined,
    estimateCostToGo(states, offset): number {
      let minDistance = Infinity;
      for (let goal = 0; goal < goals.length; goal++) {
        minDistance = Math.min(
          minDistance,
          computeNorm(states[offset] - goals[goal].x, states[offset + 1] - goals[goal].y),
        );
      }
      return Math.max(0, minDistance - query.goalTolerance);
    },
    getApproachStates: (from) =>
      goalRegions
        .flatMap((goal) =>
          space.getApproachPoses(toPose(from), goal, query).filter((pose) => satisfiesGoal(query, goal, pose)),
        )
        .map(toState)
        .filter((state) => space.isFree(state, 0)),
    createResult(waypoints, expanded) {
      const last = toPose(waypoints[waypoints.length - 1]);
      return createSolvedResult(
        query,
        space.createPath(waypoints),
        toPose(waypoints[0]),
        last,
        findSatisfiedGoal(query, last)!,
        expanded,
      );
    },
  };
}
