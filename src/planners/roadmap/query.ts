// One roadmap query: connect the endpoints, search, and shortcut the path.
import type { Steps } from '../../core/steps.js';
import { WorkCounter } from '../../core/work-counter.js';
import { PhaseTimer } from '../../core/phase-timer.js';
import type { PlanOptions } from '../../core/planner.js';
import type { NoPath, PlanResult } from '../../core/result.js';
import { Neighbors } from '../../state-space/neighbors/neighbors.js';
import { getNeighborCount, type Roadmap } from './roadmap.js';
import type { Link, RoadmapSearch } from './search.js';
import { shortenPath } from '../../postprocessing/shorten.js';
import { computeMotionCost, getMotionWork, type Endpoints, type Space } from '../../state-space/space.js';

/**
 * An endpoint first tries as many neighbors as a new sample would, and more if no path is found. Spanners preserve
 * reachability, so every spanner stops at the same width, and the stretch bound holds for entire queries.
 */
const WIDENING_FACTOR = 4;
const MAX_WIDTH = 16;

/** A motion into a state that meets a goal. */
interface GoalLink {
  readonly target: Float64Array;
  readonly length: number;
}

export class RoadmapQuery<State, PathType> {
  private readonly neighbors = new Neighbors();
  private readonly work = new WorkCounter();

  constructor(
    private readonly space: Space<State, PathType>,
    private readonly search: RoadmapSearch,
    /** False if post-processing follows, which shortens the path better. */
    private readonly appliesShortcutting: boolean,
    /** Returns the space whose margin is relaxed only around these two endpoints. */
    private readonly getEndpointPairSpace: (start: Float64Array, end: Float64Array) => Space<State, PathType> = () =>
      space,
    /** See `QuerySetup`. */
    private readonly skipsDirectMotion = false,
  ) {}

  *runQuery(roadmap: Roadmap, endpoints: Endpoints<PathType>, options: PlanOptions): Steps<PlanResult<PathType>> {
    for (let choice = 0; ; choice++) {
      const result = yield* this.#runFromStart(roadmap, endpoints.starts[choice], endpoints, options);
      if (result.status !== 'no-path' || choice === endpoints.starts.length - 1) return result;
    }
  }

  *#runFromStart(
    roadmap: Roadmap,
    start: Float64Array,
    endpoints: Endpoints<PathType>,
    options: PlanOptions,
  ): Steps<PlanResult<PathType>> {
    const { space } = this;
    const clock = new PhaseTimer(options.profile);
    const { direct, isOptimal } = yield* this.#findDirectMotion(start, endpoints);
    if (direct && isOptimal && (options.smooth || direct.length === 0))
      return endpoints.createResult([start, direct.target], 0);

    let expanded = 0;
    for (let width = 1; ; width *= WIDENING_FACTOR) {
      const k = width * getNeighborCount(roadmap.vertexCount + 1, space.dimension);
      const startLinks = yield* connectToRoadmap(
        roadmap,
        this.getEndpointPairSpace(start, start),
        start,
        k,
        false,
        this.neighbors,
        this.work,
      );
      // The goal is one more candidate neighbor of the start, and the fallback at `MAX_WIDTH`.
      const allowsDirect = direct && (options.smooth || direct.length <= this.neighbors.limit || width === MAX_WIDTH);
      const goalLinks = yield* this.#findGoalLinks(roadmap, start, endpoints.targets, k);
      clock.endPhase('connectMs');
      const found = yield* this.search.findPath(roadmap, space, startLinks, goalLinks, endpoints, this.work);
      expanded += found.expanded;
      clock.endPhase('searchMs');

      let waypoints = found.vertices && [start, ...found.vertices.map((vertex) => roadmap.getState(vertex))];
      if (waypoints && !endpoints.isGoal(waypoints.at(-1)!, 0))
        waypoints.push(goalLinks.get(found.vertices!.at(-1)!)!.target);
      if (allowsDirect && direct.length <= found.length && !(waypoints && this.skipsDirectMotion))
        waypoints = [start, direct.target];
      if (waypoints !== undefined) {
        yield* this.work.flush();
        const result = endpoints.createResult(
          options.smooth && this.appliesShortcutting
            ? yield* this.#shortcutPath(roadmap, waypoints, endpoints)
            : waypoints,
          expanded,
        );
        clock.endPhase('refineMs');
        return result;
      }
      yield this.work.take();
      if (width === MAX_WIDTH) return createNoPathResult(roadmap, startLinks.length > 0, goalLinks.size > 0);
    }
  }

  #shortcutPath(roadmap: Roadmap, waypoints: Float64Array[], endpoints: Endpoints<PathType>): Steps<Float64Array[]> {
    const last = waypoints.at(-1)!;
    const space = this.getEndpointPairSpace(waypoints[0], last);
    // An endpoint inside the margin must not move, since its own clearance is what the path may keep there.
    const mayMoveEnd = space === this.space || roadmap.space.isFree(last, 0);
    return shortenPath(space, waypoints, mayMoveEnd ? endpoints : { ...endpoints, getApproachStates: () => [] });
  }

  /** Returns the cheapest free direct motion from `start` to a goal, and whether it is provably optimal. */
  *#findDirectMotion(
    start: Float64Array,
    endpoints: Endpoints<PathType>,
  ): Steps<{ direct: GoalLink | undefined; isOptimal: boolean }> {
    const { space, work } = this;
    const motions = [...endpoints.targets, ...endpoints.getApproachStates(start)]
      .map((target): GoalLink => ({ target, length: computeMotionCost(space, start, target) }))
      .filter(({ length }) => length < Infinity)
      .sort((a, b) => a.length - b.length);
    for (const direct of motions) {
      if (work.isDue) yield work.take();
      work.add(getMotionWork(space));
      const { target, length } = direct;
      if (this.getEndpointPairSpace(start, target).isMotionFree(start, 0, target, 0, length))
        return { direct, isOptimal: direct === motions[0] && (space.isMetric || length === 0) };
    }
    return { direct: undefined, isOptimal: false };
  }

  /** For each vertex that is linked to a target, the shortest such link. */
  *#findGoalLinks(
    roadmap: Roadmap,
    start: Float64Array,
    targets: readonly Float64Array[],
    k: number,
  ): Steps<Map<number, GoalLink>> {
    const goalLinks = new Map<number, GoalLink>();
    for (const target of targets) {
      for (const { vertex, length } of yield* connectToRoadmap(
        roadmap,
        this.getEndpointPairSpace(start, target),
        target,
        k,
        true,
        this.neighbors,
        this.work,
      )) {
        if (length < (goalLinks.get(vertex)?.length ?? Infinity)) goalLinks.set(vertex, { target, length });
      }
    }
    return goalLinks;
  }
}

