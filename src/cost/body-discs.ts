// Approximates a robot by inscribed discs, so that its clearance can be read from a distance field.
import { isPointInPolygon, computeSquaredDistanceToSegment } from '../geometry/contact.js';
import { computeVertexBounds, computeNorm, type Point, type Vertex } from '../geometry/pose.js';
import { computeHalfWidth, type Robot } from '../robot/robot.js';

export interface Disc extends Point {
  readonly radius: number;
}

/** A part of the robot's outline. Its clearance is the minimum over its discs. */
export interface BodyPart {
  readonly discs: readonly Disc[];
  /** The fraction of one side of the robot that this part represents. */
  readonly weight: number;
}

// All in half widths.
/** Discs are smaller than the robot, so that those of its two sides see different walls in a corridor. */
const MAX_DISC_RADIUS = 0.5;
/** Maximum distance from the outline to the nearest disc. */
const MAX_OUTLINE_ERROR = 0.08;
const OUTLINE_POINTS = 160;

/** The left and right of a disc, or the four quarters of a footprint. A point is one part. */
export function computeBodyParts(robot: Robot): BodyPart[] {
  if ('radius' in robot) {
    const { radius } = robot;
    const fullDisc = [{ x: 0, y: 0, radius }];
    if (radius === 0) return [{ discs: fullDisc, weight: 1 }];
    const sides = [0.75, -0.75].map((side) => ({ discs: [{ x: 0, y: side * radius, radius: radius / 4 }], weight: 1 }));
    return [...sides, { discs: fullDisc, weight: 0 }];
  }
  const { minX, minY, maxX, maxY } = computeVertexBounds(robot.footprint);
  const quarters: Disc[][] = [[], [], [], []];
  for (const disc of selectDiscs(robot.footprint, computeHalfWidth(robot))) {
    quarters[2 * +(2 * disc.x > minX + maxX) + +(2 * disc.y > minY + maxY)].push(disc);
  }
  return quarters.filter((discs) => discs.length > 0).map((discs) => ({ discs, weight: 0.5 }));
}

/** Greedily adds the disc tangent at the outline point farthest from the discs selected so far. */
function selectDiscs(footprint: readonly Vertex[], halfWidth: number): Disc[] {
  const candidates = findTangentDiscs(footprint, MAX_DISC_RADIUS * halfWidth);
  const errors = candidates.map(() => Infinity);
  const discs: Disc[] = [];
  for (let worst = 0; errors[worst] > MAX_OUTLINE_ERROR * halfWidth + 1e-9 || discs.length === 0;) {
    const { disc } = candidates[worst];
    discs.push(disc);
    candidates.forEach(({ point }, index) => {
      errors[index] = Math.min(errors[index], computeNorm(point.x - disc.x, point.y - disc.y) - disc.radius);
    });
    errors[worst] = 0;
    worst = errors.indexOf(Math.max(...errors));
  }
  return discs;
}

/** Samples the outline, and returns each point with the largest inscribed disc tangent there. */
function findTangentDiscs(footprint: readonly Vertex[], maxRadius: number): { point: Point; disc: Disc }[] {
  const sides = footprint.map((corner, index) => [...corner, ...footprint[(index + 1) % footprint.length]] as const);
  const perimeter = sides.reduce((sum, [ax, ay, bx, by]) => sum + computeNorm(bx - ax, by - ay), 0);
  const flat = footprint.flat();
  const isInscribed = ({ x, y, radius }: Disc): boolean =>
    isPointInPolygon(flat, x, y) &&
    sides.every((side) => computeSquaredDistanceToSegment(x, y, ...side) >= 0.999 * radius ** 2);
  return sides.flatMap(([ax, ay, bx, by]) => {
    const length = computeNorm(bx - ax, by - ay);
    const count = Math.ceil((OUTLINE_POINTS * length) / perimeter) || 1;
    return Array.from({ length: count }, (_, step) => {
      const point = { x: ax + ((bx - ax) * step) / count, y: ay + ((by - ay) * step) / count };
      for (let radius = maxRadius; step > 0 && radius > maxRadius / 8; radius *= 0.8) {
        for (const inward of [radius / length, -radius / length]) {
          const disc = { x: point.x - inward * (by - ay), y: point.y + inward * (bx - ax), radius };
          if (isInscribed(disc)) return { point, disc };
        }
      }
      return { point, disc: { ...point, radius: 0 } };
    });
  });
}
