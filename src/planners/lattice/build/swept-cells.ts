// The cells that a robot touches during a motion. Lengths are in cells, and cell (0, 0) is centered on the origin.
import { fromFrame, computeNorm, type Point, type Pose } from '../../../geometry/pose.js';
import { poseAlong, computeChordDeviation, getAbsoluteRotation, type Segment } from '../../../geometry/segment.js';
import { UNSET_FLOAT } from '../../../geometry/unset-float.js';
import { computeCircumscribedRadius, type Robot } from '../../../robot/robot.js';

/** The cells from `first` to `last` of one row. */
export interface Span {
  readonly row: number;
  first: number;
  last: number;
}

/** Maximum deviation of a footprint point from the chord that approximates a subsegment of its track. */
const MAX_SAGITTA = 1e-3;
/**
 * Maximum distance that a subsegment rotates a corner. The hull of a rotating edge overestimates by at most half of
 * this.
 */
const MAX_CORNER_SWEEP = 0.05;

/**
 * Every cell within `margin` of the robot as it stands at `poses` or moves along `segments`, sorted, with no two
 * spans touching. Cells are closed squares: a track through a corner takes all four.
 */
export function computeSweptCells(
  robot: Robot,
  poses: readonly Pose[],
  segments: readonly Segment[],
  margin: number,
): Span[] {
  const rasterizer = new SpanRasterizer();
  const radius = margin + ('radius' in robot ? robot.radius : 0);
  const corners = 'footprint' in robot ? robot.footprint : [[0, 0]];
  const circumscribedRadius = 'footprint' in robot ? computeCircumscribedRadius(robot) : 0;
  const transformFootprint = (pose: Pose): Point[] => corners.map(([x, y]) => fromFrame(pose, x, y));

  for (const pose of [...poses, ...segments.map((segment) => segment.from)]) {
    const body = transformFootprint(pose);
    rasterizer.fillInterior(body);
    rasterizer.sweepEdges(body, body, radius);
  }
  // Any point that the footprint covers later, but not initially, is crossed by one of its edges.
  for (const segment of segments) {
    const angle = getAbsoluteRotation(segment);
    const sagitta = computeChordDeviation(segment, circumscribedRadius);
    const subsegmentCount = Math.ceil(
      Math.max(1, Math.sqrt(sagitta / MAX_SAGITTA), (circumscribedRadius * angle) / MAX_CORNER_SWEEP),
    );
    let before = transformFootprint(segment.from);
    for (let subsegment = 1; subsegment <= subsegmentCount; subsegment++) {
      const after = transformFootprint(poseAlong(segment, subsegment / subsegmentCount));
      rasterizer.sweepEdges(before, after, radius + sagitta / subsegmentCount ** 2);
      before = after;
    }
  }
  return rasterizer.toSpans();
}

/** Whether the cells of `inner`, moved by (dx, dy), are all among those of `outer`. */
export function areSpansContained(inner: readonly Span[], dx: number, dy: number, outer: readonly Span[]): boolean {
  let index = 0;
  for (const { row, first, last } of inner) {
    while (index < outer.length && (outer[index].row - row - dy || outer[index].last - last - dx) < 0) index++;
    if (index === outer.length || outer[index].row !== row + dy || outer[index].first > first + dx) return false;
  }
  return true;
}

class SpanRasterizer {
  private readonly rows = new Map<number, Span[]>();
  // The x extent of the current shape within the current row.
  private left = UNSET_FLOAT;
  private right = UNSET_FLOAT;

  toSpans(): Span[] {
    const merged: Span[] = [];
    for (const span of [...this.rows.values()].flat().sort((a, b) => a.row - b.row || a.first - b.first)) {
      const previous = merged.at(-1);
      if (previous?.row === span.row && span.first <= previous.last + 1) {
        previous.last = Math.max(previous.last, span.last);
      } else merged.push(span);
    }
    return merged;
  }

  /** Fills the cells whose horizontal center line intersects the interior of `polygon`. */
  fillInterior(polygon: readonly Point[]): void {
    const heights = polygon.map(({ y }) => y);
    for (let row = Math.ceil(Math.min(...heights)), top = Math.max(...heights); row <= top; row++) {
      const crossings: number[] = [];
      polygon.forEach((a, index) => {
        const b = polygon[(index + 1) % polygon.length];
        if (a.y > row !== b.y > row) crossings.push(a.x + ((b.x - a.x) * (row - a.y)) / (b.y - a.y));
      });
      crossings.sort((a, b) => a - b);
      for (let index = 0; index < crossings.length; index += 2)
        this.fillSpan(row, crossings[index], crossings[index + 1]);
    }
  }

  /** Fills, for each edge, the convex hull of its positions in `before` and `after`, inflated by `radius`. */
  sweepEdges(before: readonly Point[], after: readonly Point[], radius: number): void {
    for (let side = 0; side < before.length; side++) {
      const next = (side + 1) % before.length;
      const vertices = side === next ? [before[0], after[0]] : [before[side], after[side], before[next], after[next]];
      const heights = vertices.map(({ y }) => y);
      const top = Math.max(...heights) + radius + 0.5;
      for (let row = Math.ceil(Math.min(...heights) - radius - 0.5); row <= top; row++) {
        this.left = Infinity;
        this.right = -Infinity;
        for (let i = 0; i < vertices.length; i++) {
          this.includeDisc(row, vertices[i], radius);
          for (let j = 0; j < i; j++) this.includeBand(row, vertices[i], vertices[j], radius);
        }
        if (this.left <= this.right) this.fillSpan(row, this.left, this.right);
      }
    }
  }

  private includeDisc(row: number, { x, y }: Point, radius: number): void {
    const verticalDistance = Math.max(0, Math.abs(y - row) - 0.5);
    if (verticalDistance > radius) return;
    const halfChord = Math.sqrt(radius * radius - verticalDistance * verticalDistance);
    this.includeX(x - halfChord);
    this.includeX(x + halfChord);
  }

  /**
   * Includes the points where the two lines offset by `radius` from ab cross the row's borders. Their endpoints lie on
   * the discs.
   */
  private includeBand(row: number, a: Point, b: Point, radius: number): void {
    const dx = b.x - a.x;
    const dy = b.y - a.y;
    if (dy === 0) return;
    const scale = radius / computeNorm(dx, dy);
    for (let side = -1; side <= 1; side += 2) {
      for (let border = row - 0.5; border <= row + 0.5; border++) {
        const fraction = (border - a.y - side * scale * dx) / dy;
        if (fraction >= 0 && fraction <= 1) this.includeX(a.x - side * scale * dy + fraction * dx);
      }
    }
  }

  private includeX(x: number): void {
    this.left = Math.min(this.left, x);
    this.right = Math.max(this.right, x);
  }

  private fillSpan(row: number, left: number, right: number): void {
    const first = Math.ceil(left - 0.5);
    const last = Math.floor(right + 0.5);
    const spans = this.rows.get(row) ?? [];
    const touched = spans.find((span) => span.first <= last + 1 && first <= span.last + 1);
    if (touched === undefined) {
      this.rows.set(row, [...spans, { row, first, last }]);
    } else {
      touched.first = Math.min(touched.first, first);
      touched.last = Math.max(touched.last, last);
    }
  }
}
