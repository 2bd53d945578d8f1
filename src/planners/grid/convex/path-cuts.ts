// Candidate separators from shortest paths between two vertices on a region's outer boundary.
import { Outline } from './outline.js';
import { ABSENT, createRegion, splitRegion, extractSubregions, filterVertices, type Region } from './region.js';
import { RegionSearch } from './region-search.js';

/** How many vertices of the outer edge paths start from, besides the hints. */
const SOURCE_COUNT = 8;
/** The side of the blocks that are compressed into one cell. */
const BLOCK_SIZE = 3;
/** Length multiplier for a path that touches a hole, large enough for almost any other path to win. */
const HOLE_PENALTY = 100;

/** One shortest path each, reduced. Paths also start from the `hints` that are on the outer edge. */
export function findShortestPathCuts(region: Region, outline: Outline, maxPart: number, hints: number[][]): number[][] {
  const endpoints = hints.flatMap((cut) => {
    const onEdge = cut.filter((vertex) => outline.isOnOuterEdge(vertex));
    return onEdge.filter((_, index) => index === 0 || index === onEdge.length - 1);
  });
  return findSeparatingPaths(region, outline, maxPart, endpoints).map((path) =>
    removeRedundantVertices(region, sealDiagonals(region, path)),
  );
}

/**
 * The line between two parallel shortest paths. It is found as one path through the blocks of 3 × 3 cells that are
 * wholly free, and drawn through their centres.
 */
export function findTwoPathCuts(region: Region, outline: Outline, maxPart: number): number[][] {
  const { minX, minY, maxX, maxY } = outline.box;
  const [columns, rows] = [maxX - minX + 1, maxY - minY + 1].map((side) => Math.floor(side / BLOCK_SIZE));
  const blocks = createRegion(columns, rows, region.degree, (column, row) => {
    for (let i = 0; i < BLOCK_SIZE * BLOCK_SIZE; i++) {
      const vertex = outline.getVertex(
        minX + BLOCK_SIZE * column + (i % BLOCK_SIZE),
        minY + BLOCK_SIZE * row + Math.floor(i / BLOCK_SIZE),
      );
      if (vertex === ABSENT) return false;
    }
    return true;
  });
  if (blocks.size === 0) return [];
  const { labels, sizes, largest } = splitRegion(blocks, []);
  const coarse = extractSubregions(blocks, labels, sizes)[sizes.indexOf(largest)].region;
  const getBlockCenter = (block: number): number =>
    outline.getVertex(minX + BLOCK_SIZE * coarse.xs[block] + 1, minY + BLOCK_SIZE * coarse.ys[block] + 1);
  const search = new RegionSearch(region);
  const findPathToBoundary = (vertex: number): number[] => {
    for (search.restart(vertex); !outline.isOnOuterEdge(vertex);) vertex = search.settleNext();
    return search.tracePath(vertex);
  };

  return findSeparatingPaths(coarse, new Outline(coarse), (maxPart * coarse.size) / region.size, []).map((path) => {
    const line = findPathToBoundary(getBlockCenter(path[0]));
    for (let i = 1; i < path.length; i++) {
      const dx = coarse.xs[path[i]] - coarse.xs[path[i - 1]];
      const dy = coarse.ys[path[i]] - coarse.ys[path[i - 1]];
      const from = line[line.length - 1];
      for (let step = 1; step <= BLOCK_SIZE; step++) {
        line.push(outline.getVertex(region.xs[from] + step * dx, region.ys[from] + step * dy));
      }
    }
    return removeRedundantVertices(
      region,
      sealDiagonals(region, line.concat(findPathToBoundary(line[line.length - 1]).reverse())),
    );
  });
}

