// Connects a lattice path to the exact start and goal, with motions that are feasible for the control set's robot.
import type { Steps } from '../../../core/steps.js';
import type { WorkCounter } from '../../../core/work-counter.js';
import { Path } from '../../../core/path.js';
import type { Goal, PlanarQuery } from '../../../state-space/endpoints/query.js';
import { getExactEndPose } from '../../../state-space/endpoints/tolerances.js';
import { computeNorm, wrapAngle, type Pose } from '../../../geometry/pose.js';
import { isCurved, sumSegmentLengths, sumAbsoluteRotations, type Segment } from '../../../geometry/segment.js';
import { countCusps } from '../../../cost/driving-cost.js';
import type { ValidityChecker } from '../../../collision/validity-checker.js';
import type { MoveCostFactors } from '../search/cell-costs.js';
import { toPath, listChainStates } from './chain-path.js';
import { WORK_PER_MOTION, type EndpointCheckerFactory, type EndpointLink } from './endpoint-links.js';
import type { PrimitiveChain, Lattice } from '../lattice.js';
import type { Steering } from './steering.js';

/** Radians that a connection may turn beyond the subpath that it replaces. This excludes loops. */
const MAX_EXTRA_TURNING = Math.PI / 2;

/** A motion that replaces the primitives from `first` up to `end`. */
interface Connection {
  readonly first: number;
  readonly end: number;
  readonly segments: readonly Segment[];
  readonly cost: number;
  /** The increase in path cost, plus a penalty for each new cusp. */
  readonly penalty: number;
  readonly checker: ValidityChecker;
}

/** Use one instance per query. */
export class EndpointConnector {
  constructor(
    private readonly lattice: Lattice,
    private readonly steering: Steering,
    private readonly getEndpointChecker: EndpointCheckerFactory,
    private readonly cellCosts: MoveCostFactors | undefined,
    private readonly work: WorkCounter,
  ) {}

  /**
   * Returns the path with each endpoint connected if that needs no collision or detour. An endpoint with a `startLink`
   * or `goalLink` is always connected, by that link if nothing is better.
   */
  *connectEndpoints(
    found: PrimitiveChain,
    query: PlanarQuery,
    goal: Goal,
    startLink?: EndpointLink,
    goalLink?: EndpointLink,
  ): Steps<Path> {
    const { lattice, getEndpointChecker, work } = this;
    // Cusp costs are added last, since a connection may add or remove a gear change.
    const { cuspCost = 0 } = lattice.layout;
    const isMove = (step: number): boolean =>
      lattice.layout.controlSet.primitives[found.primitives[step]]?.segments.length !== 0;
    const states = listChainStates(lattice, found).filter((_, step) => isMove(step));
    const chain = { ...found, primitives: found.primitives.filter((_, step) => isMove(step)) };
    const count = chain.primitives.length;
    const getPose = (step: number): Pose => lattice.getPose(states[step]);
    const getSubpath = (first: number, end: number): Path =>
      toPath(lattice, { start: states[first], primitives: chain.primitives.slice(first, end) }, this.cellCosts);
    const getFactor = (step: number): number => this.cellCosts?.getCellFactor(lattice.getCell(states[step])) ?? 1;
    const createConnections = (
      from: Pose,
      first: number,
      end: number,
      to: Pose,
      checker: ValidityChecker,
    ): Connection[] => {
      work.add(WORK_PER_MOTION);
      const factor = Math.max(getFactor(first), getFactor(end));
      const before = first > 0 ? getSubpath(first - 1, first).segments.slice(-1) : [];
      const after = end < count ? getSubpath(end, end + 1).segments.slice(0, 1) : [];
      return this.generateReplacements(from, getSubpath(first, end), to, before, after, factor).map((connection) => ({
        ...connection,
        first,
        end,
        checker,
      }));
    };

    const start = { ...query.start, theta: wrapAngle(query.start.theta) };
    const target = goalLink?.pose ?? getExactEndPose(query, goal, getPose(count));
    const [startChecker, goalChecker] = [getEndpointChecker(start), getEndpointChecker(target)];
    const [connectsStart, connectsGoal] = [
      this.estimateGapLength(start, getPose(0)) > 0 && startChecker.isPoseFree(start.x, start.y, start.theta),
      this.estimateGapLength(getPose(count), target) > 0 && goalChecker.isPoseFree(target.x, target.y, target.theta),
    ];
    const startConnections: Connection[] = [];
    for (const end of connectsStart ? this.listStepsInRange(chain, 1) : []) {
      startConnections.push(...createConnections(start, 0, end, getPose(end), startChecker));
      if (work.isDue) yield work.take();
    }
    const goalConnections: Connection[] = [];
    for (const first of connectsGoal ? this.listStepsInRange(chain, -1) : []) {
      goalConnections.push(...createConnections(getPose(first), first, count, target, goalChecker));
      if (work.isDue) yield work.take();
    }
    const toConnection = ({ segments }: EndpointLink, step: number, checker: ValidityChecker): Connection => {
      const cost = getFactor(step) * this.steering.computeCost(segments);
      const next =
        step > 0
          ? getSubpath(step - 1, step).segments.slice(-1)
          : getSubpath(0, Math.min(1, count)).segments.slice(0, 1);
      const cusps = countCusps(step > 0 ? [...next, ...segments] : [...segments, ...next]);
      return { first: step, end: step, segments, cost, penalty: cost + cusps * this.steering.connectionRange, checker };
    };
    if (startLink !== undefined) startConnections.push(toConnection(startLink, 0, startChecker));
    if (goalLink !== undefined) goalConnections.push(toConnection(goalLink, count, goalChecker));
    const isShort = getSubpath(0, count).length <= 2 * this.steering.connectionRange;
    const directConnections =
      connectsStart && connectsGoal && isShort
        ? createConnections(start, 0, count, target, getEndpointChecker(start, target))
        : [];

    const chosen = yield* this.selectConnections(startConnections, goalConnections, directConnections);
    const segments: Segment[] = [];
    let cost = 0;
    let step = 0;
    for (const connection of [...chosen, { first: count, end: count, segments: [], cost: 0 }]) {
      const kept = getSubpath(step, connection.first);
      for (const segment of [...kept.segments, ...connection.segments]) segments.push(segment);
      cost += kept.cost + connection.cost;
      step = connection.end;
    }
    // A connection between nearly coincident endpoints has no segments, so the start pose must be explicit.
    const leavesStart = startConnections.includes(chosen[0]) || directConnections.includes(chosen[0]);
    return Path.fromSegments(leavesStart ? start : getPose(0), segments, cost + cuspCost * countCusps(segments));
  }