/** The free motions between a state and its `k` nearest vertices. */
function* connectToRoadmap(
  roadmap: Roadmap,
  space: Space,
  state: Float64Array,
  k: number,
  inward: boolean,
  neighbors: Neighbors,
  work: WorkCounter,
): Steps<Link[]> {
  roadmap.index.findNearest(state, 0, k, inward && space.directed, neighbors);
  const links: Link[] = [];
  const motionWork = getMotionWork(space);
  for (let rank = 0; rank < neighbors.count; rank++) {
    if (work.isDue) yield work.take();
    work.add(motionWork);
    const link = createLink(roadmap, space, state, neighbors.ids[rank], inward);
    if (link) links.push(link);
  }
  return links;
}

/** Returns undefined if the motion is blocked. It leads from `vertex` to `state` if `inward`. */
function createLink(
  roadmap: Roadmap,
  space: Space,
  state: Float64Array,
  vertex: number,
  inward: boolean,
): Link | undefined {
  if (roadmap.isCovered(vertex)) return undefined;
  const { states } = roadmap;
  const offset = vertex * space.stride;
  const length = inward ? space.distance(states, offset, state, 0) : space.distance(state, 0, states, offset);
  const isFree = inward
    ? space.isMotionFree(states, offset, state, 0, length)
    : space.isMotionFree(state, 0, states, offset, length);
  if (!isFree) return undefined;
  const cost = inward
    ? space.computeCost?.(states, offset, state, 0, length)
    : space.computeCost?.(state, 0, states, offset, length);
  return { vertex, length: cost ?? length };
}

/** Returns the links from `start` to the roadmap at the maximum width. */
export function findAllStartLinks(
  roadmap: Roadmap,
  space: Space,
  start: Float64Array,
  work: WorkCounter,
): Steps<Link[]> {
  const k = MAX_WIDTH * getNeighborCount(roadmap.vertexCount + 1, space.dimension);
  return connectToRoadmap(roadmap, space, start, k, false, new Neighbors(), work);
}

function createNoPathResult(roadmap: Roadmap, startLinked: boolean, goalLinked: boolean): NoPath {
  const end = startLinked ? 'reaches the goal from' : 'leads from the start to';
  const cause = startLinked && goalLinked ? 'the start and the goal are not connected in' : `no free motion ${end}`;
  const turning =
    roadmap.space.name === 'dubins' ? ', a smaller `turningRadius`, or `space` reeds-shepp, which can reverse' : '';
  return {
    status: 'no-path',
    reason: `${cause} this roadmap of ${roadmap.liveCount} samples; try more \`samples\`, growing it under a \`timeLimit\`${turning}`,
    proven: false,
  };
}
