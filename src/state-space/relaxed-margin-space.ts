// The space of a query whose margin is relaxed around its endpoints.
import type { Steps } from '../core/steps.js';
import type { Path } from '../core/path.js';
import type { PlanOptions } from '../core/planner.js';
import type { PlanResult } from '../core/result.js';
import type { PoseInput } from '../geometry/pose.js';
import type { ValidityChecker } from '../collision/validity-checker.js';
import { resolvePlanarEndpoints } from './endpoints/planar-endpoints.js';
import { parseQuery } from './endpoints/query.js';
import { PlanarSpace, type SpaceParts } from './planar-space.js';
import type { Endpoints } from './space.js';

/** Only a requested endpoint may be inside the margin. One chosen within a tolerance must keep the full margin. */
export class RelaxedMarginSpace extends PlanarSpace {
  constructor(
    parts: SpaceParts,
    private readonly fullMarginChecker: ValidityChecker,
  ) {
    super(parts);
  }

  override resolveEndpoints(
    start: PoseInput,
    goal: PoseInput | readonly PoseInput[],
    options: PlanOptions,
  ): Steps<Endpoints<Path> | PlanResult> {
    const { world, robot, blockedDetail } = this;
    const query = parseQuery(start, goal, options, this.stride > 2);
    const isRequestedEndpoint = (x: number, y: number): boolean =>
      [query.start, ...query.goals].some((end) => end.x === x && end.y === y);
    const isFree = (states: Float64Array, offset: number): boolean => {
      const { x, y, theta } = this.toPose(states, offset);
      return (isRequestedEndpoint(x, y) ? this.validity : this.fullMarginChecker).isPoseFree(x, y, theta);
    };
    return resolvePlanarEndpoints(
      {
        world,
        robot,
        blockedDetail,
        isFree,
        toState: (pose) => this.toState(pose),
        toPose: (states, offset) => this.toPose(states, offset),
        getApproachPoses: (...approach) => this.getApproachPoses(...approach),
        createPath: (waypoints) => this.createPath(waypoints),
      },
      query,
    );
  }
}
