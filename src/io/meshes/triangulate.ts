// Splits a polygonal face into triangles.
import earcut from 'earcut';
import { describeNumber, type ErrorSource } from '../../core/errors.js';
import type { Vertex } from '../../geometry/pose.js';
import { computeNormal } from '../../world/mesh/triangles.js';
import { findOutlineError } from '../../core/polygon-validation.js';
import { createFileError } from '../text/text.js';

type Vector = readonly number[];

const MAX_LISTED_CORNERS = 4;
/** Below this ratio of a face's net area to its largest fan triangle's, the net normal is unreliable. */
const MIN_NET_AREA_RATIO = 0.1;

/** Returns three indices into `points` for each triangle. Throws if the face intersects itself. */
export function triangulateFace(points: readonly Vector[], source: ErrorSource): number[] {
  const fan = points.slice(2).flatMap((_, index) => [0, index + 1, index + 2]);
  if (points.length <= 3) return fan;
  const normals = points
    .slice(2)
    .map((point, index) => computeNormal([...points[0], ...points[index + 1], ...point], 0));
  const normalAxis = findNormalAxis(normals);
  // A fan with a reversed triangle would cover the notch of a concave face.
  const components = normals.map((normal) => normal[normalAxis]);
  const isFanValid = components.every((value) => value >= 0) || components.every((value) => value <= 0);
  if (isFanValid && points.length === 4) return fan;

  const outline = points.map((point): Vertex => [point[(normalAxis + 1) % 3], point[(normalAxis + 2) % 3]]);
  if (components.some((value) => value !== 0) && findOutlineError(outline) !== undefined) {
    throw createFileError(
      `the face ${describeCorners(points)} intersects itself; reorder its corners or split it`,
      source,
    );
  }
  if (isFanValid) return fan;
  const ears = earcut(outline.flat());
  return ears.length > 0 ? ears : fan;
}

/** Returns the coordinate axis along which to project a face, from the normals of its fan triangles. */
function findNormalAxis(normals: readonly Vector[]): number {
  const net = [0, 1, 2].map((axis) => Math.abs(normals.reduce((sum, normal) => sum + normal[axis], 0)));
  const largest = [0, 1, 2].map((axis) => Math.max(...normals.map((normal) => Math.abs(normal[axis]))));
  // The lobes of a self-intersecting face have opposite normals, which may cancel.
  const magnitudes = Math.max(...net) >= MIN_NET_AREA_RATIO * Math.max(...largest) ? net : largest;
  return magnitudes.indexOf(Math.max(...magnitudes));
}

function describeCorners(points: readonly Vector[]): string {
  const corners = points.slice(0, MAX_LISTED_CORNERS).map((point) => point.map((value) => describeNumber(value, 7)));
  return corners.map((corner) => `(${corner.join(', ')})`).join(' ') + (points.length > MAX_LISTED_CORNERS ? ' …' : '');
}
