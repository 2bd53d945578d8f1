// Rescales a control set, and removes its redundant primitives.
import { computeNorm, type Pose } from '../../../geometry/pose.js';
import type { ControlSet, Primitive } from '../control-sets/control-set.js';
import { areSpansContained, type Span } from './swept-cells.js';

/** Relative cost difference that counts as rounding error. */
const COST_TOLERANCE = 1e-7;

/** Scales `set` to `resolution`. Adding 0 converts −0, which does not round-trip through JSON. */
export function rescaleControlSet(set: ControlSet, resolution: number): ControlSet {
  const factor = resolution / set.resolution;
  const scalePose = ({ x, y, theta }: Pose): Pose => ({ x: x * factor + 0, y: y * factor + 0, theta: theta + 0 });
  const primitives = set.primitives.map(({ startHeading, endHeading, dx, dy, multiplier, segments }) => ({
    startHeading,
    endHeading,
    dx: dx + 0,
    dy: dy + 0,
    multiplier,
    segments: segments.map(({ kind, from, to, length, rotation, direction }) => ({
      kind,
      from: scalePose(from),
      to: scalePose(to),
      length: length * factor,
      rotation: rotation + 0,
      direction,
    })),
  }));
  const radius = set.turningRadius === undefined ? {} : { turningRadius: set.turningRadius * factor };
  return { resolution, headings: [...set.headings], primitives, ...radius };
}

/** A primitive with its cost, in cells, and the cells of the map that it sweeps. */
export interface SweptPrimitive {
  readonly primitive: Primitive;
  readonly cost: number;
  readonly cells: readonly Span[];
}

/**
 * Removes each primitive that a sequence of the others replaces at no higher cost and with no additional swept cell.
 */
export function removeRedundantPrimitives(
  sweptPrimitives: readonly SweptPrimitive[],
  headingCount: number,
  subdivision = 1,
): SweptPrimitive[] {
  const keptFrom = Array.from({ length: headingCount }, () => new Set<SweptPrimitive>());
  for (const swept of sweptPrimitives) keptFrom[swept.primitive.startHeading].add(swept);
  for (const swept of sweptPrimitives) {
    if (canBeReplaced(swept, keptFrom, subdivision)) keptFrom[swept.primitive.startHeading].delete(swept);
  }
  return keptFrom.flatMap((kept) => [...kept]);
}

function canBeReplaced(target: SweptPrimitive, keptFrom: readonly Set<SweptPrimitive>[], subdivision: number): boolean {
  const { dx, dy, startHeading, endHeading } = target.primitive;
  const minCosts = new Map<string, number>();
  const open = [{ x: 0, y: 0, heading: startHeading, cost: 0 }];
  for (const node of open) {
    if (node.x === dx && node.y === dy && node.heading === endHeading) return true;
    for (const step of keptFrom[node.heading]) {
      const [x, y, cost] = [node.x + step.primitive.dx, node.y + step.primitive.dy, node.cost + step.cost];
      if (step === target || cost + computeNorm(dx - x, dy - y) > target.cost * (1 + COST_TOLERANCE)) continue;
      const heading = step.primitive.endHeading;
      const key = `${x},${y},${heading}`;
      if (cost >= (minCosts.get(key) ?? Infinity)) continue;
      if (!areSpansContained(step.cells, node.x * subdivision, node.y * subdivision, target.cells)) continue;
      minCosts.set(key, cost * (1 - COST_TOLERANCE));
      open.push({ x, y, heading, cost });
    }
  }
  return false;
}
