// Converts a planner's roadmap, subgoals, decomposition or trees to coordinate arrays for drawing.
import type { ConvexDecomposition, PlanarWorld, PlannerGraph, PlannerName, PlannerOf } from 'roadspan';
import { getUnderlayName } from '../planner-options.js';
import type { Lines, Underlay } from '../protocol.js';

/** Curved edges are long and overlap, so fewer of them are distinguishable. */
const MAX_EDGES = { straight: 30_000, curved: 2_500 };
const MAX_TREE_EDGES = 6_000;
const MAX_VERTICES = 60_000;
const CURVE_SUBDIVISIONS = 10;
/** A tree's motions are short. */
const TREE_EDGE_SUBDIVISIONS = 5;
/** Nodes of the decomposition down to this depth get distinct colors. */
const REGION_DEPTH = 5;

export function createUnderlay(planner: PlannerOf<PlannerName>): Underlay {
  const { minX, minY } = planner.world.bounds;
  const coordinates = { dots: [] as number[], cells: [] as number[] };
  let lines: Lines = new Float32Array();
  let edgeRatio = 1;
  let cellSize = 0;
  if ('decomposition' in planner) {
    cellSize = planner.decomposition.resolution;
    coordinates.cells = listRegionCells(planner.decomposition).flatMap(([x, y, region]) => [
      x - minX,
      y - minY,
      region,
    ]);
  } else if (getUnderlayName(planner.name) !== undefined) {
    const graph = planner.graph();
    for (let vertex = 0; vertex < Math.min(graph.vertexCount, MAX_VERTICES); vertex++) {
      const [x, y] = graph.vertex(vertex);
      coordinates.dots.push(x - minX, y - minY);
    }
    // A roadmap's ratio is based on its candidate edges, which do not depend on the stretch, so that sparsification is
    // drawn to scale.
    const referenceEdgeCount = 'candidateEdges' in planner.stats ? planner.stats.candidateEdges / 3 : graph.edgeCount;
    edgeRatio = Math.min(1, MAX_EDGES[graph.edgePath ? 'curved' : 'straight'] / referenceEdgeCount);
    lines = createEdgeLines(graph, planner.world, edgeRatio, CURVE_SUBDIVISIONS);
  }
  return {
    lines,
    dots: Float32Array.from(coordinates.dots),
    cells: Float32Array.from(coordinates.cells),
    cellSize,
    edgeRatio,
  };
}

export function createTreeLines(tree: PlannerGraph, world: PlanarWorld): Lines {
  return createEdgeLines(tree, world, MAX_TREE_EDGES / tree.edgeCount, TREE_EDGE_SUBDIVISIONS);
}

function createEdgeLines(graph: PlannerGraph, { bounds }: PlanarWorld, ratio: number, subdivisions: number): Lines {
  const coordinates: number[] = [];
  for (const [from, to] of graph.edges()) {
    // Selection hashes the edge's endpoints, so an edge stays visible for as long as it is in the graph.
    if ((from * 0.754877666 + to * 0.569840291) % 1 >= ratio) continue;
    const path = graph.edgePath?.(from, to);
    const line = path?.length
      ? path.sample(path.length / subdivisions).map(({ x, y }) => [x, y])
      : [graph.vertex(from), graph.vertex(to)];
    for (const [x, y] of line) coordinates.push(x - bounds.minX, y - bounds.minY);
    coordinates.push(NaN, NaN);
  }
  return Float32Array.from(coordinates);
}

function listRegionCells({ bags }: ConvexDecomposition): [x: number, y: number, region: number][] {
  const regions = new Map<unknown, number>();
  // Parents come first in this order.
  return bags.toReversed().flatMap((bag, index) => {
    regions.set(bag, bag.depth <= REGION_DEPTH ? index : regions.get(bag.parent)!);
    const region = bag.depth < REGION_DEPTH && bag.children.length > 0 ? -1 : regions.get(bag)!;
    return bag.cells().map(({ x, y }): [number, number, number] => [x, y, region]);
  });
}
