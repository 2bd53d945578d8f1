// An independent collision oracle: brute force over every obstacle, pose by pose. It shares no code with the product.
import type { Path, PlanarWorld, Pose, PoseInput } from '../../src/index.js';

type Point2 = readonly number[];
type Ring = readonly Point2[];
/** A disc or a polygon. */
type Body = { readonly radius?: number; readonly footprint?: Ring };
type Shape = { polygon: Ring; holes?: readonly Ring[]; circle?: Point2; radius: number };

const listEdges = (ring: Ring) => ring.map((corner, i) => [corner, ring[(i + 1) % ring.length]]);

function computePointEdgeDistance([px, py]: readonly number[], [[ax, ay], [bx, by]]: Ring) {
  const t = ((px - ax) * (bx - ax) + (py - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2);
  const clamped = Math.min(1, Math.max(0, t || 0));
  return Math.hypot(px - ax - clamped * (bx - ax), py - ay - clamped * (by - ay));
}

function computeEdgeDistance([a, b]: Ring, [c, d]: Ring) {
  const computeOrientation = (p: Point2, q: Point2, r: Point2) =>
    Math.sign((q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0]));
  if (
    computeOrientation(a, b, c) * computeOrientation(a, b, d) < 0 &&
    computeOrientation(c, d, a) * computeOrientation(c, d, b) < 0
  )
    return 0;
  return Math.min(
    computePointEdgeDistance(a, [c, d]),
    computePointEdgeDistance(b, [c, d]),
    computePointEdgeDistance(c, [a, b]),
    computePointEdgeDistance(d, [a, b]),
  );
}

/** By winding angle. */
function containsPoint(ring: Ring, [x, y]: readonly number[]) {
  let angle = 0;
  for (const [[ax, ay], [bx, by]] of listEdges(ring)) {
    angle += Math.atan2((ax - x) * (by - y) - (ay - y) * (bx - x), (ax - x) * (bx - x) + (ay - y) * (by - y));
  }
  return Math.abs(angle) > Math.PI;
}

function transformRing(ring: Ring, { x, y, theta }: Pose) {
  const [cos, sin] = [Math.cos(theta), Math.sin(theta)];
  return ring.map(([u, v]) => [x + cos * u - sin * v, y + sin * u + cos * v]);
}

const createBox = (x0: number, y0: number, x1: number, y1: number) => [
  [x0, y0],
  [x1, y0],
  [x1, y1],
  [x0, y1],
];

/** Returns the world's boundary and obstacles. For a map, only the blocked cells within `range` of `pose`. */
function collectShapes(
  world: PlanarWorld,
  pose: PoseInput,
  range: number,
): { outline: Ring; obstacles: readonly object[] } {
  if (world.kind === 'polygons') {
    const { minX, minY, maxX, maxY } = world.bounds;
    return { outline: createBox(minX, minY, maxX, maxY), obstacles: [...world.obstacles, ...(world.keepouts ?? [])] };
  }
  const { origin, resolution: size, width, height } = world;
  const [[u, v]] = transformRing([[pose.x - origin.x, pose.y - origin.y]], { x: 0, y: 0, theta: -origin.theta });
  const getCellRange = (center: number, count: number) => [
    Math.max(0, Math.floor((center - range) / size)),
    Math.min(count - 1, (center + range) / size),
  ];
  const [[firstColumn, lastColumn], [firstRow, lastRow]] = [getCellRange(u, width), getCellRange(v, height)];
  const obstacles = [];
  for (let j = firstRow; j <= lastRow; j++) {
    for (let i = firstColumn; i <= lastColumn; i++) {
      if (world.blocked[j * width + i])
        obstacles.push({
          polygon: transformRing(createBox(i * size, j * size, (i + 1) * size, (j + 1) * size), origin),
        });
    }
  }
  return { outline: transformRing(createBox(0, 0, width * size, height * size), origin), obstacles };
}

/** Returns the circumscribed radius of `robot`. */
export function computeOracleRadius(robot: Body) {
  return robot.radius ?? Math.max(...robot.footprint!.map(([x, y]) => Math.hypot(x, y)));
}

/**
 * Returns the distance from the robot to the nearest obstacle or world boundary, up to `maxClearance`. At most 0 in
 * collision.
 */
export function computeOracleClearance(world: PlanarWorld, robot: Body, pose: PoseInput, maxClearance = 0.1) {
  const body = transformRing(robot.footprint ?? [[0, 0]], { theta: 0, ...pose });
  const edges = listEdges(body);
  const computeRingDistance = (ring: Ring) =>
    Math.min(...listEdges(ring).flatMap((wall) => edges.map((edge) => computeEdgeDistance(wall, edge))));
  const isInsideBody = (point: Point2) => body.length > 1 && containsPoint(body, point);
  const { outline, obstacles } = collectShapes(world, pose, computeOracleRadius(robot) + maxClearance);
  let minDistance = containsPoint(outline, body[0]) ? computeRingDistance(outline) : 0;
  for (const { polygon, holes = [], circle, radius } of obstacles as Shape[]) {
    if (circle) {
      minDistance = Math.min(
        minDistance,
        isInsideBody(circle) ? 0 : Math.min(...edges.map((edge) => computePointEdgeDistance(circle, edge))) - radius,
      );
    } else {
      const inside = containsPoint(polygon, body[0]) && !holes.some((hole) => containsPoint(hole, body[0]));
      minDistance = Math.min(
        minDistance,
        inside || isInsideBody(polygon[0]) ? 0 : Math.min(...[polygon, ...holes].map(computeRingDistance)),
      );
    }
  }
  return Math.min(maxClearance, minDistance - (robot.radius ?? 0));
}

/** Returns the first colliding pose of `path`, sampled at `step`. */
export function findFirstCollision(world: PlanarWorld, robot: Body, path: Pick<Path, 'sample'>, step = 0.02) {
  return path.sample(step).find((pose) => computeOracleClearance(world, robot, pose, 1e-3) <= 0);
}
