// Endpoint handling shared by all planar planners: the order of the checks, and which endpoint a failure reports.
import type { Steps } from '../../core/steps.js';
import { Path } from '../../core/path.js';
import { createOutOfBoundsResult, type Endpoint, type Solved, type Unsolved } from '../../core/result.js';
import type { Point, Pose, PoseInput } from '../../geometry/pose.js';
import { isInsideWorld, type PlanarWorld } from '../../world/world.js';
import { findSatisfiedGoal, createSolvedResult, type PlanarQuery } from './query.js';

/** The behavior that differs between planner families. */
export interface EndpointPolicy {
  /** Whether to reject a start, or a whole goal set, outside the bounds even if a tolerance extends inside them. */
  readonly rejectsOutOfBoundsFirst: boolean;
  /** Which goal the failure reports if all goals are unusable. */
  readonly reportedGoal: 'first' | 'first-inside';
}

/** The endpoint candidates of one query. `Result` is a plan result, or the input of a search. */
export interface EndpointCandidates<Result extends object> {
  /** The effective start: the requested start, or the free pose that it was shifted to. */
  readonly origin: Pose;
  /** Whether a zero-length path at `origin` is valid. */
  allowsEmptyPath(): boolean;
  /** Continues from the candidates, or returns the endpoint that has none (the start, if neither has any). */
  connect(): Result | Endpoint;
  /** Returns the failure for an in-bounds endpoint that has no candidate. */
  explainBlocked(end: Endpoint, position: PoseInput): Unsolved;
}

type EndpointChecks = Omit<EndpointCandidates<object>, 'connect'>;

export function resolveQuery<Result extends object>(
  world: PlanarWorld,
  query: PlanarQuery,
  policy: EndpointPolicy,
  candidates: EndpointCandidates<Result>,
): Result | Solved | Unsolved {
  const result =
    findOutOfBoundsEndpoint(world, query, policy) ?? solveTrivialQuery(query, candidates) ?? candidates.connect();
  return typeof result === 'string' ? explainEndpoint(world, query, policy, candidates, result) : result;
}

/** Like `resolveQuery`, for a `connect` that can pause. */
export function* resolveQueryInSteps<Result extends object>(
  world: PlanarWorld,
  query: PlanarQuery,
  policy: EndpointPolicy,
  candidates: EndpointChecks & { connect(): Steps<Result | Endpoint> },
): Steps<Result | Solved | Unsolved> {
  const result =
    findOutOfBoundsEndpoint(world, query, policy) ??
    solveTrivialQuery(query, candidates) ??
    (yield* candidates.connect());
  return typeof result === 'string' ? explainEndpoint(world, query, policy, candidates, result) : result;
}

function explainEndpoint(
  world: PlanarWorld,
  query: PlanarQuery,
  policy: EndpointPolicy,
  candidates: EndpointChecks,
  end: Endpoint,
): Unsolved {
  const inside = policy.reportedGoal === 'first-inside' ? query.goals.find((goal) => isInside(world, goal)) : undefined;
  const position = end === 'start' ? query.start : (inside ?? query.goals[0]);
  return isInside(world, position)
    ? candidates.explainBlocked(end, position)
    : createOutOfBoundsResult(end, position, world.bounds);
}

export function isInside(world: PlanarWorld, { x, y }: Point): boolean {
  return isInsideWorld(world, x, y);
}

function findOutOfBoundsEndpoint(
  world: PlanarWorld,
  { start, goals }: PlanarQuery,
  policy: EndpointPolicy,
): Endpoint | undefined {
  if (!policy.rejectsOutOfBoundsFirst) return undefined;
  if (!isInside(world, start)) return 'start';
  return goals.some((goal) => isInside(world, goal)) ? undefined : 'goal';
}

function solveTrivialQuery(query: PlanarQuery, candidates: EndpointChecks): Solved | undefined {
  const { origin } = candidates;
  const goal = findSatisfiedGoal(query, origin);
  if (goal === undefined || !candidates.allowsEmptyPath()) return undefined;
  return createSolvedResult(query, Path.fromSegments(origin, []), origin, origin, goal, 0);
}
