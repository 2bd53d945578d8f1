// Detects primitives that decompose into other primitives. All lengths are in cells.
import { fromFrame, computeNorm, toPositiveAngle, type Point } from '../../../geometry/pose.js';
import { curvatureOf, isCurved, sumSegmentLengths, poseAlong, type Segment } from '../../../geometry/segment.js';
import type { Primitive } from './control-set.js';
import { CONTROL_SET_LIMITS } from './primitive.js';

const CONTACT_TOLERANCE = 1e-7;
/** A cell's key is x + ROW_STRIDE × y, so that adding keys adds offsets. */
const ROW_STRIDE = 8 * CONTROL_SET_LIMITS.reach;

/** Memoizes `getTouchedCells` during the generation of one control set. */
export type TouchedCellCache = Map<Primitive, readonly number[]>;

/**
 * Whether a sequence of other primitives connects the same two states at no higher cost, with the reference point
 * touching no additional cell. Turns in place are excluded, since the planner sets their cost.
 */
export function isRedundant(
  primitive: Primitive,
  byHeading: readonly (readonly Primitive[])[],
  cache: TouchedCellCache,
): boolean {
  const allowed = new Set(getTouchedCells(primitive, cache));
  const minCosts = new Map<number, number>();
  const maxCost = computeCost(primitive) * (1 + 1e-12);
  const canReachEnd = (x: number, y: number, heading: number, costSoFar: number): boolean => {
    const cell = x + ROW_STRIDE * y;
    const state = cell * byHeading.length + heading;
    if (x === primitive.dx && y === primitive.dy && heading === primitive.endHeading) return true;
    if (costSoFar >= (minCosts.get(state) ?? Infinity)) return false;
    minCosts.set(state, costSoFar);
    return byHeading[heading].some((step) => {
      const [nextX, nextY] = [x + step.dx, y + step.dy];
      if (step === primitive || (step.dx === 0 && step.dy === 0) || !allowed.has(nextX + ROW_STRIDE * nextY))
        return false;
      const cost = costSoFar + computeCost(step);
      return (
        cost + computeNorm(primitive.dx - nextX, primitive.dy - nextY) <= maxCost &&
        getTouchedCells(step, cache).every((offset) => allowed.has(cell + offset)) &&
        canReachEnd(nextX, nextY, step.endHeading, cost)
      );
    });
  };
  return canReachEnd(0, 0, primitive.startHeading, 0);
}

function computeCost({ segments, multiplier }: Primitive): number {
  return sumSegmentLengths(segments) * multiplier;
}

/** Returns the keys of the cells that the reference point touches, including at a corner. */
function getTouchedCells(primitive: Primitive, cache: TouchedCellCache): readonly number[] {
  let cells = cache.get(primitive);
  if (cells === undefined) {
    const keys = new Set<number>();
    for (const { x, y } of primitive.segments.flatMap(findBorderPoints)) {
      const [left, right] = [Math.round(x - CONTACT_TOLERANCE), Math.round(x + CONTACT_TOLERANCE)];
      const [below, above] = [
        ROW_STRIDE * Math.round(y - CONTACT_TOLERANCE),
        ROW_STRIDE * Math.round(y + CONTACT_TOLERANCE),
      ];
      keys
        .add(left + below)
        .add(right + below)
        .add(left + above)
        .add(right + above);
    }
    cache.set(primitive, (cells = [...keys]));
  }
  return cells;
}

/** Returns the endpoints of a line or an arc of up to 90°, and its intersections with cell borders. */
function findBorderPoints(segment: Segment): Point[] {
  const points: Point[] = [segment.from, segment.to];
  for (const axis of ['x', 'y'] as const) {
    const first = Math.floor(segment.from[axis] - segment.length) - 0.5;
    for (let border = first; border <= segment.from[axis] + segment.length; border++) {
      for (const fraction of findCrossings(segment, axis, border)) {
        if (fraction > 0 && fraction < 1) points.push(poseAlong(segment, fraction));
      }
    }
  }
  return points;
}

/** The fractions of `segment`, or of its extension, at which the coordinate `axis` equals `border`. */
function findCrossings(segment: Segment, axis: 'x' | 'y', border: number): number[] {
  const { from, to, rotation } = segment;
  if (!isCurved(segment)) return [(border - from[axis]) / (to[axis] - from[axis])];
  // On the arc, x = centre.x + sin θ / curvature and y = centre.y − cos θ / curvature.
  const curvature = curvatureOf(segment);
  const offset = (border - fromFrame(from, 0, 1 / curvature)[axis]) * curvature;
  if (Math.abs(offset) > 1 + 1e-12) return [];
  const angle = Math.asin(Math.max(-1, Math.min(1, offset)));
  const phase = axis === 'x' ? 0 : Math.PI / 2;
  return [angle, Math.PI - angle].map(
    (theta) => toPositiveAngle((theta + phase - from.theta) * Math.sign(rotation)) / Math.abs(rotation),
  );
}