  /**
   * Returns the step indices within connection range of the chain's start (`direction` 1) or end (−1), plus one more.
   */
  private listStepsInRange({ primitives }: PrimitiveChain, direction: 1 | -1): number[] {
    const steps = [direction > 0 ? 0 : primitives.length];
    for (let length = 0; steps.length <= primitives.length && length <= this.steering.connectionRange;) {
      const step = steps[steps.length - 1];
      length += this.lattice.worldLengths[primitives[direction > 0 ? step : step - 1]];
      steps.push(step + direction);
    }
    return steps;
  }

  /** Estimates the minimum driving distance between two close poses. Returns 0 within rounding error. */
  private estimateGapLength(from: Pose, to: Pose): number {
    const distance =
      computeNorm(to.x - from.x, to.y - from.y) + this.steering.radius * Math.abs(wrapAngle(to.theta - from.theta));
    return distance > 1e-9 * this.lattice.resolution ? distance : 0;
  }

  /** Returns the motions that can replace `replaced` without a detour. They are not yet collision-checked. */
  private generateReplacements(
    from: Pose,
    replaced: Path,
    to: Pose,
    before: readonly Segment[],
    after: readonly Segment[],
    factor: number,
  ): Omit<Connection, 'first' | 'end' | 'checker'>[] {
    const gapLength = this.estimateGapLength(from, replaced.start) + this.estimateGapLength(replaced.end, to);
    const maxLength = replaced.length + 2 * gapLength + this.lattice.resolution;
    const maxTurning = sumAbsoluteRotations(replaced.segments) + MAX_EXTRA_TURNING;
    const countCuspsInContext = (segments: readonly Segment[]): number =>
      countCusps([...before, ...segments, ...after]);
    return this.steering
      .generateMotions(from, to)
      .filter((segments) => sumSegmentLengths(segments) <= maxLength)
      .filter((segments) => sumAbsoluteRotations(segments.filter(isCurved)) <= maxTurning)
      .map((segments) => {
        const cost = factor * this.steering.computeCost(segments);
        const newCusps = countCuspsInContext(segments) - countCuspsInContext(replaced.segments);
        return { segments, cost, penalty: cost - replaced.cost + newCusps * this.steering.connectionRange };
      });
  }

  /** Returns the best collision-free, non-overlapping connections in path order. Prefers connecting both endpoints. */
  private *selectConnections(
    startConnections: Connection[],
    goalConnections: Connection[],
    directConnections: Connection[],
  ): Steps<Connection[]> {
    const { work } = this;
    const validityCache = new Map<Connection, boolean>();
    const isFree = (connection: Connection): boolean => {
      work.add(validityCache.has(connection) ? 1 : WORK_PER_MOTION);
      if (!validityCache.has(connection))
        validityCache.set(connection, connection.checker.areSegmentsFree(connection.segments));
      return validityCache.get(connection) === true;
    };
    const sumPenalties = (connections: Connection[]): number =>
      connections.reduce((sum, { penalty }) => sum + penalty, 0);
    function* findBestValid(choices: Connection[][]): Steps<Connection[] | undefined> {
      for (const connections of choices.sort((a, b) => sumPenalties(a) - sumPenalties(b))) {
        if (connections.every(isFree)) return connections;
        if (work.isDue) yield work.take();
      }
      return undefined;
    }
    const head = (yield* findBestValid(startConnections.map((connection) => [connection])))?.[0];
    const tail = (yield* findBestValid(goalConnections.map((connection) => [connection])))?.[0];
    const both = directConnections.map((connection) => [connection]);
    if (head !== undefined && tail !== undefined) {
      if (head.end <= tail.first) both.push([head, tail]);
      else for (const a of startConnections) for (const b of goalConnections) if (a.end <= b.first) both.push([a, b]);
    }
    return (yield* findBestValid(both)) ?? (head ? [head] : tail ? [tail] : []);
  }
}
