// Renders meshes and polylines. Points are already projected: pixel x, pixel y, and depth toward the viewer.
import { vec3 } from 'gl-matrix';
import { computeNormal, norm3, weldVertices, type Triangles } from '../../world/mesh/triangles.js';
import { renderElement, formatCoordinate } from '../../io/text/markup.js';
import { COLORS } from '../svg/palette.js';

/** Faces that meet at a smaller angle than this count as one smooth surface. */
const CREASE_COSINE = Math.cos(0.7);
/** In image coordinates, where y points down. */
const LIGHT_DIRECTION = [-0.37, -0.56, 0.74];
/** Twice the minimum area of a drawn triangle, in square pixels. */
const MIN_DOUBLE_AREA = 0.02;

/** An edge of one or more triangles. All values are corner indices. */
export interface MeshEdge {
  readonly from: number;
  readonly to: number;
  readonly opposite: number[];
}

export function findMeshEdges(triangles: Triangles): MeshEdge[] {
  const vertexIds = weldVertices(triangles);
  const edges = new Map<number, MeshEdge>();
  for (let from = 0; from < vertexIds.length; from++) {
    const [to, opposite] = [1, 2].map((step) => from - (from % 3) + ((from + step) % 3));
    const key = Math.min(vertexIds[from], vertexIds[to]) * vertexIds.length + Math.max(vertexIds[from], vertexIds[to]);
    if (!edges.has(key)) edges.set(key, { from, to, opposite: [] });
    edges.get(key)!.opposite.push(opposite);
  }
  return [...edges.values()];
}

/** Renders translucent obstacles with crease and silhouette edges, so that a path inside them is visible. */
export function renderTranslucentLayer(points: Float64Array, edges: readonly MeshEdge[]): string {
  // Faces of one shade get the same winding and one fill, which avoids seams between them.
  const dataByShade = ['', '', '', ''];
  for (let offset = 0; offset < points.length; offset += 9) {
    const normal = computeNormal(points, offset);
    if (Math.abs(normal[2]) < MIN_DOUBLE_AREA) continue;
    dataByShade[Math.min(3, Math.floor(4 * computeBrightness(normal)))] += formatTriangleData(
      points,
      offset,
      normal[2] < 0,
    );
  }
  const lines = edges.filter((edge) => isFeatureEdge(points, edge));
  const lineCommands = new Set(
    lines.map(({ from, to }) => `M${formatPixel(points, 3 * from)}L${formatPixel(points, 3 * to)}`),
  );
  return renderElement('g', { class: 'obstacles', fill: COLORS.obstacle }, [
    ...dataByShade.map((d, shade) => d && renderElement('path', { d, opacity: 0.17 - 0.025 * shade })),
    renderElement('path', {
      d: [...lineCommands].join(''),
      fill: 'none',
      stroke: COLORS.obstacle,
      'stroke-width': 0.6,
      opacity: 0.7,
    }),
  ]);
}

/** Renders flat-shaded solids from back to front (painter's algorithm). */
export function renderSolidLayer(solids: readonly { points: Float64Array; color: string }[], opacity: number): string {
  const faces = solids.flatMap(({ points, color }) =>
    Array.from({ length: points.length / 9 }, (_, index) => {
      const offset = 9 * index;
      const normal = computeNormal(points, offset);
      const fill = shadeColor(color, 0.55 + 0.55 * computeBrightness(normal));
      const markup =
        Math.abs(normal[2]) < MIN_DOUBLE_AREA
          ? ''
          : renderElement('path', { d: formatTriangleData(points, offset, false), fill, stroke: fill });
      return { markup, depth: points[offset + 2] + points[offset + 5] + points[offset + 8] };
    }),
  );
  const markup = faces.sort((a, b) => a.depth - b.depth).map((face) => face.markup);
  return renderElement('g', { class: 'solids', opacity, 'stroke-width': 0.5, 'stroke-linejoin': 'round' }, markup);
}

/**
 * Bisects triangles with an edge longer than `maxEdgeLength`, which depth sorting would misorder. Stops at about
 * `maxTriangles`.
 */
export function subdivideTriangles(triangles: Triangles, maxEdgeLength: number, maxTriangles: number): Triangles {
  const queue = Array.from({ length: triangles.length / 9 }, (_, index) => [
    ...triangles.subarray(9 * index, 9 * index + 9),
  ]);
  const done: number[][] = [];
  for (const [index, triangle] of queue.entries()) {
    const getCorner = (cornerIndex: number): number[] =>
      triangle.slice(3 * (cornerIndex % 3), 3 * (cornerIndex % 3) + 3);
    const sides = [0, 1, 2].map((side) => vec3.distance(getCorner(side), getCorner(side + 1)));
    const side = sides.indexOf(Math.max(...sides));
    if (sides[side] <= maxEdgeLength || done.length + queue.length - index >= maxTriangles) {
      done.push(triangle);
      continue;
    }
    const middle = vec3.lerp([0, 0, 0], getCorner(side), getCorner(side + 1), 0.5);
    queue.push(
      [...getCorner(side), ...middle, ...getCorner(side + 2)],
      [...middle, ...getCorner(side + 1), ...getCorner(side + 2)],
    );
  }
  return Float64Array.from(done.flat());
}

/** Returns SVG path data through `points`, starting a new subpath every `pointsPerSubpath` points. */
export function formatPolylineData(points: Float64Array, pointsPerSubpath = Infinity): string {
  return Array.from(
    { length: points.length / 3 },
    (_, i) => (i % pointsPerSubpath === 0 ? 'M' : 'L') + formatPixel(points, 3 * i),
  ).join('');
}

function isFeatureEdge(points: Float64Array, { from, to, opposite }: MeshEdge): boolean {
  if (opposite.length !== 2) return true;
  const getCorner = (index: number): Float64Array => points.subarray(3 * index, 3 * index + 3);
  // On a flat surface these two normals are antiparallel.
  const [a, b] = opposite.map((third) => computeNormal([...getCorner(from), ...getCorner(to), ...getCorner(third)], 0));
  const cosine = -(a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) / (norm3(...a) * norm3(...b));
  return cosine < CREASE_COSINE || (cosine < 1 - 1e-6 && a[2] * b[2] > 0);
}

/** Returns the Lambertian brightness, from 0 to 1, of the side that faces the viewer. */
function computeBrightness(normal: [number, number, number]): number {
  const intensity =
    (normal[0] * LIGHT_DIRECTION[0] + normal[1] * LIGHT_DIRECTION[1] + normal[2] * LIGHT_DIRECTION[2]) /
    norm3(...normal);
  return Math.max(0, Math.sign(normal[2]) * intensity);
}

function shadeColor(color: string, factor: number): string {
  const channels = [1, 3, 5].map((offset) =>
    Math.min(255, Math.round(factor * parseInt(color.slice(offset, offset + 2), 16))),
  );
  return `#${channels.map((value) => value.toString(16).padStart(2, '0')).join('')}`;
}

function formatTriangleData(points: Float64Array, offset: number, backward: boolean): string {
  return `M${(backward ? [0, 6, 3] : [0, 3, 6]).map((corner) => formatPixel(points, offset + corner)).join(' ')}Z`;
}

function formatPixel(points: Float64Array, offset: number): string {
  return `${formatCoordinate(points[offset], 1)} ${formatCoordinate(points[offset + 1], 1)}`;
}