/** From each source, the best path to the outer edge that seems to leave at most `maxPart` vertices on either side. */
function findSeparatingPaths(region: Region, outline: Outline, maxPart: number, hints: number[]): number[][] {
  const edge = filterVertices(region, (vertex) => outline.isOnOuterEdge(vertex));
  const spacing = Math.ceil(edge.length / SOURCE_COUNT);
  const besideHole = new Uint8Array(region.size);
  if (outline.holes.length > 0) for (let v = 0; v < region.size; v++) besideHole[v] = +outline.isBesideHole(v);
  const tree = new PathTree(region, besideHole);
  const paths: number[][] = [];
  for (const source of new Set([...hints, ...edge.filter((_, index) => index % spacing === spacing >> 1)])) {
    tree.buildTree(source);
    let best = ABSENT;
    let bestScore = Infinity;
    for (const target of edge) {
      const larger = tree.estimateLargerSide(target);
      // A path that touches a hole breaks the ring round it, and the far side of that ring is then rarely convex.
      const touchesHole = tree.search.penalties[target] > 0;
      const score = ((touchesHole ? HOLE_PENALTY : 1) * tree.search.distances[target]) / (region.size - larger);
      if (larger > maxPart || score >= bestScore) continue;
      best = target;
      bestScore = score;
    }
    if (best !== ABSENT) paths.push(tree.search.tracePath(best));
  }
  return paths;
}

/** A shortest-path tree that counts the vertices on one side of each path. */
class PathTree {
  readonly search: RegionSearch;
  /** The vertices from the root outward. */
  private readonly order: Int32Array;
  /** By vertex: its subtree size, and the number of vertices on one side of the path from the root to it. */
  private readonly subtreeSizes: Int32Array;
  private readonly before: Int32Array;
  private readonly depths: Int32Array;

  constructor(
    private readonly region: Region,
    penalized: Uint8Array<ArrayBuffer>,
  ) {
    this.search = new RegionSearch(region, penalized);
    this.order = new Int32Array(region.size);
    this.subtreeSizes = new Int32Array(region.size);
    this.before = new Int32Array(region.size);
    this.depths = new Int32Array(region.size);
  }

  /** The region must be connected. */
  buildTree(root: number): void {
    const { search, order, subtreeSizes, before, depths } = this;
    const { size, degree, neighbors } = this.region;
    const { parents } = search;
    search.restart(root);
    for (let i = 0; i < size; i++) order[i] = search.settleNext();
    subtreeSizes.fill(1);
    for (let i = size - 1; i > 0; i--) subtreeSizes[parents[order[i]]] += subtreeSizes[order[i]];
    before[root] = depths[root] = 0;
    // Children are counted going round from the parent, or at the root from the outside.
    for (const vertex of order) {
      let first = 0;
      while (first < degree - 1 && neighbors[degree * vertex + first] !== parents[vertex]) first++;
      let count = before[vertex];
      for (let turn = 1; turn <= degree; turn++) {
        const child = neighbors[degree * vertex + ((first + turn) & (degree - 1))];
        if (child === ABSENT || parents[child] !== vertex) continue;
        before[child] = count;
        depths[child] = depths[vertex] + 1;
        count += subtreeSizes[child];
      }
    }
  }

  /** An estimate, since the subtree of `target` may lie on either side. */
  estimateLargerSide(target: number): number {
    const after = this.region.size - this.depths[target] - this.before[target] - this.subtreeSizes[target];
    return Math.max(this.before[target], after) + this.subtreeSizes[target] - 1;
  }
}

/** Adds a cell beside each diagonal move, which another diagonal move could otherwise cross. */
function sealDiagonals({ degree, neighbors }: Region, path: readonly number[]): number[] {
  return path.flatMap((vertex, index) => {
    const direction = neighbors.subarray(degree * vertex, degree * (vertex + 1)).indexOf(path[index + 1]);
    if (degree === 4 || direction < 0 || direction % 2 === 0) return vertex;
    // Always the move along x, so that the cells stay on one side of the path.
    const beside = neighbors[degree * vertex + (direction === 1 || direction === 7 ? 0 : 4)];
    return beside === ABSENT ? vertex : [vertex, beside];
  });
}

/** Removes the vertices adjacent to only one part, such as those along a wall, since they separate nothing. */
function removeRedundantVertices(region: Region, path: readonly number[]): number[] {
  const { degree, neighbors } = region;
  const { separator, labels } = splitRegion(region, path);
  return separator.filter((vertex) => {
    let part = ABSENT;
    for (let arc = degree * vertex; arc < degree * (vertex + 1); arc++) {
      const label = neighbors[arc] === ABSENT ? ABSENT : labels[neighbors[arc]];
      if (label === ABSENT || label === part) continue;
      if (part !== ABSENT) return true;
      part = label;
    }
    labels[vertex] = part;
    return part === ABSENT;
  });
}
