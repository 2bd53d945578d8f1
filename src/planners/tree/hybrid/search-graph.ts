// The graph of the nodes that a query's searches expanded from one endpoint.
import { RoadspanError } from '../../../core/errors.js';
import { Path } from '../../../core/path.js';
import type { PlannerGraph } from '../../../core/planner.js';
import { reverseSegment, type Direction, type Segment } from '../../../geometry/segment.js';
import { createTreeGraph } from '../exploration.js';
import type { SearchNode } from './search-tree.js';
import type { HybridSearch } from './search.js';

export function createSearchGraph(searches: readonly HybridSearch[], searchDirection: Direction): PlannerGraph {
  const expanded = searches
    .flatMap(({ trees }) => trees)
    .flatMap((tree) => (tree.searchDirection === searchDirection ? tree.getExpandedNodes() : []));
  return createTreeGraph(expanded, searchDirection < 0, {
    getCoordinates: ({ pose }) => [pose.x, pose.y, pose.theta],
    getLength: (from, to) => getEdgeSegment(from, to, searchDirection).length,
    getPath: (from, to) => Path.fromSegments(from.pose, [getEdgeSegment(from, to, searchDirection)]),
  });
}

function getEdgeSegment(from: SearchNode, to: SearchNode, searchDirection: Direction): Segment {
  if (searchDirection > 0 && to.parent === from) return to.segment!;
  if (searchDirection < 0 && from.parent === to) return reverseSegment(from.segment!);
  throw new RoadspanError('invalid-argument', 'no edge leads from the first vertex to the second');
}
