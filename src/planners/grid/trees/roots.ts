// Root placement for Tree Cache.
import { reportProgress, type BuildControl } from '../../../core/progress.js';
import { runSteps } from '../../../core/steps.js';
import { computeNorm } from '../../../geometry/pose.js';
import type { Grid } from '../grid.js';
import { findBestPerComponent, selectPivots, type PivotGraph } from '../search/pivots.js';
import type { Roots } from './forest.js';

/**
 * Partitions each component into Voronoi clusters around farthest-first pivots, and uses the center of each. The pivots
 * themselves lie in dead ends, where few routes pass, and are worse roots than a regular layout.
 */
export function* placeRootsByShape(
  grid: Grid,
  cells: Int32Array,
  graph: PivotGraph,
  count: number,
  seed: number,
  control: BuildControl,
): Iterable<Roots> {
  const { components } = graph;
  // A cluster is identified by its pivot.
  const clusters = new Int32Array(cells.length);
  const nearest = new Float64Array(cells.length).fill(Infinity);
  const rounds: number[][] = [];
  const assignClusters = (pivots: number[], distances: Float64Array): void => {
    const pivotByComponent: number[] = [];
    for (const pivot of pivots) pivotByComponent[components[pivot]] = pivot;
    for (let i = 0; i < cells.length; i++) {
      if (distances[i] >= nearest[i]) continue;
      nearest[i] = distances[i];
      clusters[i] = pivotByComponent[components[i]];
    }
    reportProgress(control, 'placing roots', rounds.push(pivots), count);
  };
  runSteps(selectPivots(graph, count, seed, assignClusters));
  const centers = findClusterCenters(grid, cells, clusters);
  for (const roundPivots of rounds) {
    const pivots = roundPivots.map((cluster) => centers.get(cluster)!);
    yield { pivots, distances: runSteps(graph.computeDistances(pivots)) };
  }
}

/** Returns, for each cluster, the member nearest to its centroid. */
function findClusterCenters(grid: Grid, cells: Int32Array, clusters: Int32Array): Map<number, number> {
  const [columns, rows, sizes] = [0, 1, 2].map(() => new Float64Array(cells.length));
  clusters.forEach((cluster, i) => {
    columns[cluster] += grid.getColumn(cells[i]);
    rows[cluster] += grid.getRow(cells[i]);
    sizes[cluster]++;
  });
  const closeness = new Float64Array(cells.length).map((_, i) => {
    const cluster = clusters[i];
    return -computeNorm(
      grid.getColumn(cells[i]) - columns[cluster] / sizes[cluster],
      grid.getRow(cells[i]) - rows[cluster] / sizes[cluster],
    );
  });
  return new Map(findBestPerComponent(clusters, closeness).map((center) => [clusters[center], center]));
}

/** Lays out evenly spaced points over each component's bounding box, and snaps each to the component's nearest cell. */
export function* placeRootsInRows(grid: Grid, cells: Int32Array, graph: PivotGraph, count: number): Iterable<Roots> {
  const { components } = graph;
  const columns = normalizeCoordinates(
    components,
    cells.map((cell) => grid.getColumn(cell)),
  );
  const rows = normalizeCoordinates(
    components,
    cells.map((cell) => grid.getRow(cell)),
  );
  const rowCount = Math.ceil(Math.sqrt(count));
  const closeness = new Float64Array(cells.length);
  for (let row = 0; row < rowCount; row++) {
    const columnCount = Math.floor((count + row) / rowCount);
    for (let column = 0; column < columnCount; column++) {
      const [x, y] = [(column + 0.5) / columnCount, (row + 0.5) / rowCount];
      for (let i = 0; i < cells.length; i++) closeness[i] = -((columns[i] - x) ** 2 + (rows[i] - y) ** 2);
      const pivots = findBestPerComponent(components, closeness);
      yield { pivots, distances: runSteps(graph.computeDistances(pivots)) };
    }
  }
}

/** Normalizes each coordinate to [0, 1] across its component. */
function normalizeCoordinates(components: Int32Array, coordinates: Int32Array): Float64Array {
  const minima: number[] = [];
  const maxima: number[] = [];
  components.forEach((label, i) => {
    minima[label] = Math.min(minima[label] ?? Infinity, coordinates[i]);
    maxima[label] = Math.max(maxima[label] ?? 0, coordinates[i] + 1);
  });
  return new Float64Array(components.length).map(
    (_, i) => (coordinates[i] + 0.5 - minima[components[i]]) / (maxima[components[i]] - minima[components[i]]),
  );
}
