// Documented input limits. Input that exceeds one is rejected before any large allocation.
import { RoadspanError, type ErrorSource } from './errors.js';

export const LIMITS = Object.freeze({
  /** Cells in an occupancy map or pixels in an image: 16,384 squared. */
  cells: 2 ** 28,
  /** Polygon corners and circles in one world. */
  vertices: 2_000_000,
  /** Straight boundary segments in an occupancy map that uses exact collision checking, as roadmaps do. */
  walls: 8_000_000,
  /** Vertices of a robot's footprint. */
  footprintVertices: 1_000,
  /** Triangles in one mesh. Lines and instances of nodes count as triangles. */
  triangles: 1_000_000,
  /** Vertices of one mesh face. */
  faceCorners: 2_000,
  /** Samples in a roadmap. */
  samples: 10_000_000,
  /** Poses from one call of `Path.sample`. */
  poses: 10_000_000,
  /** Depth of brackets or elements in a text file. */
  nesting: 64,
  /** Numbers, strings, lists and objects in a JSON file, or cells in a row of a table: six for each of `vertices`. */
  values: 12_000_000,
  /** Keys in one JSON object. */
  keys: 100_000,
  /** Rows in a table or a scenario. */
  rows: 5_000_000,
  /** Elements in a COLLADA file. */
  elements: 2_000_000,
  /** Characters in a YAML file, which holds settings and no bulk data. */
  yamlCharacters: 2 ** 16,
  /** Bytes in a text file or an image. */
  fileBytes: 500 * 2 ** 20,
  /** Bytes in a stored planner: just under what one typed array holds in Node 20. */
  plannerBytes: 2 ** 32 - 2 ** 16,
  /** Magnitude of a coordinate. Beyond it, float64 no longer resolves a thousandth of a unit. */
  coordinate: 1e12,
});

/** Throws `limit-exceeded` if `amount` exceeds `limit`. `noun` is the plural name of what is counted. */
export function checkLimit(noun: string, amount: number, limit: number, source?: ErrorSource): void {
  if (amount <= limit) return;
  const formatCount = (count: number): string =>
    count < 1e15 ? count.toLocaleString('en-US') : count.toExponential(1);
  throw new RoadspanError(
    'limit-exceeded',
    `${formatCount(amount)} ${noun} are over the limit of ${formatCount(limit)}`,
    source,
  );
}
