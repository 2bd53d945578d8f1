// The trees that one query grew, as graphs that can be drawn.
import { createIntegerValidator, type Schema } from '../../core/options.js';
import type { Path } from '../../core/path.js';
import { planOptionSchema, type GraphEdge, type PlannerGraph, type PlanOptions } from '../../core/planner.js';
import type { PlanResult } from '../../core/result.js';
import type { Steps } from '../../core/steps.js';
import { validateExtraObstacles } from '../../world/extra-obstacles.js';
import type { Obstacle } from '../../world/world.js';

/** Edges lead the way that the robot would move: away from the start, and toward the goal. */
export interface Exploration<PathType = Path> {
  /** The result that `plan` would return. */
  readonly result: PlanResult<PathType>;
  /** Either is empty if the query did not need it. */
  readonly fromStart: PlannerGraph;
  readonly toGoal: PlannerGraph;
}

/** The options of `plan`, except those that split a query into several searches. */
export interface ExploreOptions extends Omit<PlanOptions, 'via' | 'closest' | 'previous'> {
  /** Obstacles besides the world's, for this query. Only in a planar world. */
  readonly obstacles?: readonly Obstacle[];
}

export const exploreSchema = Object.fromEntries(
  Object.entries({ ...planOptionSchema, obstacles: validateExtraObstacles }).filter(
    ([name]) => !['via', 'closest', 'previous'].includes(name),
  ),
) as Schema<ExploreOptions>;

/** How a planner's tree is read. `from` and `to` are a node and its parent, in the order of the motion. */
export interface TreeAccessor<Node> {
  getCoordinates(node: Node): number[];
  getLength(from: Node, to: Node): number;
  getPath?(from: Node, to: Node): Path;
}

/** The graph of some nodes and their ancestors. In an `inward` tree the robot moves toward the roots. */
export function createTreeGraph<Node extends { readonly parent: Node | undefined }>(
  leaves: Iterable<Node>,
  inward: boolean,
  { getCoordinates, getLength, getPath }: TreeAccessor<Node>,
): PlannerGraph {
  const indices = new Map<Node, number>();
  for (const tip of leaves) {
    for (let node: Node | undefined = tip; node && !indices.has(node); node = node.parent)
      indices.set(node, indices.size);
  }
  const nodes = [...indices.keys()];
  const children = nodes.filter(({ parent }) => parent !== undefined);
  const getNode = (index: number): Node => {
    createIntegerValidator(0, nodes.length - 1)(index, 'vertex');
    return nodes[index];
  };
  return {
    directed: true,
    vertexCount: nodes.length,
    edgeCount: children.length,
    vertex: (index) => getCoordinates(getNode(index)),
    *edges(): Generator<GraphEdge> {
      for (const child of children) {
        const [from, to] = inward ? [child, child.parent!] : [child.parent!, child];
        yield [indices.get(from)!, indices.get(to)!, getLength(from, to)];
      }
    },
    ...(getPath && { edgePath: (from, to) => getPath(getNode(from), getNode(to)) }),
  };
}

/**
 * Runs a query that may make one attempt for each margin, and returns the searches of the attempt that gave its result.
 * @internal
 */
export function recordSearches<Search>(
  solve: (record: (attempt: (searches: Search[]) => Steps<PlanResult>) => Steps<PlanResult>) => PlanResult,
): { result: PlanResult; searches: Search[] } {
  const getPath = (result: PlanResult): Path | undefined => (result.status === 'solved' ? result.path : undefined);
  const searchesByPath = new Map<Path | undefined, Search[]>();
  const result = solve(function* (attempt) {
    const searches: Search[] = [];
    let attemptResult: PlanResult | undefined;
    try {
      return (attemptResult = yield* attempt(searches));
    } finally {
      searchesByPath.set(attemptResult && getPath(attemptResult), searches);
    }
  });
  return { result, searches: searchesByPath.get(getPath(result))! };
}
