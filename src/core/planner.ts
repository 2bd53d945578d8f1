// The public interface of every planner.
import type { PoseInput } from '../geometry/pose.js';
import type { Guarantee } from './guarantee.js';
import {
  createMinValidator,
  validateBoolean,
  isRecord,
  createEnumValidator,
  validatePositive,
  createValidator,
  type Schema,
} from './options.js';
import { Path } from './path.js';
import type { PlanResult } from './result.js';

/** A planner, built once for one world and one robot. */
export interface Planner<State = PoseInput, Route = Path> {
  readonly name: string;
  readonly guarantee: Guarantee;
  readonly stats: PlannerStats;
  /**
   * Plans a path to a goal, or to the cheapest of several. It has no side effects: equal queries give equal results, in
   * any order.
   * @returns A solved result, or a failure with a `status` and a `reason`.
   * @throws RoadspanError if an argument or option is invalid.
   */
  plan(start: State, goal: State | readonly State[], options?: PlanOptions): PlanResult<Route>;
  /** The graph that queries search. */
  graph(): PlannerGraph;
}

/** Size and build time of a planner. Each planner family adds its own fields. */
export interface PlannerStats {
  readonly vertices: number;
  /** An undirected edge counts once. */
  readonly edges: number;
  readonly buildMs: number;
  /** Size of the precomputed data that queries read, excluding the world and scratch memory. */
  readonly bytes: number;
  /** How `updated` produced this planner, if it did. `buildMs` is then the duration of the update. */
  readonly update?: 'repaired' | 'rebuilt';
}

export interface PlanOptions {
  /** Whether to shorten the path found. It overrides the planner's option of the same name. */
  readonly smooth?: boolean;
  /** Seconds after which the query ends with the status `timeout`. */
  readonly timeLimit?: number;
  /** How far from the goal the path may end, in world units. Default 0. */
  readonly goalTolerance?: number;
  /** How far from the goal's heading the path may end, in radians. Default 0. */
  readonly headingTolerance?: number;
  /** `either` also accepts the opposite heading. Default `exact`, but a goal without `theta` accepts any. */
  readonly goalHeading?: 'exact' | 'either' | 'any';
  /** If the start is blocked, the path may begin at the nearest free position within this distance. Default 0. */
  readonly startTolerance?: number;
  /** Whether a path through cell centers is connected to the exact start and goal. Roadmap paths always are. */
  readonly exactEnds?: boolean;
  /** In a planar world: waypoints to pass, in order. */
  readonly via?: readonly PoseInput[];
  /** In a planar world: if no goal is reachable, plan to the nearest reachable position. */
  readonly closest?: boolean;
  /** In a planar world: an earlier path, which is kept while collision-free unless a new one is clearly cheaper. */
  readonly previous?: Path;
  /** Planners that work in phases add this query's times to it. */
  readonly profile?: QueryProfile;
}

/** Milliseconds spent connecting the endpoints to the graph, searching it, and converting the result to a path. */
export interface QueryProfile {
  connectMs: number;
  searchMs: number;
  refineMs: number;
}

export const planOptionSchema: Schema<PlanOptions> = {
  smooth: validateBoolean,
  timeLimit: validatePositive,
  goalTolerance: createMinValidator(0),
  headingTolerance: createMinValidator(0),
  goalHeading: createEnumValidator(['exact', 'either', 'any']),
  startTolerance: createMinValidator(0),
  exactEnds: validateBoolean,
  via: createValidator('a list of places', Array.isArray),
  closest: validateBoolean,
  previous: createValidator('a Path, such as the path of a solved result', (value) => value instanceof Path),
  profile: createValidator('{ connectMs, searchMs, refineMs }', isRecord),
};

/** Returns whether a query needs more than one search. `options` has not been validated yet. */
export function isCompositeQuery(options: PlanOptions | null): boolean {
  return options?.via !== undefined || options?.closest !== undefined || options?.previous !== undefined;
}

export type GraphEdge = readonly [from: number, to: number, length: number];

/** A read-only view of a planner's graph. Vertices are numbered from 0. */
export interface PlannerGraph {
  readonly directed: boolean;
  readonly vertexCount: number;
  readonly edgeCount: number;
  /** `[x, y, …]` in the world's frame. */
  vertex(index: number): number[];
  /** An undirected edge appears once. */
  edges(): Iterable<GraphEdge>;
  /** The motion along an edge, in graphs whose edges are not straight lines. */
  edgePath?(from: number, to: number): Path;
}
