// Collision-free motions between an exact endpoint and nearby lattice states, used if its snapped state is blocked or
// disconnected.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import type { Goal, PlanarQuery } from '../../../state-space/endpoints/query.js';
import type { Endpoint } from '../../../core/result.js';
import { computeNorm, wrapAngle, type Pose } from '../../../geometry/pose.js';
import { isCurved, sumSegmentLengths, sumAbsoluteRotations, type Segment } from '../../../geometry/segment.js';
import { MinHeap } from '../../../structures/heap.js';
import { countCusps } from '../../../cost/driving-cost.js';
import type { ValidityChecker } from '../../../collision/validity-checker.js';
import { iterateCellsInDisc, type Disc } from '../../../state-space/endpoints/cell-endpoints.js';
import { findFreePosesAtGoal } from '../../../state-space/endpoints/tolerances.js';
import type { Lattice } from '../lattice.js';
import type { GoalSet, GoalStates, StateVisitor } from './endpoint-states.js';
import { listGears } from '../build/gears.js';
import { findEnclosedStates } from '../search/enclosed-states.js';
import { hasState } from '../state-set.js';
import type { Steering } from './steering.js';

/** Work units that one steering call or motion check counts in a `WorkCounter`. */
export const WORK_PER_MOTION = 128;
const WORK_PER_POSE = 2;
/**
 * Per pose: the maximum number of states tried, most promising first, and the number of cusp-free links at which to
 * stop.
 */
const MAX_ATTEMPTS = 2000;
const TARGET_LINK_COUNT = 12;
/** A state that reaches fewer states than this counts as enclosed. */
const MIN_REACHABLE_STATES = 64;

/** Returns the validity checker for a motion with these exact endpoints. The margin is reduced only around them. */
export type EndpointCheckerFactory = (end: Pose, otherEnd?: Pose) => ValidityChecker;

export interface EndpointLink {
  readonly state: number;
  /** The exact endpoint. */
  readonly pose: Pose;
  /** From the start to the state, or from the state to the goal. */
  readonly segments: readonly Segment[];
}

export interface GoalLink extends EndpointLink {
  readonly goal: Goal;
}

/** Use one instance per query. */
export class EndpointLinker {
  constructor(
    private readonly lattice: Lattice,
    private readonly steering: Steering,
    private readonly getEndpointChecker: EndpointCheckerFactory,
    private readonly query: PlanarQuery,
    private readonly work: WorkCounter,
  ) {}

  *findStartLinks(): Steps<EndpointLink[]> {
    const { start } = this.query;
    return this.isFree(start) ? yield* this.findLinks({ ...start, theta: wrapAngle(start.theta) }, 'start') : [];
  }

  *findGoalLinks(goal: Goal): Steps<GoalLink[]> {
    const goalLinks: GoalLink[] = [];
    for (const pose of this.listFreeGoalPoses(goal)) {
      for (const link of yield* this.findLinks(pose, 'goal')) goalLinks.push({ ...link, goal });
    }
    return goalLinks;
  }

  /** A motion from the start to a goal that is close by, without the lattice. */
  findDirectMotion(goal: Goal): readonly Segment[] | undefined {
    const start = { ...this.query.start, theta: wrapAngle(this.query.start.theta) };
    if (computeNorm(goal.x - start.x, goal.y - start.y) > this.steering.connectionRange || !this.isFree(start))
      return undefined;
    return this.listFreeGoalPoses(goal)
      .map((pose) => this.findFreeMotion(start, pose, this.getEndpointChecker(start, pose)))
      .find((segments) => segments !== undefined);
  }

  private isFree(pose: Pose): boolean {
    return this.getEndpointChecker(pose).isPoseFree(pose.x, pose.y, pose.theta);
  }

  private listFreeGoalPoses(goal: Goal): Pose[] {
    return findFreePosesAtGoal(goal, this.query, (pose) => {
      this.work.add(WORK_PER_POSE);
      return this.isFree(pose);
    });
  }

