// Spatial index of a world's speed zones, for point and segment queries.
import { runSteps } from '../core/steps.js';
import { isPointInPolygon, computeSquaredDistanceToSegment } from '../geometry/contact.js';
import { computeNorm, type Point } from '../geometry/pose.js';
import { getPeakCurvature, isCurved, poseAlong, type Segment } from '../geometry/segment.js';
import { BoxIndex, QueryBox } from '../structures/box-index.js';
import { computeObstacleBounds } from '../world/covered-cells.js';
import type { PlanarWorld, SpeedZone } from '../world/world.js';
import { getZoneCache } from './collision-scene.js';
import { computeContactTolerance } from './scene-geometry.js';

/** A part of a segment, by fractions of it, with one speed limit throughout. */
export interface ZonedSpan {
  readonly begin: number;
  end: number;
  readonly speed: number;
}

/** Flat rings x0, y0, x1, y1, …, the outer one first. A circle is a ring of its centre alone, with a radius. */
interface Shape {
  readonly rings: readonly Float64Array[];
  readonly radius: number;
  readonly share: number;
  readonly maxSpeed: number;
}

/** Undefined for a world without speed zones. */
export function getSpeedField(world: PlanarWorld): SpeedField | undefined {
  if (!world.speedZones?.length) return undefined;
  return getZoneCache(world, 'speed field', (copy) => new SpeedField(copy.speedZones!, computeContactTolerance(copy)));
}

/** Speeds are for a robot with the given `topSpeed`, and never exceed it. */
export class SpeedField {
  private readonly shapes: Shape[];
  private readonly zoneIndex: BoxIndex;
  private readonly query = new QueryBox();

  /** A point within `tolerance` of a zone is inside it, so adjacent zones leave no gap. */
  constructor(
    zones: readonly SpeedZone[],
    readonly tolerance: number,
  ) {
    this.shapes = zones.map((zone) => {
      const rings = 'circle' in zone ? [[zone.circle]] : [zone.polygon, ...(zone.holes ?? [])];
      const { share = 1, maxSpeed = Infinity } = zone;
      const radius = 'circle' in zone ? zone.radius : 0;
      return { rings: rings.map((ring) => Float64Array.from(ring.flat())), radius, share, maxSpeed };
    });
    const boxes = zones.map(computeObstacleBounds).flatMap(({ minX, minY, maxX, maxY }) => [minX, minY, maxX, maxY]);
    this.zoneIndex = runSteps(BoxIndex.build(Float64Array.from(boxes)));
  }

  getMinSpeed(topSpeed: number): number {
    return this.shapes.reduce((min, shape) => Math.min(min, getZoneSpeed(shape, topSpeed)), topSpeed);
  }

  getSpeed(x: number, y: number, topSpeed: number): number {
    let speed = topSpeed;
    for (let index = this.searchZones(x, y, x, y, this.tolerance); index-- > 0;) {
      const shape = this.shapes[this.zoneIndex.results[index]];
      if (getZoneSpeed(shape, topSpeed) < speed && computeZoneDistance(shape, x, y) <= this.tolerance)
        speed = getZoneSpeed(shape, topSpeed);
    }
    return speed;
  }

  /** Calls `visit` with the speed of each zone within `range` of a point, and the distance to it, which is 0 inside. */
  forEachNearbyZone(
    x: number,
    y: number,
    range: number,
    topSpeed: number,
    visit: (speed: number, distance: number) => void,
  ): void {
    for (let index = this.searchZones(x, y, x, y, range); index-- > 0;) {
      const shape = this.shapes[this.zoneIndex.results[index]];
      const distance = computeZoneDistance(shape, x, y);
      if (distance < range) visit(getZoneSpeed(shape, topSpeed), distance);
    }
  }

  /** Fast conservative test of whether a zone may intersect `segment`. */
  isNear(segment: Segment): boolean {
    const { from, to } = segment;
    return this.searchZones(from.x, from.y, to.x, to.y, computeSagittaBound(segment, 1) + this.tolerance) > 0;
  }

  /** Splits the reference point's path wherever the speed limit changes. It is exact, so thin zones are not missed. */
  splitByLimit(segment: Segment, topSpeed: number): ZonedSpan[] {
    const cuts = [1];
    if (segment.length > 0) this.addCuts(segment, 0, segment.from, 1, segment.to, cuts);
    const spans: ZonedSpan[] = [];
    let begin = 0;
    for (const end of cuts.sort((a, b) => a - b)) {
      if (end === begin) continue;
      const { x, y } = poseAlong(segment, (begin + end) / 2);
      const speed = this.getSpeed(x, y, topSpeed);
      if (spans.at(-1)?.speed === speed) spans[spans.length - 1].end = end;
      else spans.push({ begin, end, speed });
      begin = end;
    }
    return spans;
  }