  /** Links with a cusp are kept only if no cusp-free link leads to a state that is not enclosed. */
  private *findLinks(pose: Pose, end: Endpoint): Steps<EndpointLink[]> {
    const { work } = this;
    const candidates = yield* this.queueNearbyStates(pose);
    const checker = this.getEndpointChecker(pose);
    const links: EndpointLink[] = [];
    let usableCount = 0;
    for (let attempt = 0; attempt < MAX_ATTEMPTS && usableCount < TARGET_LINK_COUNT && candidates.size > 0; attempt++) {
      if (work.isDue) yield work.take();
      const nearbyState = candidates.pop();
      const other = this.lattice.getPose(nearbyState);
      const segments =
        end === 'start' ? this.findFreeMotion(pose, other, checker) : this.findFreeMotion(other, pose, checker);
      if (segments === undefined) continue;
      // Use the gear in which the link meets the state, so that the search counts a gear change there.
      const state = this.lattice.getStateInGear(nearbyState, listGears(segments).at(end === 'start' ? -1 : 0) ?? 0);
      links.push({ state, pose, segments });
      if (
        countCusps(segments) === 0 &&
        !findEnclosedStates(this.lattice, [state], end === 'goal', MIN_REACHABLE_STATES)
      )
        usableCount++;
    }
    return usableCount > 0 ? links.filter(({ segments }) => countCusps(segments) === 0) : links;
  }

  private *queueNearbyStates(pose: Pose): Steps<MinHeap> {
    const { lattice, steering, work } = this;
    const states = new MinHeap();
    const disc = { ...lattice.toCells(pose), radius: steering.connectionRange / lattice.resolution };
    for (const cell of iterateCellsInDisc(lattice, disc)) {
      this.queueCellStates(cell, pose, states);
      work.add(lattice.headingCount);
      if (work.isDue) yield work.take();
    }
    return states;
  }

  private queueCellStates(cell: number, pose: Pose, states: MinHeap): void {
    const { lattice, steering } = this;
    const first = cell * lattice.headingCount;
    for (let state = first; state < first + lattice.headingsPerGear; state++) {
      if (!hasState(lattice.sections.freeStates, state)) continue;
      const estimate = steering.estimateLength(pose, lattice.getPose(state));
      if (estimate <= steering.connectionRange) states.push(state, estimate);
    }
  }

  /** The best short motion that is free and does not loop. `from` must be free. */
  private findFreeMotion(from: Pose, to: Pose, checker: ValidityChecker): Segment[] | undefined {
    const { steering } = this;
    const computeScore = (segments: readonly Segment[]): number =>
      steering.computeCost(segments) + countCusps(segments) * steering.connectionRange;
    this.work.add(WORK_PER_MOTION);
    return steering
      .generateMotions(from, to)
      .filter((segments) => sumSegmentLengths(segments) <= steering.connectionRange)
      .filter((segments) => sumAbsoluteRotations(segments.filter(isCurved)) <= Math.PI)
      .sort((a, b) => computeScore(a) - computeScore(b))
      .find((segments) => checker.areSegmentsFree(segments));
  }
}

/** The states that satisfy a goal, and those that are linked to one. */
export class LinkedGoals implements GoalSet {
  readonly discs: Disc[];
  private readonly links = new Map<number, GoalLink>();

  /** Each list holds the links of one goal. */
  constructor(
    lattice: Lattice,
    private readonly states: GoalStates,
    goalLinkLists: readonly (readonly GoalLink[])[],
  ) {
    this.discs = states.discs;
    for (const links of goalLinkLists.filter(({ length }) => length > 0)) {
      const { x, y } = lattice.toCells(links[0].pose);
      let radius = 0;
      for (const link of links) {
        radius = Math.max(radius, computeNorm(lattice.getColumn(link.state) - x, lattice.getRow(link.state) - y));
        const existing = this.links.get(link.state);
        if (existing === undefined || sumSegmentLengths(link.segments) < sumSegmentLengths(existing.segments))
          this.links.set(link.state, link);
      }
      this.discs.push({ x, y, radius });
    }
  }

  /** Returns undefined for a state that itself satisfies a goal. */
  getLink(state: number): GoalLink | undefined {
    return this.states.includes(state) ? undefined : this.links.get(state);
  }

  includes(state: number): boolean {
    return this.links.has(state) || this.states.includes(state);
  }

  *visitStates(work: WorkCounter, visitState: StateVisitor): Steps<void> {
    let hasStopped = false;
    yield* this.states.visitStates(work, (state) => (hasStopped = visitState(state) === true));
    if (hasStopped) return;
    work.add(this.links.size);
    for (const state of this.links.keys()) if (visitState(state)) return;
  }
}