  /** Bisects a curve wherever a zone boundary is near its chord, until the chord is within tolerance. */
  private addCuts(segment: Segment, begin: number, from: Point, end: number, to: Point, cuts: number[]): void {
    const sagitta = computeSagittaBound(segment, end - begin);
    const isStraight = sagitta <= this.tolerance / 2;
    const addCut = (fraction: number): void => {
      // Rounding must not lose a crossing between two halves. An extra cut is harmless.
      if (fraction > -1e-3 && fraction < 1 + 1e-3)
        cuts.push(Math.max(0, Math.min(1, begin + fraction * (end - begin))));
    };
    for (let index = this.searchZones(from.x, from.y, to.x, to.y, sagitta + this.tolerance); index-- > 0;) {
      const shape = this.shapes[this.zoneIndex.results[index]];
      if (isStraight) {
        forEachCrossing(shape, from, to, this.tolerance, addCut);
      } else if (isBoundaryNear(shape, from, to, sagitta + this.tolerance)) {
        const middle = (begin + end) / 2;
        const pose = poseAlong(segment, middle);
        this.addCuts(segment, begin, from, middle, pose, cuts);
        return this.addCuts(segment, middle, pose, end, to, cuts);
      }
    }
  }

  private searchZones(ax: number, ay: number, bx: number, by: number, padding: number): number {
    return this.zoneIndex.search(
      this.query.set(
        Math.min(ax, bx) - padding,
        Math.min(ay, by) - padding,
        Math.max(ax, bx) + padding,
        Math.max(ay, by) + padding,
      ),
    );
  }
}

function getZoneSpeed({ share, maxSpeed }: Shape, topSpeed: number): number {
  return Math.min(share * topSpeed, maxSpeed);
}

/** Returns an upper bound on how far a `fraction` of `segment` deviates from its chord. */
function computeSagittaBound(segment: Segment, fraction: number): number {
  if (!isCurved(segment)) return 0;
  const length = fraction * segment.length;
  return Math.min(length / 2, (getPeakCurvature(segment) * length * length) / 8);
}

function computeZoneDistance({ rings, radius }: Shape, x: number, y: number): number {
  if (radius > 0) return Math.max(0, computeNorm(x - rings[0][0], y - rings[0][1]) - radius);
  if (rings.every((ring, index) => isPointInPolygon(ring, x, y) === (index === 0))) return 0;
  let min = Infinity;
  for (const ring of rings) {
    for (let b = 0, a = ring.length - 2; b < ring.length; a = b, b += 2) {
      min = Math.min(min, computeSquaredDistanceToSegment(x, y, ring[a], ring[a + 1], ring[b], ring[b + 1]));
    }
  }
  return Math.sqrt(min);
}

/** Whether the outline of a shape comes within `range` of the line from one point to another. */
function isBoundaryNear(shape: Shape, from: Point, to: Point, range: number): boolean {
  const { rings, radius } = shape;
  const computeSquaredChordDistance = (x: number, y: number): number =>
    computeSquaredDistanceToSegment(x, y, from.x, from.y, to.x, to.y);
  if (radius > 0) {
    const [x, y] = rings[0];
    const farthest = Math.max(computeNorm(from.x - x, from.y - y), computeNorm(to.x - x, to.y - y));
    return computeSquaredChordDistance(x, y) <= (radius + range) ** 2 && farthest >= radius - range;
  }
  for (const ring of rings) {
    for (let b = 0, a = ring.length - 2; b < ring.length; a = b, b += 2) {
      const min = Math.min(
        computeSquaredChordDistance(ring[b], ring[b + 1]),
        computeSquaredDistanceToSegment(from.x, from.y, ring[a], ring[a + 1], ring[b], ring[b + 1]),
        computeSquaredDistanceToSegment(to.x, to.y, ring[a], ring[a + 1], ring[b], ring[b + 1]),
      );
      if (min <= range * range) return true;
    }
  }
  let crosses = false;
  forEachCrossing(shape, from, to, 0, (fraction) => (crosses ||= fraction >= 0 && fraction <= 1));
  return crosses;
}

/**
 * Visits each crossing of the infinite line through `from` and `to` with the shape's outline, as a fraction between
 * them.
 */
function forEachCrossing(
  shape: Shape,
  from: Point,
  to: Point,
  tolerance: number,
  visit: (fraction: number) => void,
): void {
  const length = computeNorm(to.x - from.x, to.y - from.y);
  const [cos, sin] = [(to.x - from.x) / length, (to.y - from.y) / length];
  for (const ring of shape.rings) {
    let [lastAlong, lastLateral] = [NaN, NaN];
    for (let corner = -2; corner < ring.length; corner += 2) {
      const offset = corner < 0 ? ring.length - 2 : corner;
      const along = cos * (ring[offset] - from.x) + sin * (ring[offset + 1] - from.y);
      const lateral = cos * (ring[offset + 1] - from.y) - sin * (ring[offset] - from.x);
      if (shape.radius > 0) {
        const half = Math.sqrt(shape.radius ** 2 - lateral ** 2);
        visit((along - half) / length);
        return visit((along + half) / length);
      }
      // A line that runs along a side crosses nothing, but passes its corners.
      if (Math.abs(lateral) <= tolerance) visit(along / length);
      if (lateral * lastLateral < 0)
        visit((along + ((lastAlong - along) * lateral) / (lateral - lastLateral)) / length);
      [lastAlong, lastLateral] = [along, lateral];
    }
  }
}
